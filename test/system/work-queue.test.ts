import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { inParallel } from '../../src/system/work-queue.js';

test('a failure starts no more jobs, and is reported after the running ones have ended', async () => {
  const [started, ended] = [[], []];
  const work = async (item) => {
    started.push(item);
    await delay(1);
    if (item !== 'b') await delay(20);
    ended.push(item);
    if (item !== 'a') throw new Error(`${item} failed`);
  };
  await expect(inParallel([...'abcde'], 3, new AbortController().signal, work)).rejects.toThrow('b failed');
  expect([started.join(''), ended.toSorted().join('')]).toEqual(['abc', 'abc']);
});
