import type { Config } from '../../config/config.js';
import type { Call, Destination, Inbox, Json } from '../../plugins/destinations/destination.js';
import { messageOf } from '../../system/errors.js';
import { type CallContext, invoke, type Rules } from './call.js';

type Settings = Pick<Config, 'post'>;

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
