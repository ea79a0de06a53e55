import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { UsageError } from '../../src/system/errors.js';
import { sandbox } from '../support/sandbox.js';

const TOKEN = 'hunter2-hunter2';

function load(lines, env = {}, content = `${TOKEN}\n`) {
  const box = sandbox();
  box.configure(`[mastodon]\nurl = https://social.example\n${lines}`);
  const file = box.write('.config/dotscr/token', content);
  return loadConfig({}, { ...box.env, ...(typeof env === 'function' ? env(file, box) : env) });
}

test.each(
  [
    ['with a line end', '', { DOTSCR_MASTODON_ACCESS_TOKEN: `${TOKEN}\r\n` }],
    ['between spaces in quotes', `access_token = " ${TOKEN}\t"`],
    ['between invisible characters', `access_token = \u200b${TOKEN}\u00a0\u200e`],
    ['in a file beside the configuration', 'access_token_file = token'],
    [
      'in a file from Notepad',
      'ACCESS_TOKEN_FILE = token',
      {},
      Buffer.from(`\ufeff${TOKEN}\r\n\r\n`, 'utf16le'),
    ],
    [
      "in Docker's file",
      'access_token = overridden',
      (file) => ({ DOTSCR_MASTODON_ACCESS_TOKEN_FILE: file }),
    ],
    ['in the environment, over a file', 'access_token_file = gone', { DOTSCR_MASTODON_ACCESS_TOKEN: TOKEN }],
    [
      "among systemd's credentials",
      'access_token_file = masto',
      (_, box) => ({ CREDENTIALS_DIRECTORY: dirname(box.write('run/masto', TOKEN)) }),
    ],
  ].map(([what, ...given]) => [what, given]),
)('a secret %s is read, and known as a secret', (_, given) => {
  const config = load(...given);
  expect([config.mastodon.access_token, config.secrets]).toEqual([TOKEN, [TOKEN]]);
});

test("an extension's secret may be in a file too, but not its other keys", () => {
  const config = load(`access_token = t\n[ext.mine]\nkey_file = token\nlog_file = token`);
  expect(config.ext('mine', ['Key'])).toEqual({ key: TOKEN, log_file: 'token' });
});

test.each([
  [`access_token_file = ${TOKEN}`, '', /access_token_file: cannot read .*no such file/],
  ['access_token_file = .', '', /cannot read .*EISDIR/],
  ['access_token_file = token', ' \n', /found an empty one/],
  ['access_token_file = token', `${TOKEN}\nmore`, /found several lines/],
  ['access_token_file = token', TOKEN.repeat(1e5), /limit of 1 MiB/],
  [`access_token_file = token\naccess_token = ${TOKEN}`, TOKEN, /both access_token and access_token_file/],
])('a bad secret file is refused without showing the secret: %#', (lines, content, message) => {
  const attempt = () => load(lines, {}, content);
  expect(attempt).toThrow(UsageError);
  expect(attempt).toThrow(message);
  expect(attempt).not.toThrow(TOKEN);
});
