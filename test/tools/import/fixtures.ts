import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { importPaths } from '../../../src/tools/import/import.js';
import { withZip } from '../../../src/system/containers/zip.js';
import { encode1252 } from '../../../src/system/text.js';
import { checkout, testApp } from '../../support/sandbox.js';

/** Imports in this process, which is cheaper than the command line. Nothing is booted or tried by default. */
export function importInto(box, path, options = {}) {
  const paths = [path].flat().map((each) => join(box.home, each));
  return importPaths(paths, { boot: false, ...options }, testApp(box.config()));
}

/** A zip's files by path, as Latin-1 text. */
export function filesIn(zip) {
  return withZip(zip, async ({ members }) => {
    const files = {};
    for (const { path, isFolder, read } of members)
      if (!isFolder) files[path] = (await read()).toString('latin1');
    return files;
  });
}

/** Every file below a folder, with its bytes. */
export function snapshot(dir) {
  const files = readdirSync(dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(path, 'latin1')]));
}

/** The headers of a 16-bit Windows program, and one segment that holds `code`. */
export function neProgram({
  description = 'SCRNSAVE : Test',
  imports = ['KERNEL'],
  company = '',
  version = '',
  code = 'code',
  flags = 0x302,
  minor = 10,
} = {}) {
  const counted = (text) => Buffer.concat([Buffer.of(encode1252(text).length), encode1252(text)]);
  const bytes = Buffer.alloc(2048);
  bytes.write('MZ');
  bytes.writeUInt16LE(64, 24);
  bytes.writeUInt32LE(128, 60);
  const header = bytes.subarray(128);
  header.write('NE');
  const words = {
    12: flags,
    28: 1,
    30: imports.length,
    34: 64,
    40: 72,
    42: 100,
    44: 1024,
    50: 4,
    54: 2,
    62: 0x300 + minor,
    64: 128,
    66: code.length,
  };
  for (const [at, word] of Object.entries(words)) header.writeUInt16LE(word, Number(at));
  imports.forEach((name, index) => {
    header.writeUInt16LE(1 + index * 16, 72 + index * 2);
    counted(name).copy(header, 101 + index * 16);
  });
  counted(description).copy(bytes, 1024);
  if (company || version) bytes.write('VS_VERSION_INFO', 1400);
  if (version) {
    bytes.writeUInt16LE(version.length + 1, 1898);
    bytes.write(`ProductVersion\0\0${version}`, 1900);
  }
  if (company) {
    bytes.writeUInt16LE(company.length + 1, 1498);
    bytes.write(`CompanyName\0${company}`, 1500, 'latin1');
  }
  return Buffer.concat([bytes, Buffer.from(code)]);
}

const driver = (description) => neProgram({ description });

/** Stand-ins for Microsoft's drivers, by their names in WINDOWS\SYSTEM. */
export const DRIVERS = {
  display: { 'SVGA256.DRV': driver('Super VGA'), 'VDDSVGA.386': 'device' },
  sound: {
    'SNDBLST2.DRV': driver('Sound Blaster'),
    'VSBD.386': 'device',
    'MSADLIB.DRV': driver('Ad Lib'),
    'VADLIBD.386': 'device',
  },
};

/** A Windows folder with the headers that a genuine 3.1 has. The demo's WIN.COM makes it boot. */
export async function stockWindows() {
  const demo = await filesIn(join(checkout, 'payloads/demo.zip'));
  const own = (name) => Buffer.from(demo[`WINDOWS/${name}`], 'latin1');
  return {
    ...Object.fromEntries(['WIN.COM', 'WIN.INI', 'SSSTARS.SCR'].map((name) => [name, own(name)])),
    'PROGMAN.INI': '[Groups]\r\n',
    'SYSTEM.INI': '[boot]\r\ndisplay.drv=vga.drv\r\n[386Enh]\r\ndisplay=*vddvga\r\n',
    'SYSTEM/KRNL386.EXE': neProgram({ description: 'Kernel Interface Version 3.10', minor: 0 }),
    'SYSTEM/USER.EXE': neProgram({ version: '3.10' }),
    'SYSTEM/VGA.DRV': driver('VGA'),
  };
}

/** The same files in a folder. */
export function within(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));
}

export function peProgram(magic = 0x10b) {
  const bytes = neProgram();
  bytes.write('PE\0\0', 128);
  bytes.writeUInt16LE(magic, 152);
  return bytes;
}

/** A group file of Program Manager. */
export function groupFile(name, commands) {
  const bytes = Buffer.alloc(1024);
  bytes.write('PMCC');
  bytes.writeUInt16LE(100, 22);
  bytes.write(name, 100, 'latin1');
  bytes.writeUInt16LE(commands.length + 1, 32);
  commands.forEach((command, index) => {
    const item = 200 + index * 100;
    // The first slot stays empty, as a deleted item's does.
    bytes.writeUInt16LE(item, 36 + index * 2);
    bytes.writeUInt16LE(item + 24, item + 20);
    bytes.write(command, item + 24);
  });
  return bytes;
}

/** A zip written field by field, for what yazl will not write. Names are Latin-1 text, a byte each. */
export function rawZip(entries) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const entry of entries) {
    const { name, content = '', method = 0, flags = 0, attributes = 0 } = entry;
    const plain = Buffer.from(content);
    const data = entry.data ?? (PACKERS[method] ?? Buffer.from)(plain);
    const fields = Buffer.alloc(26);
    [20, flags, method, 0x6000, 0x1a21].forEach((word, i) => fields.writeUInt16LE(word, i * 2));
    [entry.crc ?? crc32(plain), data.length, entry.size ?? plain.length].forEach((long, i) =>
      fields.writeUInt32LE(long, 10 + i * 4),
    );
    fields.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(attributes, 6);
    place.writeUInt32LE(offset, 10);
    const body = Buffer.concat([Buffer.from('PK\x03\x04'), fields, Buffer.from(name, 'latin1'), data]);
    directory.push(
      Buffer.concat([Buffer.from('PK\x01\x02\x14\0'), fields, place, Buffer.from(name, 'latin1')]),
    );
    offset += bodies[bodies.push(body) - 1].length;
  }
  const end = Buffer.concat([Buffer.from('PK\x05\x06'), Buffer.alloc(18)]);
  for (const at of [8, 10]) end.writeUInt16LE(entries.length, at);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}

export const [SHRINK, IMPLODE] = [1, 6];

/** Sixty-four codes of six bits each. */
const FLAT_TREE = Buffer.of(3, 0xf5, 0xf5, 0xf5, 0xf5);

/** Valid streams of literals only, which shrink allows for up to about 7,000 bytes. */
const PACKERS = {
  [SHRINK]: (plain) => nineBits([...plain]),
  [IMPLODE]: (plain) =>
    Buffer.concat([FLAT_TREE, FLAT_TREE, nineBits([...plain].map((byte) => byte * 2 + 1))]),
};

function nineBits(codes) {
  const bytes = Buffer.alloc(Math.ceil((codes.length * 9) / 8) + 1);
  codes.forEach((code, index) => {
    const at = (index * 9) >> 3;
    bytes.writeUInt16LE(bytes.readUInt16LE(at) | (code << ((index * 9) % 8)), at);
  });
  return bytes.subarray(0, -1);
}
