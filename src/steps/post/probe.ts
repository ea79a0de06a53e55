import type { Config } from '../../config/config.js';
import type { Call, Destination, Inbox, Json, VideoLimits } from '../../plugins/destinations/destination.js';
import { messageOf } from '../../system/errors.js';
import { type CallContext, invoke, type Rules } from './call.js';
import { mergeLimits } from './deliver.js';

type Settings = Pick<Config, 'post'>;

/** A recording should not wait long for an answer that it can do without. */
const LIMITS_TIMEOUT = 5;

/**
 * What one encode must fit to suit every destination, or `undefined` for none.
 * A server that does not answer is taken to have its usual limits.
 */
export async function tightestLimits(
  destinations: Destination[],
  { post }: Settings,
  context: CallContext,
): Promise<VideoLimits | undefined> {
  if (destinations.length === 0) return undefined;
  const rules = { ...oneTry(post), timeout: Math.min(post.timeout, LIMITS_TIMEOUT) };
  const all = await Promise.all(destinations.map((destination) => limitsOf(destination, rules, context)));
  const least = (key: keyof VideoLimits): number => Math.min(...all.map((limits) => limits[key] ?? Infinity));
  const tightest: VideoLimits = { bytes: least('bytes'), seconds: least('seconds') };
  for (const key of ['maxFps', 'maxPixels'] as const) if (least(key) < Infinity) tightest[key] = least(key);
  return tightest;
}

/** Tries an account without posting. `detail` is its name, or what is wrong and what to do. */
export async function checkAccount(
  destination: Destination,
  { post }: Settings,
  context: CallContext,
): Promise<{ ok: boolean; detail: string }> {
  const check = connected(destination, (call) => destination.checkAccount?.(call));
  try {
    const name = await invoke('checking the account', { rules: oneTry(post), context }, check);
    return { ok: true, detail: name ?? 'cannot be tried without posting' };
  } catch (error) {
    context.signal.throwIfAborted();
    return { ok: false, detail: messageOf(error) };
  }
}

/** What was said to an account since `bookmark`. Throws a `Fault`. */
export async function readInbox(
  destination: Destination,
  bookmark: Json | undefined,
  { post }: Settings,
  context: CallContext,
): Promise<Inbox> {
  const read = connected(destination, (call) => destination.inbox?.(bookmark, call));
  return (
    (await invoke('reading mentions', { rules: post, context }, read)) ?? { messages: [], bookmark: null }
  );
}

async function limitsOf(destination: Destination, rules: Rules, context: CallContext): Promise<VideoLimits> {
  try {
    const reported = await invoke('asking', { rules, context }, (call) => destination.fetchLimits?.(call));
    return mergeLimits(destination.limits, reported);
  } catch (error) {
    context.signal.throwIfAborted();
    context.log.info(`Assuming the usual limits of ${destination.name}: ${messageOf(error)}.`);
    return destination.limits;
  }
}

function connected<T>(
  destination: Destination,
  method: (call: Call) => T,
): (call: Call) => Promise<Awaited<T>> {
  return async (call: Call): Promise<Awaited<T>> => {
    await destination.connect?.(call);
    return await method(call);
  };
}

function oneTry(rules: Rules): Rules {
  return { ...rules, retries: 0, longest_wait: 0, processing_timeout: rules.timeout };
}
