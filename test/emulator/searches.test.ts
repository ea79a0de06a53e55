import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cachedEmulator } from '../../src/emulator/build-inputs.js';
import { FIRST, GRAPHICS, recordProgram, word } from '../support/dos-programs.js';
import { sandbox } from '../support/sandbox.js';

/** Where a search puts the name that it has found, in a .COM program. */
const FOUND_NAME = 0x80 + 30;
/** mov ah,4Eh; mov cx,10h; mov dx,102h; int 21h: starts a search for files and folders. */
const FIND_FIRST = [0xb4, 0x4e, 0xb9, ...word(0x10), 0xba, ...word(0x102), 0xcd, 0x21];

/** Abandons 2,000 searches for F*.*. Then it finishes one, and copies four letters of each name to the screen. */
const PROGRAM = [
  ...[0xeb, 5, ...Buffer.from('F*.*\0')], // jmp past the pattern
  ...[...GRAPHICS, 0x68, ...word(0xa000), 0x07, 0x31, 0xff], // push A000h; pop es; xor di,di
  ...[0xbd, ...word(2000), ...FIND_FIRST, 0x4d, 0x75, 0xf3], // mov bp,2000; dec bp; jnz
  ...FIND_FIRST,
  ...[0xbe, ...word(FOUND_NAME), 0xa5, 0xa5], // mov si,FOUND_NAME; movsw; movsw
  ...[0xb4, 0x4f, 0xcd, 0x21, 0x73, 0xf5], // mov ah,4Fh; int 21h; jnc
  ...[0xf4, 0xeb, 0xfd], // hlt; jmp
];

test('abandoned searches of a large folder fit in 200 MB, and a search lists folders and then files', async () => {
  const box = sandbox();
  const files = Array.from({ length: 300 }, (_, index) => `F${100 + index}`);
  for (const name of [...files, 'FOLD/FILE']) box.write(`c/WINDOWS/${name}`, '');
  const dosbox = cachedEmulator(box.config().paths.cache);
  const limited = box.write('limited', `#!/bin/sh\nulimit -d 200000\nexec "${dosbox}" "$@"\n`);
  chmodSync(limited, 0o755);
  box.configure(`[paths]\ndosbox = ${limited}\n`);

  const { pixels } = await recordProgram(PROGRAM, FIRST, 0.2, [], box);
  expect(pixels.toString('latin1').split('\0')[0]).toBe(['FOLD', ...files].join(''));
});
