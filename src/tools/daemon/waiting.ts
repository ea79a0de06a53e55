import { setTimeout } from 'node:timers/promises';
import type { Context } from '../../system/context.js';

/** The wall clock is read again this often, since it may be set, or the machine suspended. */
const LONGEST_NAP_MS = 30_000;

/** Does `work` now, and again `seconds` after each end of it, until the signal is aborted. */
export async function repeat(seconds: number, signal: AbortSignal, work: () => Promise<void>): Promise<void> {
  while (!signal.aborted) {
    await work();
    await nap(seconds * 1000, signal);
  }
}

/** Returns early if the signal is aborted. */
export async function sleepUntil(time: Date, { signal, now }: Context): Promise<void> {
  while (!signal.aborted && now() < time) {
    await nap(Math.min(time.getTime() - now().getTime(), LONGEST_NAP_MS), signal);
  }
}

function nap(milliseconds: number, signal: AbortSignal): Promise<void> {
  return setTimeout(milliseconds, undefined, { signal }).catch(() => {});
}
