// Containers that Debian's own programs write: mtools, genisoimage and 7-Zip.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execaSync } from 'execa';
import { bytes } from './archives.js';
import { scratch } from './sandbox.js';

function made(files, make) {
  const dir = scratch();
  mkdirSync(join(dir, 'in'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, 'in', name)), { recursive: true });
    writeFileSync(join(dir, 'in', name), content);
  }
  const run = (program, ...args) =>
    execaSync(program, args, { cwd: join(dir, 'in'), env: { LC_ALL: 'C.UTF-8' } });
  make(run, join(dir, 'out.bin'), readdirSync(join(dir, 'in')));
  return readFileSync(join(dir, 'out.bin'));
}

/** Any format that 7-Zip writes, with its switches. */
export function sevenZipOf(files, ...switches) {
  return made(files, (run, out) => run('7zz', 'a', '-mx1', ...switches, out, '.'));
}

export function isoOf(files) {
  return made(files, (run, out) => run('genisoimage', '-quiet', '-o', out, '.'));
}

/** A CD with whole sectors, as in a .BIN file. */
export function rawCdOf(files) {
  const iso = isoOf(files);
  const sectors = Array.from({ length: iso.length / 2048 }, (_, i) => iso.subarray(i * 2048, (i + 1) * 2048));
  return bytes(
    ...sectors.map((data) => bytes(`\0${'\xff'.repeat(10)}\0\0\0\0\x01`, data, Buffer.alloc(288))),
  );
}

export function floppyOf(files, format = ['-f', '360']) {
  return made(files, (run, out, names) => {
    run('mformat', '-C', ...format, '-i', out, '::');
    if (names.length > 0) run('mcopy', '-s', '-i', out, ...names, '::');
  });
}

/** A partition for each map of files, and free space after the last. */
export function hardDiskOf(...partitions) {
  const [first, sectors] = [63, 4032];
  const table = Buffer.alloc(first * 512);
  partitions.forEach((_, i) =>
    bytes('\0\x01\x01\0\x01\x01\x01\0', [4, first + i * sectors], [4, sectors]).copy(table, 446 + i * 16),
  );
  table.writeUInt16LE(0xaa55, 510);
  const volumes = partitions.map((files) => floppyOf(files, ['-t', '4', '-h', '16', '-s', '63']));
  return bytes(table, ...volumes, Buffer.alloc(1 << 16));
}

/** Virtual PC's format. A fixed one is the disk and a footer; a dynamic one stores it in blocks. */
export function vhdOf(disk, { dynamic = false } = {}) {
  const BLOCK = 2 << 20;
  const big = (width, value) => Buffer.from(value.toString(16).padStart(width * 2, '0'), 'hex');
  const sealed = (length, sumAt, ...parts) => {
    const block = Buffer.concat([bytes(...parts)], length);
    block.writeInt32BE(~block.reduce((sum, byte) => sum + byte, 0), sumAt);
    return block;
  };
  const [none, version, size] = ['\xff'.repeat(8), big(4, 0x10000), big(8, disk.length)];
  const start = bytes('conectix', big(4, 2), version, dynamic ? big(8, 512) : none, Buffer.alloc(16));
  const footer = sealed(512, 64, start, size, size, big(4, 0x4103f), big(4, dynamic ? 3 : 2));
  if (!dynamic) return bytes(disk, footer);
  const count = Math.ceil(disk.length / BLOCK);
  const header = sealed(1024, 36, 'cxsparse', none, big(8, 1536), version, big(4, count), big(4, BLOCK));
  const table = Buffer.alloc(512, 0xff);
  const blocks = Array.from({ length: count }, (_, i) => {
    table.writeUInt32BE(4 + i * (BLOCK / 512 + 1), i * 4);
    return bytes(Buffer.alloc(512, 0xff), Buffer.concat([disk.subarray(i * BLOCK)], BLOCK));
  });
  return bytes(footer, header, table, ...blocks, footer);
}

/** A DOS program that runs one command, under the name of a .COM or an .EXE file alike. */
export function dosProgram(command) {
  const [block, shell, tail] = [0x120, 0x130, 0x140];
  const code = bytes(
    '\xbc\0\x04\xbb\x40\0\xb4\x4a\xcd\x21', // Move the stack down, and give back the memory above it.
    ...['\x8c\x0e', [2, block + 4], '\xba', [2, shell], '\xbb', [2, block], '\xb8\0\x4b\xcd\x21'], // Run the shell.
    '\xb4\x4c\xcd\x21', // End.
  );
  const pad = (part, length) => Buffer.concat([bytes(...part)], length);
  const line = ` /C ${command}`;
  return bytes(
    pad([code], 32),
    pad(
      [
        [2, 0],
        [2, tail],
      ],
      16,
    ),
    pad(['Z:\\COMMAND.COM'], 16),
    [1, line.length],
    line,
    '\r',
  );
}
