import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { checkout, sandbox } from '../support/sandbox.js';
import { PROGRAM, readJson, RELEASES, replaysHere, startNetworks } from './support/kept.js';
import { COMPILER_OPTIONS, outline } from './support/outline.js';
import { fieldsOf, flagsOf, JSON_COMMANDS, settingsSeen } from './support/surface.js';

const TYPES = join(checkout, readJson(checkout, 'package.json').exports['.'].types);
const SOURCES = readdirSync(PROGRAM).map((name) => join(PROGRAM, name));

function gone(then, now) {
  const kept = new Set(now);
  return [...then].filter((line) => !kept.has(line));
}

let program;
const compiled = () =>
  (program ??= ts.createProgram(
    [TYPES, ...RELEASES.map(({ path }) => path('types/index.d.ts')), ...SOURCES],
    {
      ...COMPILER_OPTIONS,
      paths: { dotscr: [TYPES] },
    },
  ));

test('the programs for the releases compile', () => {
  const errors = SOURCES.flatMap((file) =>
    ts.getPreEmitDiagnostics(compiled(), compiled().getSourceFile(file)),
  );
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost({}))).toBe('');
});

describe.each(RELEASES)('$version', (kept) => {
  const released = kept.json('surface.json');

  test('every export is there', async () => {
    const script = `console.log(Object.keys(await import('dotscr')).join())`;
    const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', script], {
      cwd: checkout,
    });
    expect(gone(released.exports, stdout.split(','))).toEqual([]);
  });

  test('every type and member is there', () => {
    const facts = outline(compiled(), kept.path('types/index.d.ts'));
    expect([...facts]).toContain('Bot.run() awaited.posts[].url is string');
    expect(gone(facts, outline(compiled(), TYPES))).toEqual([]);
  });

  test('every command, argument and flag is there', async () => {
    expect(gone(released.flags, await flagsOf(sandbox(), released.commands))).toEqual([]);
  });

  // A survey is slow, so it runs only for the newest release, unless an older one had other fields.
  const newest = RELEASES.at(-1);
  const isCovered =
    kept !== newest && gone(released.fields.survey, newest.json('surface.json').fields.survey).length === 0;
  const commands = Object.keys(released.fields).filter((name) => !(name === 'survey' && isCovered));

  test.for(commands)('--json has every field: %s', async (name, { skip }) => {
    const [last] = kept.json('demo/about.json').history;
    skip(name === 'replay' && !replaysHere(kept.record('demo', last.id)));
    const box = kept.sandbox('demo', {
      env: ['run', 'post'].includes(name) ? (await startNetworks()).env : {},
    });
    const printed = await box.json(await JSON_COMMANDS[name](box, kept));
    expect(gone(released.fields[name], fieldsOf(printed))).toEqual([]);
  });

  describe('a configuration with every key', () => {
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

    test('follows the XDG variables', async () => {
      const box = sandbox();
      box.write('c/dotscr/dotscr.ini', '[pick]\navoid_recent = 3');
      const env = { XDG_CONFIG_HOME: join(box.home, 'c'), XDG_DATA_HOME: join(box.home, 'd') };
      expect(await settingsSeen(box, [], env)).toMatchObject({
        pick: { avoid_recent: 3 },
        paths: { archive: '~/d/dotscr/archive' },
      });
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
