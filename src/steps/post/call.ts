import type { Config } from '../../config/config.js';
import type { Call, Destination, Json, Limits } from '../../plugins/destinations/destination.js';
import { amend, asFault, Fault } from '../../plugins/destinations/fault.js';
import type { Context } from '../../system/context.js';
import { sleep, within } from '../../system/time.js';

type Rules = Config['post'];
export type CallContext = Pick<Context, 'log' | 'signal' | 'now'>;
export type Method<T> = (call: Call) => Promise<T> | T;

export interface Caller {
  rules: Rules;
  context: CallContext;
}

/** An upload's time-out is extended by the time that its bytes take at this speed. */
const MIN_BYTES_PER_SECOND = 100_000;

/**
 * Calls a method of a destination, and turns any error into a fault that says `what` was being done.
 * The overall deadline is a safety net, in case an extension makes its own request without a time-out.
 */
export async function invoke<T>(what: string, caller: Caller, method: Method<T>, bytes = 0): Promise<T> {
  const { rules, context } = caller;
  const deadline =
    (rules.retries + 1) * (timeoutFor(rules, bytes) + rules.max_wait) + rules.processing_timeout;
  try {
    return await withTimeout(deadline, context.signal, async (signal) =>
      method(createCall(rules, { ...context, signal })),
    );
  } catch (error) {
    context.signal.throwIfAborted();
    throw toFault(error, what);
  }
}

export function createCall(rules: Rules, context: CallContext): Call {
  const { log, signal, now } = context;
  return {
    log,
    signal,
    now,

    async request(what, attempt, bytes = 0) {
      for (let failures = 1; ; failures++) {
        log.debug(`Request: ${what}`);
        try {
          return await withTimeout(timeoutFor(rules, bytes), signal, attempt);
        } catch (error) {
          signal.throwIfAborted();
          await backOff(toFault(error, what), failures, { rules, context });
        }
      }
    },

    async poll(what, check) {
      const deadline = performance.now() + rules.processing_timeout * 1000;
      for (;;) {
        const state = await check();
        if ('done' in state) return state.done;
        const left = (deadline - performance.now()) / 1000;
        if (left <= 0) {
          const slow = new Fault('transient', `gave up after ${rules.processing_timeout} s of ${what}`);
          throw amend(slow, { postSpecific: true });
        }
        await pause(Math.min(left, state.wait || rules.poll_interval), signal);
      }
    },
  };
}

export function timeoutFor(rules: Rules, bytes: number): number {
  return rules.timeout + bytes / MIN_BYTES_PER_SECOND;
}

/** Settles in time even if `work` ignores the signal that it is given. */
export async function withTimeout<T>(
  seconds: number,
  stop: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  stop.throwIfAborted();
  const controller = new AbortController();
  const noAnswer = (): Fault => new Fault('unknown', `no answer came within ${Number(seconds.toFixed(1))} s`);
  return within(seconds * 1000, work(controller.signal), noAnswer, stop).catch((error: unknown) => {
    controller.abort(error);
    throw error;
  });
}

/** Waits before a retry. Throws the fault if it is permanent, the retries are used up, or the wait is too long. */
export async function backOff(fault: Fault, failures: number, { rules, context }: Caller): Promise<void> {
  const retryAfter = fault.retryAt ? (fault.retryAt.getTime() - context.now().getTime()) / 1000 : 0;
  if (!fault.retryable || failures > rules.retries || retryAfter > rules.max_wait) throw fault;
  const seconds = Math.max(retryAfter, Math.min(rules.backoff * 2 ** (failures - 1), rules.max_wait));
  context.log.debug(`Trying again in ${seconds.toFixed(1)} s: ${fault.message}`);
  await pause(seconds, context.signal);
}

export async function pause(seconds: number, signal: AbortSignal): Promise<void> {
  // A timer can fire slightly early by the wall clock, so the wait is rounded up and 2 ms are added.
  if (seconds > 0) await sleep(Math.ceil(seconds * 1000) + 2, signal);
  signal.throwIfAborted();
}

/**
 * Converts a destination's result to JSON for the archive. If it cannot, it gives null, so the run is still
 * saved.
 */
export function storable(value: unknown): Json {
  try {
    return JSON.parse(JSON.stringify(value)) as Json;
  } catch {
    return null;
  }
}

/** Converts an error to a fault whose message says what was being done. */
export function toFault(error: unknown, what: string): Fault {
  const fault = asFault(error);
  return fault.during ? fault : amend(fault, { during: what, message: `while ${what}, ${fault.message}` });
}

/** A destination's default limits, overridden by those that its server reports. */
export async function fetchLimits(destination: Destination, caller: Caller): Promise<Limits> {
  const reported = await invoke('asking for the limits', caller, (call) => destination.fetchLimits?.(call));
  const given = Object.entries(reported ?? {}).filter(([, value]) => value > 0);
  return { ...destination.limits, ...Object.fromEntries(given) };
}
