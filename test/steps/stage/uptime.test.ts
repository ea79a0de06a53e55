import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { applyEdits } from '../../../src/steps/stage/edit.js';
import { seedUptime } from '../../../src/steps/stage/system-edits.js';
import { Drive } from '../../../src/windows/drive.js';
import { sandbox } from '../../support/sandbox.js';

const COUNTER = 0x200 + 0x21;

/** An NE file with a code segment at 0x100 that counts in a data segment at 0x200. */
function driver() {
  const bytes = Buffer.alloc(0x240);
  const words = {
    0x3c: 0x40,
    0x5c: 2,
    0x62: 0x40,
    0x72: 4,
    0x80: 0x10,
    0x82: 0x40,
    0x88: 0x20,
    0x8a: 0x40,
    0x8c: 1,
  };
  for (const [at, value] of Object.entries(words)) bytes.writeUInt16LE(value, Number(at));
  bytes.write('MZ');
  bytes.write('NE', 0x40);
  bytes.write('83062100368316230000', 0x100, 'hex');
  return bytes;
}

async function seeded(bytes, seed) {
  const { home, write } = sandbox();
  const path = write('c/WINDOWS/SYSTEM/SYSTEM.DRV', bytes);
  await applyEdits(home, [seedUptime(new Drive(join(home, 'c')), seed)]);
  return readFileSync(path);
}

test("the seed decides Windows' first millisecond, and changes nothing else", async () => {
  const [one, again, other] = await Promise.all([1, 1, 2].map((seed) => seeded(driver(), seed)));
  expect(again).toEqual(one);
  expect(other.readUInt32LE(COUNTER)).not.toBe(one.readUInt32LE(COUNTER));
  expect(one.fill(0, COUNTER, COUNTER + 2)).toEqual(driver());
});

test.each([
  ['another driver', Buffer.from('not a program')],
  ['a truncated one', driver().subarray(0, 0x180)],
])('%s is left alone', async (_, bytes) => {
  expect(await seeded(bytes, 1)).toEqual(bytes);
});
