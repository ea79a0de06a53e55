import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../../support/sandbox.js';
import { addPayloads, PAPER_SAVERS, PAPER_WINDOWS, zipOf } from '../../support/zips.js';
import { NOTES } from './kept.js';
import { writePackages } from './packages.js';

/** The lines of `then` that `now` lacks. */
export function gone(then, now) {
  const present = new Set(now);
  return [...then].filter((line) => !present.has(line));
}

/** All that these releases offered. Each one's `surface.json` may leave out what an earlier one has. */
export function surfaceOf(releases) {
  const surfaces = releases.map((kept) => kept.json('surface.json'));
  const all = (part) => [...new Set(surfaces.flatMap((surface) => part(surface) ?? []))];
  const names = all(({ fields }) => Object.keys(fields));
  return {
    exports: all(({ exports }) => exports),
    commands: all(({ commands }) => commands),
    flags: all(({ flags }) => flags),
    fields: Object.fromEntries(names.map((name) => [name, all(({ fields }) => fields[name])])),
  };
}

/** Each command's arguments and flags by its help, as lines such as `run --out <>`. */
export async function flagsOf(box, commands) {
  const lines = [];
  for (const command of ['', ...commands]) {
    const { stdout } = await box.dotscr([command, '--help'].filter(Boolean));
    const [, name, operands = ''] = /^Usage: dotscr ?([\w-]*)(?: \[options\])?(.*)/.exec(stdout) ?? [];
    // For a command that has gone, the general help is shown.
    if (name !== command) continue;
    const add = (...words) => lines.push([command || 'dotscr', ...words].join(' ').trim());
    add();
    for (const [operand] of operands.matchAll(/[<[].*?[>\]]/g)) add(bare(operand));
    for (const [, short, long, value = ''] of stdout.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)(?: ([<[]\S+))?/gm))
      for (const flag of [short, long].filter(Boolean)) add(flag, bare(value));
  }
  return lines;
}

const bare = (placeholder) => placeholder.replace(/^(.).*(.)$/, '$1$2');

/** Every field of a JSON value, as lines such as `.posts[].url` and `.posts[].url: string`. */
export function fieldsOf(value, path = '') {
  if (value === null) return [path];
  if (typeof value !== 'object') return [path, `${path}: ${typeof value}`];
  const inner = Array.isArray(value)
    ? value.filter((item) => typeof item === 'object').flatMap((item) => fieldsOf(item, `${path}[]`))
    : Object.entries(value).flatMap(([key, item]) => fieldsOf(item, `${path}.${key}`));
  return [...new Set([path, ...inner])];
}

/** For each `--json`, arguments that bring out all of its fields in the kept `demo` folder. */
export const JSON_COMMANDS = {
  doctor: () => ['doctor'],
  gallery: () => ['gallery', '--out', 'new-site'],
  history: () => ['history'],
  'list-units': () => ['list-units'],
  post: () => ['post', 'last'],
  replay: () => ['replay', 'last'],
  run: () => ['run', '--unit', 'SSMARQUE', '--seed', '1', '--duration', '0.5', '--set', 'Speed=30'],
  setup: () => ['setup'],
  stage: () => ['stage', '--unit', 'SSMARQUE', '--seed', '1'],
  async survey(box) {
    const cards = { 'WINDOWS/STROBE.SCR': 'strobe 10 white\r\n', 'WINDOWS/ERROR.SCR': 'error black\r\n' };
    await addPayloads(box, { '__main__.zip': bootingWindows(), 'CARDS.zip': cards });
    box.write('.local/share/dotscr/units/CARDS.js', CARDS);
    return ['survey', '--unit', 'CARDS', '--duration', '2', '--settings', '--shard', '1/1'];
  },
  'import of a screensaver': (box, kept) => ['import', kept.path('FISH.SCR')],
  async 'import of a screensaver that replaces another and fails its trial'(box, kept) {
    await addPayloads(box, { '__main__.zip': bootingWindows(), 'FISH.zip': { 'WINDOWS/FISH.SCR': 'black' } });
    return ['import', kept.path('FISH.SCR'), '--force'];
  },
  'import of a Windows': (box) => ['import', box.write('win.zip', bootingWindows()), '--payloads', 'new'],
  'import of packages': (box) => ['import', writePackages(box)],
  async 'import of a checkout'(box) {
    box.write('bot/main.pl', 'die');
    box.write('bot/config.pl', PERL_CONFIG);
    box.write('bot/payload/__main__.zip', await zipOf(PAPER_WINDOWS));
    box.write('bot/payload/MICROSOFT.zip', await zipOf(PAPER_SAVERS));
    return ['import', 'bot', '--no-boot'];
  },
};

const bootingWindows = () => readFileSync(join(checkout, 'payloads/demo.zip'));

/** One module flashes and the other is rejected. The setting does nothing. */
const CARDS = `import { screensaver, toggle } from 'dotscr';
export default { name: 'CARDS', fullname: 'Test cards', author: 'dotscr', payload: ['CARDS.zip'],
  modules: [{ name: 'STROBE' }, { name: 'ERROR' }], settings: [toggle('Spare')],
  create: ({ module }) => ({ files: screensaver('WINDOWS/' + module.name + '.SCR') }) };`;

export const PERL_CONFIG = `(
  consumer_key => 'not-a-key',
  consumer_secret => 'not;a#secret',
  access_token => '1-not-a-token',
  access_token_secret => 'not-a-secret=either',
);
`;

/** The configuration as an extension sees it, with the sandbox's home as `~`. */
export async function settingsSeen(box, args, env) {
  const seen = await box.json([...args, ...NOTES, 'notes-config'], env);
  return JSON.parse(JSON.stringify(seen).replaceAll(box.home, '~'));
}
