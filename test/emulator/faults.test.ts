import { describe, expect, test } from 'vitest';
import { GuestCrash } from '../../src/emulator/dosbox.js';
import { FIRST, GRAPHICS, RECOMPILER, recordProgram, word } from '../support/dos-programs.js';

const ENGINES = process.arch === 'x64' ? [FIRST, RECOMPILER] : [FIRST];
const dword = (value) => [...word(value), ...word(value >>> 16)];

/** Offsets in segment 7000h, to which the program copies itself. */
const [MAIN, HANDLER, GDT, IDT, GDTR, IDTR] = [0x200, 0x280, 0x300, 0x320, 0x3a0, 0x3a8];
const [CODE, DATA, WINDOW] = [8, 16, 24];
const [SCREEN, UNMAPPED] = [0x0a, 0x20];

/** mov byte [GDT+WINDOW+4],bank; push WINDOW; pop es */
const moveWindow = (bank) => [0xc6, 0x06, ...word(GDT + WINDOW + 4), bank, 0x6a, WINDOW, 0x07];
/** add sp,2; iret */
const RETURN = [0x83, 0xc4, 0x02, 0xcf];
const HALT = [0xf4, 0xeb, 0xfd];

/** A program that runs `main` in 16-bit protected mode, with only the first megabyte mapped. */
function withPaging({ main, onPageFault, directory = 0x80000 }) {
  const segment = (type) => [0xff, 0xff, 0, 0, 0x07, type, 0, 0];
  const start = [
    ...[...GRAPHICS, 0xfa], // cli
    ...[0x68, ...word(0x8000), 0x07, 0x31, 0xff], // push 8000h; pop es; xor di,di
    ...[0x66, 0x31, 0xc0, 0xb9, ...word(0x800), 0xf3, 0x66, 0xab], // xor eax,eax; mov cx,800h; rep stosd
    ...[0x26, 0x66, 0xc7, 0x06, 0, 0, ...dword(0x81003)], // mov dword [es:0],81003h
    ...[0xbf, ...word(0x1000), 0xb0, 3, 0xb5, 1], // mov di,1000h; mov al,3; mov ch,1
    ...[0x66, 0xab, 0x66, 0x05, ...dword(0x1000), 0xe2, 0xf6], // stosd; add eax,1000h; loop
    ...[0x68, ...word(0x7000), 0x07, 0x31, 0xf6, 0x31, 0xff], // push 7000h; pop es; xor si,si; xor di,di
    ...[0xb5, 4, 0xf3, 0xa4], // mov ch,4; rep movsb
    ...[0x0f, 0x01, 0x16, ...word(GDTR), 0x0f, 0x01, 0x1e, ...word(IDTR)], // lgdt; lidt
    ...[0x66, 0xb8, ...dword(directory), 0x0f, 0x22, 0xd8], // mov eax,directory; mov cr3,eax
    ...[0x66, 0xb8, ...dword(0x80000001), 0x0f, 0x22, 0xc0], // mov eax,80000001h; mov cr0,eax
    ...[0xea, ...word(MAIN), ...word(CODE)], // jmp CODE:MAIN
  ];
  const image = Buffer.alloc(0x400);
  image.set(start, 0x100);
  image.set([0xb8, ...word(DATA), 0x8e, 0xd8, 0x8e, 0xd0, ...main, ...HALT], MAIN); // ds = ss = DATA
  image.set([0x9a, 0x92, 0x92].flatMap(segment), GDT + CODE);
  if (onPageFault) {
    image.set(onPageFault, HANDLER);
    image.set([...word(HANDLER), ...word(CODE), 0, 0x86], IDT + 14 * 8);
  }
  image.set([...word(0x1f), ...dword(0x70000 + GDT)], GDTR);
  image.set([...word(0x7f), ...dword(0x70000 + IDT)], IDTR);
  return image.subarray(0x100);
}

/** Fills the screen four times, in runs of four pixels, each through a segment that lies outside mapped memory. */
const DRAW = [
  ...[0x31, 0xdb, 0x31, 0xff], // xor bx,bx; xor di,di
  ...moveWindow(UNMAPPED),
  ...[0xb1, 4, 0x88, 0xd8, 0xf3, 0xaa], // mov cl,4; mov al,bl; rep stosb
  ...[0x4b, 0x75, 0xef], // dec bx; jnz
];

describe.each(ENGINES)('the $core', (engine) => {
  test("runs a guest that answers page faults by moving the segment, as WinG's driver does", async () => {
    const program = withPaging({ main: DRAW, onPageFault: [...moveWindow(SCREEN), ...RETURN] });
    const { pixels } = await recordProgram(program, engine, 0.4);
    expect(pixels.equals(Buffer.from(Array.from({ length: 64_000 }, (_, index) => -(index >> 2))))).toBe(
      true,
    );
  });

  test('finds nothing just past the end of memory', async () => {
    const main = [
      ...[0x6a, WINDOW, 0x07, 0x66, 0x26, 0x67, 0xc7, 0x05, ...dword(0x11400), ...dword(0x1000003)], // map 100000h to 16 MB
      ...[...moveWindow(0x10), 0x26, 0xa0, 0, 0], // mov al,[es:0]
      ...[...moveWindow(SCREEN), 0x40, 0x26, 0xa2, 0, 0], // inc ax; mov [es:0],al
    ];
    const { pixels } = await recordProgram(withPaging({ main }), engine, 0.1);
    expect(pixels[0]).toBe(1);
  });

  test.each([
    ['a handler that fixes nothing', { onPageFault: RETURN }],
    ['no handler', {}],
    ['page tables beyond the end of memory', { directory: 0xf0000000 }],
  ])('blames the guest for %s', async (_, faulty) => {
    await expect(recordProgram(withPaging({ main: DRAW, ...faulty }), engine)).rejects.toThrow(GuestCrash);
  });
});
