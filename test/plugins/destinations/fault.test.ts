import { expect, test } from 'vitest';
import { amend, answered, asFault, httpFault } from '../../../src/plugins/destinations/fault.js';

const NOW = new Date('2027-01-01T00:00:00Z');
const SOON = new Date('2027-01-01T00:01:30Z');

test.each([
  ['retry-after', '90'],
  ['retry-after', SOON.toUTCString()],
  ['x-rate-limit-reset', String(SOON / 1000)],
  ['ratelimit-reset', String(SOON / 1000)],
  ['x-ratelimit-reset', SOON.toISOString()],
])('a 429 with %s: %s is retried at that time', (name, value) => {
  for (const headers of [{ [name]: value }, new Headers({ [name]: value })]) {
    expect(httpFault({ status: 429, headers }, NOW)).toMatchObject({ kind: 'passing', retryAt: SOON });
  }
});

test('the end of a rate window is no reason to wait after a 5xx', () => {
  const headers = { 'x-rate-limit-reset': String(SOON / 1000) };
  expect(httpFault({ status: 503, headers }, NOW)).toMatchObject({ kind: 'unknown', retryAt: undefined });
});

test.each([
  ['ECONNREFUSED', 'passing'],
  ['ENOTFOUND', 'passing'],
  ['CERT_HAS_EXPIRED', 'passing'],
  ['ECONNRESET', 'unknown'],
  ['ETIMEDOUT', 'unknown'],
  [undefined, 'unknown'],
])('the error %s is %s', (code, kind) => {
  const cause = Object.assign(new Error('the cause'), { code });
  expect(asFault(new TypeError('fetch failed', { cause }))).toMatchObject({ kind, message: 'the cause' });
});

test("a fault carries its answer's status, whatever its message says", () => {
  const fault = amend(httpFault({ status: 404 }, new Date()), {
    kind: 'expired',
    message: 'it answered 403',
  });
  expect(fault).toMatchObject({ kind: 'expired', status: 404, message: 'it answered 403' });
  expect([answered(fault, 404), answered(fault, 403)]).toEqual([true, false]);
});
