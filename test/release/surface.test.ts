import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Fault } from 'dotscr';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { checkout, sandbox } from '../support/sandbox.js';
import { RELEASES, replaysHere, startNetworks } from './support/kept.js';
import { fieldsOf, flagsOf, gone, JSON_COMMANDS, settingsSeen, surfaceOf } from './support/surface.js';

const released = surfaceOf(RELEASES);

test('every export is there', async () => {
  const script = `console.log(Object.keys(await import('dotscr')).join())`;
  const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', script], { cwd: checkout });
  expect(gone(released.exports, stdout.split(','))).toEqual([]);
});

test("a fault's kind and members answer to their old names and their new ones", () => {
  for (const kind of ['passing', 'transient'])
    expect(new Fault(kind, '')).toMatchObject({ kind: 'passing', canPass: true, retryable: true });
  for (const name of ['ownTrouble', 'postSpecific']) {
    const fault = Object.assign(new Fault('unknown', ''), { [name]: true });
    expect([fault.ownTrouble, fault.postSpecific]).toEqual([true, true]);
  }
});

test('every command, argument and flag is there', async () => {
  expect(gone(released.flags, await flagsOf(sandbox(), released.commands))).toEqual([]);
});

// The other two are in surface.slow.test.ts.
test.for(gone(Object.keys(released.fields), ['doctor', 'survey']))(
  '--json has every field: %s',
  async (name, { skip }) => {
    const kept = RELEASES.at(-1);
    const [last] = kept.json('demo/about.json').history;
    skip(name === 'replay' && !replaysHere(kept.record('demo', last.id)));
    const box = kept.sandbox('demo', {
      env: ['run', 'post'].includes(name) ? (await startNetworks()).env : {},
    });
    const printed = await box.json(await JSON_COMMANDS[name](box, kept));
    expect(gone(released.fields[name], fieldsOf(printed))).toEqual([]);
  },
);

test('the configuration follows the XDG variables', async () => {
  const box = sandbox();
  box.write('c/dotscr/dotscr.ini', '[pick]\navoid_recent = 3');
  const env = { XDG_CONFIG_HOME: join(box.home, 'c'), XDG_DATA_HOME: join(box.home, 'd') };
  expect(await settingsSeen(box, [], env)).toMatchObject({
    pick: { avoid_recent: 3 },
    paths: { archive: '~/d/dotscr/archive' },
  });
});

describe.each(RELEASES)('a configuration with every key of $version', (kept) => {
  const text = readFileSync(kept.path('dotscr.ini'), 'utf8');

  test('gives the same values from its file', async () => {
    const box = sandbox();
    box.configure(text);
    expect(await settingsSeen(box, [])).toMatchObject(kept.json('settings.json'));
  });

  test('gives the same values from DOTSCR_ variables', async () => {
    const { paths, ...others } = kept.json('settings.json');
    const env = variablesOf(text);
    // Only in a file is a path relative to the file.
    Object.assign(env, { DOTSCR_PATHS_UNITS: paths.units, DOTSCR_PATHS_THEMES: paths.themes });
    expect(await settingsSeen(sandbox(), [], env)).toMatchObject({ paths, ...others });
  });

  test('steers the pick', async () => {
    const box = sandbox();
    box.configure(text.replace(/^payloads.*/m, ''));
    for (const seed of ['1', '2']) {
      const Text = expect.stringMatching(/^(Back in five minutes|Gone; to lunch)$/);
      const staged = await box.json(['stage', '--seed', seed]);
      expect(staged).toMatchObject({ unit: 'SSMARQUE', settings: { Speed: 10, Text } });
    }
  });
});

function variablesOf(text) {
  const sections = text.split(/^\[/m).filter((section) => /^(ext\.)?\w+\]/.test(section));
  const variables = sections.flatMap((section) =>
    [...section.matchAll(/^(\w+) ?= ?"?(.*?)"?(?: ; .*)?$/gm)].map(([, key, value]) => [
      `DOTSCR_${section.split(']')[0].replace('.', '_')}_${key}`.toUpperCase(),
      value,
    ]),
  );
  return Object.fromEntries(variables);
}
