import { setTimeout as delay } from 'node:timers/promises';

export const DAY_MS = 24 * 60 * 60 * 1000;
export const WEEK_MS = 7 * DAY_MS;

const TICKS = 10;

/**
 * A time-out that does not expire while the process is suspended, for example by Ctrl-Z. It counts the ticks of an
 * interval timer, and a suspension of any length counts as one tick. The caller must always cancel it.
 */
export function startTimeout(milliseconds: number, expire: () => void): { restart(): void; cancel(): void } {
  let ticks = 0;
  const timer = setInterval(() => ++ticks === TICKS && expire(), milliseconds / TICKS);
  return { restart: () => void (ticks = 0), cancel: () => clearInterval(timer) };
}

/** Settles as `work` does, unless `milliseconds` pass or `stop` is aborted first. */
export function within<T>(
  milliseconds: number,
  work: Promise<T>,
  timedOut: () => Error,
  stop?: AbortSignal,
): Promise<T> {
  let cancel: () => void;
  return new Promise<T>((settle, reject) => {
    const timeout = startTimeout(milliseconds, () => reject(timedOut()));
    const onStop = (): void => reject(stop?.reason);
    stop?.addEventListener('abort', onStop);
    cancel = () => (timeout.cancel(), stop?.removeEventListener('abort', onStop));
    work.then(settle, reject);
  }).finally(() => cancel());
}

/** Returns early, and without an error, if the signal is aborted. */
export function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return delay(milliseconds, undefined, { signal }).catch(() => {});
}

/**
 * The absolute difference between a stored time and now, in milliseconds. A future time counts like a past one.
 * Otherwise anything that was stored while the clock was set too far ahead would not expire until that date.
 */
export function ageOf(time: number | string, now: Date): number {
  return Math.abs(now.getTime() - new Date(time).getTime());
}
