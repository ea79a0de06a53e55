import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseIniFile } from '../../src/config/ini-file.js';
import { loadConfig } from '../../src/config/load.js';
import { UsageError } from '../../src/system/errors.js';
import { encode1252 } from '../../src/system/text.js';
import { logged, sandbox } from '../support/sandbox.js';

const CLEAN = `[paths]
payloads = /srv/café
[mastodon]
url = https://social.example/
access_token = a#b;c=d\\e
`;

function load(content, env = {}, flags = {}) {
  const box = sandbox();
  box.configure(content);
  return { box, config: loadConfig(flags, { ...box.env, ...env }) };
}

describe('the configuration file', () => {
  it.each([
    ['clean', CLEAN],
    ['with a BOM', `\ufeff${CLEAN}`],
    ['as UTF-16 LE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['as UTF-16 BE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['as UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le')],
    ['as Windows-1252', encode1252(CLEAN)],
    ['as UTF-8 with a stray byte', Buffer.concat([Buffer.from(CLEAN), encode1252('; déjà\n')])],
    ['with CRLF and an end-of-file character', `${CLEAN.replaceAll('\n', '\r\n')}\x1a`],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with double quotes', CLEAN.replace(/= (.*)/g, '= "$1"')],
    ['with single quotes and comments', CLEAN.replace(/= (.*)/g, "= '$1' ;why")],
    ['with curly quotes', CLEAN.replace(/= (.*)/g, '= “$1”')],
    ['with comments', `# top\n${CLEAN.replaceAll('\n', ' ; why\n;x = 1\n')}`],
    ['in capitals, indented', CLEAN.replace(/^[^=\n]*/gm, (name) => `\t${name.toUpperCase()}`)],
  ])('reads the same %s', (_, content) => {
    const { config } = load(content);
    expect(config.paths.payloads).toBe('/srv/café');
    expect(config.mastodon).toEqual({ url: 'https://social.example', access_token: 'a#b;c=d\\e' });
    expect(config.secrets).toEqual(['a#b;c=d\\e']);
  });

  it('keeps any value whole', () => {
    const value = fc.oneof(
      fc.stringMatching(/^[!-~]{1,40}$/),
      fc.constantFrom('true', 'null', '007', '[a]', '#'),
    );
    const property = fc.property(value, (text) => {
      const quoted = /^["'].*["']$/.test(text) ? `"${text}"` : text;
      expect(parseIniFile(`[ext.a.b]\nk=${quoted}`, 'f').get('ext.a.b').get('k')).toEqual([text]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('yields to the environment, and that to a flag', () => {
    const env = {
      DOTSCR_PATHS_PAYLOADS: '/env',
      DOTSCR_MASTODON_ACCESS_TOKEN: 'other',
      DOTSCR_EXT_MY_BOT_KEY: '1',
    };
    const { config } = load(CLEAN, env);
    expect([config.paths.payloads, config.mastodon.access_token]).toEqual(['/env', 'other']);
    expect(config.ext('My-Bot')).toEqual({ key: '1' });
    expect(load(CLEAN, env, { payloads: '/flag' }).config.paths.payloads).toBe('/flag');
  });

  it('takes paths relative to itself and to ~', () => {
    const { box, config } = load('[paths]\nunits = mine\narchive = ~/clips\nffmpeg = ffmpeg5');
    expect(config.paths).toMatchObject({
      units: join(box.home, '.config/dotscr/mine'),
      archive: join(box.home, 'clips'),
      ffmpeg: 'ffmpeg5',
    });
  });

  it('takes an account whose keys are all empty for none', () => {
    expect(load('[x]\nconsumer_key =\naccess_token =').config.x).toBeUndefined();
  });

  it.each([
    [
      '[x]\nconsumer_key = k\naccess_token = t',
      /\[x\] is incomplete.*lacks consumer_secret, access_token_secret/,
    ],
    ['[mastodon]\nacess_token = t', /unknown key "acess_token".*Did you mean "access_token"/],
    ['[blusky]\nidentifier = a', /unknown section \[blusky\]. Did you mean "bluesky"/],
    ['[mastodon]\nurl = http://social.example\naccess_token = t', /url: expected an https/],
    ['[mastodon]\nurl = http://127.0.0.1.example\naccess_token = t', /url: expected an https/],
    ['[record]\nduration = long', /duration: expected a number from .*found "long"/],
    ['[record]\nduration = 1\nduration = 2', /given twice/],
    ['duration = 1', /line 1: expected a \[section\]/],
    ['[x]\n\nhunter2hunter2', /line 3: expected "key = value", a \[section\] or a comment.$/],
    ['#'.repeat(2 << 20), /limit of 1 MiB/],
  ])('refuses case %#', (content, message) => {
    expect(() => load(content)).toThrow(message);
    expect(() => load(content)).toThrow(UsageError);
  });

  it('ends a command with exit code 2 and one message if it was named and is missing', async () => {
    const result = await sandbox().dotscr(['list-units', '--config', 'nowhere.ini']);
    expect(result.exitCode).toBe(2);
    expect(logged(result)).toEqual([expect.stringMatching(/nowhere.ini: there is no such file/)]);
  });
});

it('a key that was renamed can be set and read by either name', () => {
  const box = sandbox({ DOTSCR_CHECK_REST_DAYS: '2' });
  box.configure('[check]\nsuspend_after = 7\nsuspend_days = 9');
  expect(box.config().check).toMatchObject({
    suspend_after: 7,
    rest_after: 7,
    suspend_days: 2,
    rest_days: 2,
  });
});
