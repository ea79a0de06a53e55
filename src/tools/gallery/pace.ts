import { setImmediate } from 'node:timers/promises';

const BETWEEN_PAUSES = 200;

/**
 * Works through many small files with blocking calls, which cost a fraction of the promised ones, and
 * pauses often enough for a signal to be heard. `work` returns true to stop.
 */
export async function paced<T>(
  items: Iterable<T>,
  signal: AbortSignal,
  work: (item: T, index: number) => boolean | void,
): Promise<void> {
  let index = 0;
  for (const item of items) {
    if (index % BETWEEN_PAUSES === 0) await setImmediate();
    signal.throwIfAborted();
    if (work(item, index++)) return;
  }
}
