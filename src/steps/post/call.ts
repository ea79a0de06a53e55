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

/** An upload gets its time-out plus the time that it takes at this speed. */
const MIN_BYTES_PER_SECOND = 100_000;

/**
 * Calls a method of a destination, and turns any error into a fault that says `what` was being done.
 * Its deadline is a last resort, for an extension that makes a request of its own with no time-out.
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

/** Waits before the next try, or throws the fault if there is to be none now. */
export async function backOff(fault: Fault, failures: number, { rules, context }: Caller): Promise<void> {
  const asked = fault.retryAt ? (fault.retryAt.getTime() - context.now().getTime()) / 1000 : 0;
  if (!fault.retryable || failures > rules.retries || asked > rules.max_wait) throw fault;
  const seconds = Math.max(asked, Math.min(rules.backoff * 2 ** (failures - 1), rules.max_wait));
  context.log.debug(`Trying again in ${seconds.toFixed(1)} s: ${fault.message}`);
  await pause(seconds, context.signal);
}

export async function pause(seconds: number, signal: AbortSignal): Promise<void> {
  // Rounded up and a little more, because a timer may fire just before the wall clock says so.
  if (seconds > 0) await sleep(Math.ceil(seconds * 1000) + 2, signal);
  signal.throwIfAborted();
}

/** What a destination returned, as it will be archived. A value that is not JSON must not keep its run from being saved. */
export function storable(value: unknown): Json {
  try {
    return JSON.parse(JSON.stringify(value)) as Json;
  } catch {
    return null;
  }
}

/** An error as a fault that says what was being done. */
export function toFault(error: unknown, what: string): Fault {
  const fault = asFault(error);
  return fault.during ? fault : amend(fault, { during: what, message: `while ${what}, ${fault.message}` });
}

/** A destination's usual limits, with those that its server reports in their place. */
export async function fetchLimits(destination: Destination, caller: Caller): Promise<Limits> {
  const reported = await invoke('asking for the limits', caller, (call) => destination.fetchLimits?.(call));
  const given = Object.entries(reported ?? {}).filter(([, value]) => value > 0);
  return { ...destination.limits, ...Object.fromEntries(given) };
}
