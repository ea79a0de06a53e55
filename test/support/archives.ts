// Writers for the formats that no free program writes. Each takes files by name, as `zipOf` does.
import { crc32, deflateRawSync } from 'node:zlib';

const STAMP = 0x1a216000;

/** Little-endian fields: a pair is `[bytes, value]`, and text is Latin-1. */
export function bytes(...parts) {
  return Buffer.concat(
    parts.map((part) => {
      if (!Array.isArray(part)) return Buffer.from(part, 'latin1');
      const field = Buffer.alloc(part[0]);
      field.writeUIntLE(part[1], 0, part[0]);
      return field;
    }),
  );
}

/** Highest bit first, from pairs of `[width, value]`. */
function bits(fields) {
  const text = fields.map(([width, value]) => value.toString(2).padStart(width, '0')).join('');
  return Buffer.from(text.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2)));
}

const entriesOf = (files) =>
  Object.entries(files).map(([name, content]) => [name.replaceAll('/', '\\'), Buffer.from(content)]);

/** The data is stored as it is, whatever `method` says. With `system`, the headers are of level 1. */
export function lzhOf(files, { method = '-lh0-', system = undefined } = {}) {
  const crc16 = (data) =>
    data.reduce((sum, byte) => {
      sum ^= byte;
      for (let bit = 0; bit < 8; bit++) sum = (sum >> 1) ^ (sum & 1 && 0xa001);
      return sum;
    }, 0);
  const entries = entriesOf(files).map(([name, data]) => {
    const size = [4, data.length];
    const [level, tail] = system ? [1, `${system}\0\0`] : [0, ''];
    const start = bytes(method, size, size, [4, STAMP], ' ', [1, level]);
    const header = bytes(start, [1, name.length], name, [2, crc16(data)], tail);
    return bytes([1, header.length], [1, header.reduce((sum, byte) => sum + byte) & 0xff], header, data);
  });
  return bytes(...entries, '\0');
}

export function arjOf(files) {
  const block = (type, name, data = Buffer.of()) => {
    const sizes = bytes([4, STAMP], [4, data.length], [4, data.length], [4, crc32(data)], '\0'.repeat(6));
    const header = bytes('\x1e\x06\x01\0\0\0', [2, type], sizes, name, '\0\0');
    return bytes('\x60\xea', [2, header.length], header, [4, crc32(header)], '\0\0', data);
  };
  return bytes(block(2, 'A.ARJ'), ...entriesOf(files).map((entry) => block(0, ...entry)), '\x60\xea\0\0');
}

/** `compressed` writes RAR 2.9's method with literals only, each of nine bits. `flags` are the archive's own. */
export function rarOf(files, { compressed = false, flags = 0, fileFlags = 0, last = '' } = {}) {
  const block = (type, blockFlags, body) => {
    const header = bytes([1, type], [2, blockFlags], [2, body.length + 7], body);
    return bytes([2, crc32(header) & 0xffff], header);
  };
  const table = [[2, 0], ...Array(20).fill([4, 5]), ...Array(404).fill([5, 9])];
  const entries = entriesOf(files).map(([name, data]) => {
    const packed = compressed ? bits([...table, ...[...data, 256].map((code) => [9, code]), [16, 0]]) : data;
    const sizes = bytes([4, packed.length], [4, data.length], '\0', [4, crc32(data)], [4, STAMP]);
    const fields = bytes(sizes, '\x1d', compressed ? '3' : '0', [2, name.length], [4, 0x20], name);
    return bytes(block(0x74, 0x8000 | fileFlags, fields), packed);
  });
  return bytes('Rar!\x1a\x07\0', block(0x73, flags, '\0'.repeat(6)), ...entries, last);
}

/** For files of up to 32 KiB together. A volume of a set has its `index`, and its neighbours' file names. */
export function cabOf(files, { index = 0, previous = '', next = '' } = {}) {
  const entries = entriesOf(files);
  let offset = 0;
  const list = bytes(
    ...entries.map(([name, { length }]) =>
      bytes([4, length], [4, (offset += length) - length], '\0\0\x21\x1a\0\x60 \0', name, '\0'),
    ),
  );
  const data = bytes([4, 0], [2, offset], [2, offset], ...entries.map(([, content]) => content));
  const names = bytes(...[previous, next].map((name) => name && `${name}\0Disk\0`));
  const listAt = 44 + names.length;
  const places = bytes([4, listAt + list.length + data.length], [4, 0], [4, listAt], [4, 0]);
  const counts = bytes([2, 1], [2, entries.length], [2, (previous && 1) | (next && 2)], [2, 0], [2, index]);
  return bytes(
    'MSCF\0\0\0\0',
    places,
    '\x03\x01',
    counts,
    names,
    [4, listAt + list.length],
    [4, 1],
    list,
    data,
  );
}

/** Literals, and matches of `[distance, length]` that a slow search finds. */
function matchesIn(data) {
  const items = [];
  for (let at = 0; at < data.length;) {
    let best = [0, 2];
    for (let back = 1; back <= Math.min(at, 100); back++) {
      let length = 0;
      while (length < 17 && at + length < data.length && data[at + length] === data[at + length - back])
        length++;
      if (length > best[1]) best = [back, length];
    }
    items.push(best[0] ? { at, match: best } : { literal: data[at] });
    at += best[0] ? best[1] : 1;
  }
  return items;
}

function lzss(data, lead) {
  const items = matchesIn(data);
  const out = [];
  while (items.length > 0) {
    const eight = items.splice(0, 8);
    out.push(eight.reduce((flags, { match }, bit) => flags | (Number(!match) << bit), 0));
    for (const { at, match, literal } of eight) {
      const place = match && (at - match[0] - lead) & 4095;
      out.push(...(match ? [place & 0xff, ((place >> 4) & 0xf0) | (match[1] - 3)] : [literal]));
    }
  }
  return Buffer.from(out);
}

/** Flat codes, whose lengths are written in each of the four ways. */
function lzh(data) {
  const same = (count, width, value) => Array(count).fill([width, value]);
  const kinds = [1, 2, 3, 0, 0, 0].map((kind) => [4, kind]);
  const lengths = [[4, 4], ...same(15, 1, 0), [4, 4], ...same(15, 2, 1), ...same(32, 4, 5)];
  const codes = matchesIn(data).map(({ match, literal }) =>
    match ? [16, ((match[1] - 2) << 12) | match[0]] : [17, literal],
  );
  return bits([...kinds, ...lengths, ...codes]);
}

export function szddOf(content, lastCharacter = '\0') {
  const data = Buffer.from(content);
  return bytes("SZDD\x88\xf0'3A", lastCharacter, [4, data.length], lzss(data, 16));
}

const KWAJ_METHODS = [
  (data) => data,
  (data) => data.map((byte) => byte ^ 0xff),
  (data) => lzss(data, 18),
  lzh,
  (data) => bytes([2, deflateRawSync(data).length + 2], 'CK', deflateRawSync(data), '\0\0'),
];

export function kwajOf(content, { method = 3, ending = undefined, sized = true } = {}) {
  const data = Buffer.from(content);
  const fields = bytes(sized ? [4, data.length] : '', ending === undefined ? '' : `NAME\0${ending}\0`);
  const flags = Number(sized) | (ending === undefined ? 0 : 24);
  const header = bytes("KWAJ\x88\xf0'\xd1", [2, method], [2, 14 + fields.length], [2, flags], fields);
  return bytes(header, KWAJ_METHODS[method](data));
}
