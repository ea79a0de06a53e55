import { expect, test } from 'vitest';
import { MissingFiles } from '../../../src/steps/record/missing-files.js';
import { GRAPHICS, INTERPRETER, recordProgram, word } from '../../support/dos-programs.js';

const [CREATE, OPEN, ATTRIBUTES, RUN, FIND] = [0x3c00, 0x3d00, 0x4300, 0x4b00, 0x4e00];
const HALT = [0xf4, 0xeb, 0xfd];

/** call past the path; pop dx; mov ax,service; xor cx,cx; int 21h */
const ask = ([service, path]) => [
  ...[0xe8, ...word(path.length + 1), ...Buffer.from(`${path}\0`)],
  ...[0x5a, 0xb8, ...word(service), 0x31, 0xc9, 0xcd, 0x21],
];

async function missedBy(requests) {
  const program = [...GRAPHICS, ...requests.flatMap(ask), ...HALT];
  const missing = new MissingFiles();
  const { digest } = await recordProgram(program, INTERPRETER, 0.5, [missing]);
  return { program, digest, files: missing.list() };
}

test('the files that were found nowhere are listed in the order of the first request', async () => {
  const { program, digest, files } = await missedBy([
    [OPEN, 'lib.dll'],
    [OPEN, '\\WIN.COM'],
    [RUN, 'C:\\TOOLS\\HELPER.EXE'],
    [OPEN, 'SYSTEM\\LIB.DLL'],
    [OPEN, 'LIB.DLL'],
    [ATTRIBUTES, '..\\SAVER.INI'],
    [CREATE, '..\\SAVER.INI'],
    [OPEN, '..\\SAVER.INI'],
    [FIND, '*.BMP'],
    [FIND, '*.COM'],
    [OPEN, 'NUL'],
    [OPEN, 'WIN.COM'],
  ]);
  expect(files).toMatchObject([
    { name: 'LIB.DLL', paths: ['C:\\WINDOWS\\LIB.DLL', 'C:\\WINDOWS\\SYSTEM\\LIB.DLL'] },
    { name: 'HELPER.EXE', paths: ['C:\\TOOLS\\HELPER.EXE'] },
    { name: 'SAVER.INI', paths: ['C:\\SAVER.INI'] },
    { name: '*.BMP', paths: ['C:\\WINDOWS\\*.BMP'] },
  ]);
  expect((await recordProgram(program, INTERPRETER, 0.5)).digest).toEqual(digest);
});

test('the list ends after 1,000 paths', async () => {
  const { files } = await missedBy(Array.from({ length: 1100 }, (_, index) => [OPEN, `${index}.DAT`]));
  expect([files.length, files.at(-1).name]).toEqual([1000, '999.DAT']);
});
