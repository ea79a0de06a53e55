import { expect, test } from 'vitest';
import { tightestLimits } from '../../../src/steps/post/probe.js';
import { sandbox, testContext } from '../../support/sandbox.js';

const tightest = (...destinations) => tightestLimits(destinations, sandbox().config(), testContext());
const usual = { name: 'usual', limits: { bytes: 500, seconds: 140, maxFps: 60, text: 280 } };

test('one encode fits the least of each limit, as the servers report them', async () => {
  const fetchLimits = async () => ({ bytes: 40, seconds: undefined, maxPixels: 9000 });
  const instance = { name: 'instance', limits: { bytes: 99, seconds: 3600, text: 500 }, fetchLimits };
  expect(await tightest(usual, instance)).toEqual({ bytes: 40, seconds: 140, maxFps: 60, maxPixels: 9000 });
});

test('a server that is down is taken to have its usual limits', async () => {
  const fetchLimits = () => Promise.reject(new Error('down'));
  expect(await tightest({ ...usual, fetchLimits })).toEqual({ bytes: 500, seconds: 140, maxFps: 60 });
});
