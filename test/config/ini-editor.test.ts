import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { editIni } from '../../src/config/ini-editor.js';
import { parseIniFile } from '../../src/config/ini-file.js';
import { decodeText, splitLines } from '../../src/system/text.js';

const ENCODINGS = [
  ['utf8', false],
  ['utf8', true],
  ['utf16le', true],
  ['utf16le', false],
  ['utf16be', true],
  ['win1252', false],
];
const edited = (text, ...edits) =>
  String(
    editIni(
      Buffer.from(text),
      edits.map(([section, key, value]) => ({ section, key, value })),
    ),
  );
const parsed = (bytes) => parseIniFile(decodeText(bytes), 'file');

test('a key changes in place, and a new one follows the last of its section', () => {
  const before = '[X] ; us\n  Key=old  ; why\n; key = older\n\n; About posts\n[post]\nkey = 1';
  expect(edited(before, ['x', 'key', 'new'], ['x', 'more', 'a ; b'], ['log', 'format', 'plain'])).toBe(
    '[X] ; us\n  Key= new  ; why\nmore = "a ; b"\n; key = older\n\n; About posts\n[post]\nkey = 1\n\n[log]\nformat = plain\n',
  );
  expect(edited('', ['x', 'key', 'new'])).toBe('[x]\nkey = new\n');
  expect(edited('[x]\r\nkey = 1\r\n\x1a', ['x', 'key', undefined], ['x', 'b', '2'])).toBe(
    '[x]\r\nb = 2\r\n; key = 1\r\n\x1a',
  );
});

test('a value that would become a line of its own is refused, and not shown', () => {
  expect(() => edited('', ['x', 'key', 'secret\n[paths]'])).toThrow(/^(?!.*secret).*control character/);
});

test('any value reads back, and the other lines, the comments, the encoding and the line ends stay', () => {
  const line = fc.constantFrom(
    ...['[x]', ' [X] ; café', '[post]', '', '; key = €', '# à', 'other = “é”'],
    ...['key = old', 'KEY="a ; b" ;kept é', 'key = # kept é', 'key=1\t; kept é'],
  );
  const value = fc
    .string({ unit: fc.constantFrom(...'ab1 ;#="\'\\[]%é€'), minLength: 1 })
    .filter((text) => !(text.includes('"') && text.includes("'") && text.includes(' ')));
  const holds = (rest, value, [encoding, addBOM], end, endsLast) => {
    const lines = ['; Zoë', '[pick]', ...rest];
    const before = iconv.encode(lines.join(end) + (endsLast ? end : ''), encoding, { addBOM });
    const edit = [{ section: 'x', key: 'key', value }];
    const after = editIni(before, edit);

    const expected = parsed(before);
    const values = expected.get('x')?.get('key') ?? [''];
    expected.set('x', new Map([...(expected.get('x') ?? []), ['key', values.map(() => value)]]));
    expect(parsed(after)).toEqual(expected);

    const text = iconv.decode(after, encoding);
    expect(iconv.encode(text, encoding, { addBOM }).equals(after)).toBe(true);
    expect(text.replaceAll(end, '')).not.toMatch(/[\r\n]/);
    const others = (all) => all.filter((each) => each && !/^(key|\[x\]$)/i.test(each));
    expect(others(splitLines(text))).toEqual(others(lines));
    expect(text.split('kept é').length).toBe(lines.join().split('kept é').length);
    expect(editIni(after, edit).equals(after)).toBe(true);
  };
  const ends = fc.constantFrom('\n', '\r\n', '\r');
  fc.assert(fc.property(fc.array(line), value, fc.constantFrom(...ENCODINGS), ends, fc.boolean(), holds), {
    seed: 20,
    numRuns: 300,
  });
});
