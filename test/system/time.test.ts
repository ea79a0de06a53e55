import { afterEach, expect, test, vi } from 'vitest';
import { within } from '../../src/system/time.js';

const late = () => new Error('late');
afterEach(() => vi.useRealTimers());

test('a time-out comes after its time, and not before', async () => {
  vi.useFakeTimers();
  const failed = vi.fn();
  within(60_000, new Promise(() => {}), late).catch(failed);
  await vi.advanceTimersByTimeAsync(59_999);
  expect(failed).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect([failed.mock.calls, vi.getTimerCount()]).toEqual([[[late()]], 0]);
});

test('time during which the process stands still, as after Ctrl-Z, is not counted', async () => {
  let finish;
  const waiting = within(50, new Promise((resolve) => (finish = resolve)), late);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  // As with a child's output, the answer is seen only after the timers that are overdue.
  setTimeout(() => setImmediate(finish, 'done'), 1);
  expect(await waiting).toBe('done');
});
