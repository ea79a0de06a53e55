import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { Command } from 'commander';
import { describe, expect, test } from 'vitest';
import { parseIniFile } from '../../src/config/ini-file.js';
import { SECTIONS } from '../../src/config/schema.js';
import { RENAMED_KEYS } from '../../src/config/sections.js';
import { sandbox } from '../support/sandbox.js';
import { filesIn, read } from './pages.js';

/** Loads a built file, which is much quicker than having vitest compile all that it imports. */
const built = (path) => createRequire(import.meta.url)(`../../dist/${path}.js`).default;

const namesIn = (folder) =>
  filesIn(folder).flatMap((path) => (path === `${folder}/${basename(path)}` ? basename(path, '.ts') : []));

describe('commands.md', () => {
  const [introduction, ...sections] = read('docs/commands.md').split(/^## /m);
  const byName = new Map(sections.map((section) => [section.split('\n')[0], section]));
  const commands = namesIn('src/cli/commands');
  /** Those before the colon of a list item. */
  const flagsIn = (text) =>
    (text.match(/^- `.*?`:/gm) ?? []).flatMap((item) => item.match(/--[\w-]+/g)).sort();

  test('has a section for each command', () => {
    expect([...byName.keys()].sort()).toEqual(commands.sort());
  });

  test('lists the flags that every command takes', async () => {
    const { stdout } = await sandbox().dotscr(['history', '--help']);
    expect(flagsIn(introduction)).toEqual(
      stdout
        .split('Global Options:')[1]
        .match(/(?<=^ {2})--[\w-]+/gm)
        .sort(),
    );
  });

  test.each(commands)('lists the flags of %s', (name) => {
    const command = new Command();
    built(`src/cli/commands/${name}`).configure?.(command);
    expect(flagsIn(byName.get(name))).toEqual(command.options.map(({ long }) => long).sort());
  });
});

describe('the annotated dotscr.ini', () => {
  const text = /^```ini\n(.*?)^```/ms.exec(read('docs/configuration.md'))[1];
  const ini = parseIniFile(text, 'configuration.md');
  const valuesOf = (section) =>
    Object.fromEntries([...ini.get(section)].map(([key, [value]]) => [key, value]));
  const extensions = namesIn('extensions');
  /** Accepted only so that the files of earlier releases still load. */
  const OLD_KEYS = [
    'record.encoder',
    ...Object.entries(RENAMED_KEYS).flatMap(([name, keys]) => keys.map(([, old]) => `${name}.${old}`)),
  ];

  test('has every section', () => {
    const real = [...Object.keys(SECTIONS), ...extensions.map((name) => `ext.${name}`)];
    expect([...ini.keys()].sort()).toEqual([...real, 'weights', 'unit.ssmarque'].sort());
  });

  test.each(Object.keys(SECTIONS).filter((name) => name !== 'paths'))(
    'has the keys and defaults of [%s]',
    (name) => {
      const real = Object.entries(SECTIONS[name].entries)
        .filter(([key]) => !OLD_KEYS.includes(`${name}.${key}`))
        .map(([key, field]) => [key, field.default ?? '']);
      expect(valuesOf(name)).toEqual(Object.fromEntries(real));
    },
  );

  test('has the keys and defaults of [paths]', () => {
    const box = sandbox({ XDG_CACHE_HOME: '' });
    const { paths } = box.config();
    const real = Object.keys(SECTIONS.paths.entries).map((key) => [
      key,
      paths[key]?.replace(box.home, '~') ?? '',
    ]);
    expect(valuesOf('paths')).toEqual(Object.fromEntries(real));
  });

  test.each(extensions)('has the keys and defaults of [ext.%s]', (name) => {
    const { keys } = built(`extensions/${name}`);
    const source = read(`extensions/${name}.ts`);
    // An extension declares no defaults. It writes `{ key = 'value' }` or `settings.key ?? 30`.
    const defaultOf = (key) => new RegExp(`\\b${key}(?: = '| \\?\\? (?=\\d))(\\w*)`).exec(source)?.[1] ?? '';
    expect(valuesOf(`ext.${name}`)).toEqual(
      Object.fromEntries(Object.keys(keys).map((key) => [key, defaultOf(key)])),
    );
  });
});

test('every message that troubleshooting.md quotes is in the source', () => {
  const source = filesIn('src', 'bin', 'extensions').map(read).join('\n');
  const parts = [...read('docs/troubleshooting.md').matchAll(/\*\*`([^`]+)`\*\*/g)].flatMap(([, message]) =>
    message.split('…'),
  );
  expect(parts.length).toBeGreaterThan(30);
  expect(parts.filter((part) => !source.includes(part))).toEqual([]);
});
