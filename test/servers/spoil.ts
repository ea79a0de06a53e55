import { vi } from 'vitest';

/** Loses the next request whose address ends so: on its way there or, `afterActing`, on its way back. */
export function spoilNext(end, afterActing) {
  const realFetch = fetch;
  const spy = vi.spyOn(globalThis, 'fetch');
  spy.mockImplementation(async (url, init) => {
    if (init?.method?.toUpperCase() !== 'POST' || !String(url).endsWith(end)) return realFetch(url, init);
    spy.mockRestore();
    if (afterActing) await realFetch(url, init);
    throw new Error('the answer was lost');
  });
}
