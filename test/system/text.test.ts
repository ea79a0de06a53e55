import { expect, test } from 'vitest';
import { decode1252, decodeText, encode1252, firstOutside1252 } from '../../src/system/text.js';

test('every byte survives Windows-1252 and back, including the five that it leaves undefined', () => {
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  expect(encode1252(decode1252(bytes))).toEqual(bytes);
  expect(decode1252(Buffer.of(0x80, 0x81, 0x93, 0xe9))).toBe('€\x81“é');
});

test('each character that Windows-1252 lacks becomes one question mark', () => {
  expect(encode1252('a😀☺é').toString('latin1')).toBe('a??é');
  expect(['why? €', 'é😀☺', '\x80'].map(firstOutside1252)).toEqual([undefined, '😀', '\x80']);
});

test('a Windows-1252 file may hold a value in UTF-8', () => {
  expect(decodeText(Buffer.concat([encode1252('; déjà\n'), Buffer.from('a = ☺')]))).toBe('; déjà\na = ☺');
});
