import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Destination, Message, Sent } from '../../plugins/destinations/destination.js';
import { answered, Fault } from '../../plugins/destinations/fault.js';
import { Failure } from '../../system/errors.js';
import type { Attempt, Part } from '../archive/record.js';
import {
  backOff,
  type CallContext,
  createCall,
  during,
  invoke,
  pause,
  type Rules,
  timeoutFor,
  withTimeout,
} from './call.js';

/** A message may or may not exist, and only the owner can find out. */
export class OutcomeUnknown extends Failure {}

/** One message on its way. */
export interface Sending {
  destination: Destination;
  part: Part;
  rules: Rules;
  context: CallContext;
  /** Does what has to come first and is safe to repeat: the upload. */
  prepare(): Promise<void>;
  /** The message as it stands, but for its key and time. */
  content(): Omit<Message, 'key' | 'createdAt'>;
  save(): Promise<void>;
}

/** How long a message in flight may still take after SIGTERM: cutting it off would put it in doubt. */
const STOP_GRACE_MS = 5000;
/** A database conflict is reported with these, and may arise after the message has been stored. */
const INCONCLUSIVE_STATUSES = [409, 422];

/**
 * Publishes a message at most once. `part.attempt` is on the disk before the request leaves, and is taken
 * back only on an answer that proves that nothing happened. While it is there, nothing is sent blindly.
 */
export async function sendPart(sending: Sending): Promise<Sent> {
  const { part, rules, context } = sending;
  for (let failures = 1; ; failures++) {
    const earlier = part.attempt;
    const mustLook = earlier && !isRepeatable(sending, earlier);
    const found = mustLook && (await lookUp(sending, earlier));
    if (found) return found;
    await sending.prepare();
    context.signal.throwIfAborted();
    // A long upload may have outlasted the time in which a repeat is safe.
    if (earlier && !mustLook && !isRepeatable(sending, earlier)) continue;

    const attempt = nextAttempt(sending, earlier);
    await saveAttempt(sending, attempt);
    try {
      return await sendOnce(sending, attempt);
    } catch (error) {
      const fault = during('posting', error);
      const published = await publishedDespite(fault, sending, attempt, earlier);
      if (published) return published;
      if (fault.kind !== 'unknown') await saveAttempt(sending, earlier);
      context.signal.throwIfAborted();
      if (fault.kind === 'unknown' && !sending.destination.find && !isRepeatable(sending, attempt)) {
        throw new OutcomeUnknown(fault.message);
      }
      await backOff(fault, failures, rules, context);
    }
  }
}

function isRepeatable({ destination, rules, context }: Sending, attempt: Attempt): boolean {
  const age = secondsSince(attempt.firstAt, context);
  const window = destination.repeatableFor ?? 0;
  // A clock that was set back says nothing about the server's window.
  return window === Infinity || (age > -1 && age + rules.timeout < window);
}

async function lookUp(sending: Sending, attempt: Attempt): Promise<Sent | undefined> {
  const { destination, rules, context } = sending;
  if (!destination.find) throw new OutcomeUnknown('no answer to the post was received');
  // The server may still be at work on the request, and its timeline lags.
  await pause(rules.lookup_delay - Math.max(0, secondsSince(attempt.lastAt, context)), context.signal);
  try {
    for (const media of attempt.media ?? [undefined]) {
      const message = { ...messageFor(sending, attempt), media };
      const found = await invoke('looking for the post', sending, (call) =>
        destination.find?.(message, call),
      );
      if (found) return found;
    }
    return undefined;
  } catch (error) {
    const isFinal = error instanceof Fault && !error.canPass && error.kind !== 'account';
    throw isFinal ? new OutcomeUnknown(error.message) : error;
  }
}

/**
 * A server can publish a message and then answer with a refusal, and it can refuse a repeat because the first try
 * succeeded. So a refusal is believed only after a look-up, wherever one is possible.
 */
async function publishedDespite(
  fault: Fault,
  sending: Sending,
  attempt: Attempt,
  earlier: Attempt | undefined,
): Promise<Sent | undefined> {
  if (fault.canPass || fault.kind === 'account') return undefined;
  const canLookUp = sending.destination.find !== undefined;
  if (!canLookUp && (!earlier || fault.kind === 'expired')) return undefined;
  const { clip, thread } = sending.content();
  // A look-up by its words alone would find the post that it duplicates.
  if (fault.kind === 'duplicate' && !earlier && !clip && !thread) return undefined;
  const found = await lookUp(sending, attempt).catch((error: unknown) => {
    // An account that may not read its own posts has only the answer to go by.
    const isConclusive = !earlier && !answered(fault, ...INCONCLUSIVE_STATUSES);
    if (!(error instanceof OutcomeUnknown && isConclusive)) throw error;
    return undefined;
  });
  if (!found && earlier && fault.kind === 'duplicate')
    throw new OutcomeUnknown('the server calls it a duplicate, but does not show it');
  return found;
}

function nextAttempt(sending: Sending, earlier: Attempt | undefined): Attempt {
  const now = sending.context.now().toISOString();
  const attempt: Attempt = { key: randomUUID(), firstAt: now, ...earlier, lastAt: now };
  const { media } = sending.content();
  if (media !== undefined && !attempt.media?.some((tried) => isDeepStrictEqual(tried, media))) {
    attempt.media = [...(attempt.media ?? []), media];
  }
  return attempt;
}

async function saveAttempt({ part, save }: Sending, attempt: Attempt | undefined): Promise<void> {
  const before = part.attempt;
  part.attempt = attempt;
  await save().catch((error: unknown) => {
    // Nothing is sent after a failed save, so a later save must not record a doubt that there never was.
    if (!before) part.attempt = undefined;
    throw error;
  });
}

async function sendOnce(sending: Sending, attempt: Attempt): Promise<Sent> {
  const { destination, rules, context } = sending;
  const message = messageFor(sending, attempt);
  const bytes = destination.upload ? 0 : (message.clip?.bytes ?? 0);
  const late = new AbortController();
  const onStop = (): void => void setTimeout(() => late.abort(context.signal.reason), STOP_GRACE_MS).unref();
  if (context.signal.aborted) throw new Fault('passing', 'dotscr was stopped');
  context.signal.addEventListener('abort', onStop);
  context.log.debug('Request: posting');
  try {
    return await withTimeout(timeoutFor(rules, bytes), late.signal, (signal) =>
      destination.send(message, createCall({ ...rules, retries: 0 }, { ...context, signal })),
    );
  } catch (error) {
    // The answer may have been lost long after the request left: the look-up's delay counts from here.
    attempt.lastAt = context.now().toISOString();
    throw error;
  } finally {
    context.signal.removeEventListener('abort', onStop);
  }
}

function messageFor(sending: Sending, attempt: Attempt): Message {
  return { ...sending.content(), key: attempt.key, createdAt: attempt.firstAt };
}

function secondsSince(time: string, context: CallContext): number {
  return (context.now().getTime() - Date.parse(time)) / 1000;
}
