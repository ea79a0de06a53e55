import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeName, memberPath } from '../../src/system/containers/paths.js';
import { listZip, unpackZip } from '../../src/windows/layout.js';
import { IMPLODE, rawZip, SHRINK } from '../tools/import/fixtures.js';
import { sandbox, testContext } from '../support/sandbox.js';

const RUNS = { seed: 31, numRuns: 300 };
const IMAGE = ['WINDOWS/WIN.COM', 'WINDOWS/SYSTEM.INI', 'WINDOWS/SYSTEM/VGA.DRV'];
const inside = (folder) => IMAGE.map((path) => path.replace('WINDOWS/', folder));

it.each([
  ['lower case and backslashes', ['windows\\', ...inside('windows\\')], IMAGE],
  [
    'a wrapping folder',
    ['notes.txt', ...inside('Backup/c/Windows/'), 'Backup/c/SB16/X'],
    [...IMAGE, 'SB16/X'],
  ],
  ['no Windows folder', inside(''), IMAGE],
  ['another name for Windows', [...inside('./wfw311/'), 'WINDOWS/OLD'], IMAGE],
  [
    'litter',
    [...IMAGE, '__MACOSX/WINDOWS/._WIN.COM', '.DS_Store', 'WINDOWS/Thumbs.db', 'WINDOWS/win386.swp'],
    IMAGE,
  ],
  ['a wrapped payload', ['Saver/WINDOWS/A.SCR', 'Saver/SAVER/B', '__MACOSX/x'], ['WINDOWS/A.SCR', 'SAVER/B']],
  ["a saver's own folder", ['afterdrk/a.ad', 'afterdrk/bitmaps/b'], ['AFTERDRK/A.AD', 'AFTERDRK/BITMAPS/B']],
  ['a wrapper that DOS could not name', ['After Dark/afterdrk/a.ad'], ['AFTERDRK/A.AD']],
  ['code page 437', ['CAF\x90.DAT', '\x9aBER.DAT'], ['CAFÉ.DAT', 'ÜBER.DAT']],
  ["macOS's unmarked UTF-8", [Buffer.from('CAFE\u0301.DAT').toString('latin1')], ['CAFÉ.DAT']],
])('a zip with %s is laid out as drive C:', async (_, names, expected) => {
  const zip = sandbox().write('a.zip', rawZip(names.map((name) => ({ name }))));
  expect(await listZip(zip)).toEqual(expected);
});

it("opens PKZIP 1's methods, also with a modem's padding and under a name with brackets", async () => {
  const box = sandbox();
  const entries = [
    { name: 'A', content: 'stored' },
    { name: 'DIR\\', attributes: 0x10 },
    { name: '.litter', content: 'passed over', method: SHRINK },
    { name: 'DIR\\B', content: 'shrunk\r\n', method: SHRINK },
    { name: 'C\x90', content: 'imploded\n', method: IMPLODE },
  ];
  const zip = box.write('old [1992].zip', Buffer.concat([rawZip(entries), Buffer.alloc(99, 0x1a)]));
  const files = await unpackZip(zip, box.tmp, testContext().signal);
  expect(files.map((file) => [file, readFileSync(join(box.tmp, file), 'utf8')])).toEqual([
    ['A', 'stored'],
    ['DIR/B', 'shrunk\r\n'],
    ['CÉ', 'imploded\n'],
  ]);
  expect(statSync(join(box.tmp, 'A')).mtime).toEqual(new Date('1993-01-01T12:00:00Z'));
});

describe('the name of an entry', () => {
  const pieces = fc.constantFrom('..', '.', '/', '\\', 'c:', 'C:', 'a', 'B', ' ', 'é', '\0');
  const names = fc.oneof(
    fc.array(pieces).map((parts) => parts.join('')),
    fc.uint8Array().map((bytes) => decodeName(Buffer.from(bytes))),
  );
  const pathOrRefusal = (name) => {
    try {
      return memberPath(name);
    } catch (error) {
      expect(error.message).toMatch(/points outside|no file can have/);
      return null;
    }
  };

  it('is refused or stays inside the drive, in one spelling', () => {
    const holds = (name) => {
      const path = pathOrRefusal(name);
      if (path === null) return;
      expect(`${resolve('/drive', path)}/`).toBe(path ? `/drive/${path}/` : '/drive/');
      expect(memberPath(path)).toBe(path);
    };
    fc.assert(fc.property(names, holds), RUNS);
  });

  it('means the same with either slash and in either letter case', () => {
    const holds = (name) => {
      const other = name.replaceAll('/', '\\').replace(/[A-Z]/g, (letter) => letter.toLowerCase());
      expect(pathOrRefusal(other)).toBe(pathOrRefusal(name));
    };
    fc.assert(fc.property(names, holds), RUNS);
  });
});
