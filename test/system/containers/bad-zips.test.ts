import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { unpackZip } from '../../../src/windows/layout.js';
import { IMPLODE, rawZip, SHRINK } from '../../tools/import/fixtures.js';
import { logged, sandbox, testContext } from '../../support/sandbox.js';
import { addPayloads, PAPER_WINDOWS } from '../../support/zips.js';

const SAVER = { name: 'WINDOWS/SSSTARS.SCR', content: 'a saver' };
const withEntries = (...entries) => rawZip([SAVER, ...entries]);
const claiming = (mebibytes, name) => ({ name, method: 8, size: mebibytes * 2 ** 20 });

describe('a bad payload', () => {
  async function attempt(zip, env = {}) {
    const box = sandbox();
    await addPayloads(box, { '__main__.zip': PAPER_WINDOWS, ...(zip && { 'MICROSOFT.zip': zip }) });
    const result = await box.dotscr(['run', '--unit', 'SSSTARS', '--no-post'], env);
    expect([result.stdout, ...readdirSync(box.tmp)]).toEqual(['']);
    return [result.exitCode, ...logged(result)];
  }

  it('that is missing is named, with exit code 2', async () => {
    expect(await attempt(null)).toEqual([2, expect.stringMatching(/needs MICROSOFT.zip, missing from/)]);
  });

  it.each([
    ['is truncated', withEntries().subarray(0, 60), /it is truncated/],
    ['is encrypted', withEntries({ name: 'A', flags: 1, method: 8 }), /"A" is encrypted.*without a password/],
    ['points outside', withEntries({ name: 'a\\..\\..\\..\\x' }), /points outside the staging folder/],
    ['has a link', withEntries({ name: 'A', attributes: 0o120777 * 0x10000 }), /"A" is a link/],
    ['is too large', withEntries(...[1, 2, 3, 4, 5].map((n) => claiming(250, `${n}`))), /limit of 1024 MiB/],
    ['has too many entries', rawZip(Array(20_001).fill({ name: 'A' })), /limit of 20000 entries/],
    ['proves damaged half-way', withEntries({ name: 'A', content: 'abc', crc: 1 }), /"A" is damaged/],
  ])('that %s gets one message and exit code 1, and leaves no staging folder', async (_, zip, message) => {
    const outcome = await attempt(zip);
    expect(outcome).toEqual([1, expect.stringMatching(message)]);
    expect(outcome[1]).toMatch(/^Cannot unpack \S+MICROSOFT.zip: /);
  });

  it('that is imploded says what to install if unzip is missing', async () => {
    const outcome = await attempt(rawZip([{ ...SAVER, method: IMPLODE }]), { PATH: '/nonexistent' });
    expect(outcome).toEqual([1, expect.stringMatching(/"implode".*apt-get install unzip/)]);
  });
});

it.each([
  ['nothing in it', Buffer.of(), /truncated, or not a zip/],
  ['a web page in it', Buffer.from('<html>'.repeat(50)), /truncated, or not a zip/],
  ['its start cut off', withEntries().subarray(9), /damaged|truncated/],
  ['an absolute path', withEntries({ name: '/x' }), /points outside/],
  ['a drive letter', withEntries({ name: 'C:\\x' }), /points outside/],
  ['an escape among the litter', withEntries({ name: '__MACOSX/../../x' }), /points outside/],
  ['a name that is too long', withEntries({ name: 'x'.repeat(300) }), /no file can have the name/],
  ['strong encryption', withEntries({ name: 'A', flags: 0x41 }), /is encrypted/],
  ['one huge file', withEntries(claiming(257, 'A')), /"A" is over the limit of 256 MiB/],
  [
    'more data than it admits to',
    withEntries({ name: 'A', method: 8, size: 9, data: deflateRawSync(Buffer.alloc(9e6)) }),
    /"A" is damaged/,
  ],
  [
    'more shrunk data than it lists',
    withEntries({ name: 'A', method: SHRINK, content: 'x'.repeat(5000), size: 9 }),
    /holds more data than it lists/,
  ],
  [
    'garbled implosion',
    withEntries({ name: 'A', method: IMPLODE, content: 'abc', data: Buffer.from('garbage') }),
    /"A" is damaged/,
  ],
  ['the reduce method', withEntries({ name: 'A', method: 3 }), /"reduce".*PKUNZIP/],
  ['LZMA', withEntries({ name: 'A', method: 14 }), /method 14.*7-Zip/],
  [
    'a file where a folder is',
    withEntries({ name: 'windows/ssstars.scr/x' }),
    /a file and a folder have the same name/,
  ],
])('a zip with %s is refused', async (_, zip, message) => {
  const box = sandbox();
  await expect(unpackZip(box.write('a.zip', zip), box.tmp, testContext().signal)).rejects.toThrow(message);
  expect(existsSync(join(box.home, 'X'))).toBe(false);
});
