import { vi } from 'vitest';

/**
 * Loses the next POST or DELETE whose address ends so: on its way there or, `afterActing`, on its way back.
 * Returns a function that tells whether that has happened.
 */
export function spoilNext(end, afterActing) {
  const realFetch = fetch;
  let hit = false;
  const spy = vi.spyOn(globalThis, 'fetch');
  spy.mockImplementation(async (url, init) => {
    if (!/^(post|delete)$/i.test(init?.method) || !String(url).endsWith(end)) return realFetch(url, init);
    hit = true;
    spy.mockRestore();
    if (afterActing) await realFetch(url, init);
    throw new Error('the answer was lost');
  });
  return () => hit;
}
