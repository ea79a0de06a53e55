import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/system/random.js';
import { Drive } from '../../src/windows/drive.js';
import { seededModule } from '../../units/after-dark/seeded-module.js';
import { sandbox } from '../support/sandbox.js';

const PATH = 'AFTERDRK/TWISTED/TOILET.AD';

function edited(hex, seed) {
  const box = sandbox();
  const file = box.write(`c/${PATH}`, Buffer.from(hex, 'hex'));
  seededModule(new Drive(join(box.home, 'c')), PATH, seededRandom(seed, 'create'))[PATH]?.(file, file);
  return readFileSync(file).toString('hex');
}

test("the seed decides the odd number that a module's generator adds, and nothing else changes", () => {
  const [one, again, other] = [1, 1, 2].map((seed) => edited('90ba5a01b8354ee8123405010083d200', seed));
  expect(again).toBe(one);
  expect(other).not.toBe(one);
  for (const each of [one, other]) expect(each).toMatch(/^90ba5a01b8354ee8123405.[13579bdf]..83d200$/);
});

test('a module that is built in another way is left alone', () => {
  expect(edited('9005010083d200', 1)).toBe('9005010083d200');
});
