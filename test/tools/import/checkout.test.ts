import { existsSync, lstatSync, mkdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readPerlConfig } from '../../../src/tools/import/perl-config.js';
import { sandbox } from '../../support/sandbox.js';
import { addPayloads, PAPER_SAVERS, PAPER_WINDOWS, zipOf } from '../../support/zips.js';
import { importInto, neProgram, snapshot } from './fixtures.js';

const RUNS = { seed: 31, numRuns: 300 };
const KEYS = {
  consumer_key: 'key-SECRET',
  consumer_secret: 'a;b#SECRET',
  access_token: '12-SECRET',
  access_token_secret: '"SECRET"',
};
const perl = (values) =>
  `# Our bot's settings\n(\n  tmppath => '/tmp/dosbox',\n${Object.entries(values)
    .map(([key, value]) => `  ${key} => '${value}',\n`)
    .join('')});\n`;

async function withCheckout(config = perl(KEYS)) {
  const box = sandbox();
  box.write('bot/main.pl', 'die');
  box.write('bot/config.pl', config);
  box.write('bot/payload/__main__.zip', await zipOf(PAPER_WINDOWS));
  box.write('bot/payload/MICROSOFT.zip', await zipOf(PAPER_SAVERS));
  return box;
}

describe('a dot_scr checkout', () => {
  it('creates the configuration that --config names', async () => {
    const box = await withCheckout();
    await box.json(['import', 'bot/config.pl', '--config', 'new.ini']);
    expect(readFileSync(join(box.home, 'new.ini'), 'utf8')).toContain(KEYS.consumer_key);
  });

  it('brings its payloads and credentials, and is neither run, changed nor quoted', async () => {
    const box = await withCheckout(`system("touch ran");\n${perl(KEYS)}`);
    const mine = '; Mine\n[record]\nduration = 30\n';
    const file = box.configure(mine);
    const before = snapshot(join(box.home, 'bot'));
    const result = await box.dotscr(['import', 'bot', '--json', '--verbose', '--no-boot']);

    const report = JSON.parse(result.stdout);
    expect(report.files.map(({ action }) => action)).toEqual(['created', 'created', 'created', 'updated']);
    expect([
      readFileSync(report.backups[0].copy, 'utf8'),
      statSync(report.backups[0].copy).mode & 0o777,
    ]).toEqual([mine, 0o600]);
    expect(report.notTried).toContain('SSSTARS');
    expect(box.config().x).toMatchObject(KEYS);
    expect([readFileSync(file, 'utf8').startsWith(mine), statSync(file).mode & 0o777]).toEqual([true, 0o600]);
    expect(readFileSync(join(box.data, 'payloads/MICROSOFT.zip'))).toEqual(await zipOf(PAPER_SAVERS));
    expect(result.stdout + result.stderr).not.toContain('SECRET');
    expect([existsSync(join(box.home, 'ran')), snapshot(join(box.home, 'bot'))]).toEqual([false, before]);
  });

  it('keeps other credentials and payloads unless forced, and passes over a broken zip', async () => {
    const box = await withCheckout();
    box.write('bot/payload/BROKEN.zip', 'PK');
    await addPayloads(box, { 'microsoft.zip': { ...PAPER_SAVERS, 'WINDOWS/SSSTARS.SCR': 'mine' } });
    box.configure(
      `[X]\napi_url = https://example.org\n${Object.keys(KEYS)
        .map((key) => `${key} = mine\n`)
        .join('')}`,
    );
    const first = await importInto(box, 'bot');
    expect(first.files.map(({ action }) => action)).toEqual(['kept', 'created', 'created', 'kept']);
    expect(first.warnings.join('\n')).toMatch(/payload\/BROKEN.zip: it is truncated.*\n.*other credentials/);
    expect(box.config().x.consumer_key).toBe('mine');

    const actions = async () =>
      (await importInto(box, 'bot', { force: true })).files.flatMap(({ path, action }) =>
        path.endsWith('.old') ? [] : action,
      );
    expect(await actions()).toEqual(['replaced', 'unchanged', 'updated']);
    expect(box.config().x).toEqual({ ...KEYS, api_url: 'https://example.org' });
    expect(await actions()).toEqual(['unchanged', 'unchanged', 'unchanged']);
  });

  it.each([
    [perl({ ...KEYS, access_token: 'access_token' }), /access_token still has the sample's value/],
    [perl({ ...KEYS, access_token: '' }), /access_token is missing/],
    [perl({ ...KEYS, access_token: 'a\n[paths]' }), /access_token has characters/],
    [perl(KEYS).replace("'12-SECRET'", '$ENV{TOKEN}'), /access_token is not a plain string/],
  ])('never leaves half a set of credentials (%#)', async (config, message) => {
    const box = await withCheckout(config);
    expect((await importInto(box, 'bot')).warnings).toEqual([expect.stringMatching(message)]);
    expect(existsSync(box.config().file)).toBe(false);
  });

  it('may be zipped, with a config.pl in UTF-16, and dotscr.ini may be a link', async () => {
    const box = sandbox();
    mkdirSync(join(box.home, '.config/dotscr'), { recursive: true });
    symlinkSync(box.write('dotfiles/dotscr.ini', ''), box.config().file);
    const config = Buffer.from(`\ufeff${perl(KEYS).replaceAll('\n', '\r\n')}`, 'utf16le');
    box.write(
      'bot.zip',
      await zipOf({ 'bot-master/config.pl': config, 'bot-master/payload/A.zip': await zipOf({ a: '' }) }),
    );
    await importInto(box, 'bot.zip');
    expect(box.config().x).toMatchObject(KEYS);
    expect([
      lstatSync(box.config().file).isSymbolicLink(),
      existsSync(join(box.data, 'payloads/A.zip')),
    ]).toEqual([true, true]);
  });
});

it.each(['README.PL', 'tools/main.pl', 'config.pl'])(
  'takes a folder of savers with a %s for what it is',
  async (name) => {
    const box = sandbox();
    box.write(`in/${name}`, 'Wygaszacze ekranu');
    box.write('in/FISH.SCR', neProgram());
    expect(await importInto(box, 'in')).toMatchObject({ kind: 'screensavers', notTried: ['FISH'] });
    expect((await importInto(box, [`in/${name}`, 'in/FISH.SCR'])).notTried).toEqual(['FISH']);
  },
);

describe('config.pl', () => {
  it.each([
    [`(a => 'one', # a => 'two',\n)`, 'one'],
    [`('a' => "x#y")`, 'x#y'],
    [`(a => 'one', a => 'two')`, 'two'],
    [`my %c = (a=>'one' # the last, with no comma\n); %c`, 'one'],
    [`{ a\r\n  =>\r\n  '12345' }`, '12345'],
    [`a => 'one',\n=pod\n\nit's a => 'two',\n=cut\n);\n__END__\na => 'three',`, 'one'],
    [`b => "a => 'one',",`, undefined],
    [`a => "$home/x",`, null],
    [`a => 'x' . 'y',`, null],
    [`a => 'x' # one, and\n . 'y',`, null],
    [`a => 'x\\',y',`, null],
    [`a => 'one', a => q{two},`, null],
    ['a => `cat key`,', null],
    [`a => 'never closed`, null],
  ])('reads %j', (source, value) => expect(readPerlConfig(source).get('a')).toBe(value));

  it('gives back any plain strings, however they are quoted, spaced and commented', () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab1 #=>,(){}é') });
    const gap = fc.oneof(
      fc.constantFrom('', ' ', '\t', '\r\n  '),
      text.map((words) => ` # it's ${words}\n  `),
    );
    const holds = (pairs) => {
      const source = pairs.map(
        ([value, quote, space], i) => `k${i} => ${quote}${value}${quote}${space},${space}`,
      );
      expect([...readPerlConfig(`(${source.join('')});`)]).toEqual(
        pairs.map(([value], i) => [`k${i}`, value]),
      );
    };
    fc.assert(fc.property(fc.array(fc.tuple(text, fc.constantFrom(...`'"`), gap)), holds), RUNS);
  });
});
