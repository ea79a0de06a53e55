import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Message, Sent } from '../../../plugins/destinations/destination.js';
import { answered, Fault, isRefusal } from '../../../plugins/destinations/fault.js';
import { Failure } from '../../../system/errors.js';
import type { Attempt, Part } from '../../archive/run-record.js';
import { createCall, invoke, pause, timeoutFor, withTimeout } from '../call.js';
import type { PostJob } from '../job.js';
import { carriesClip, clipOf } from './upload.js';

/** A message may or may not exist, and only the owner can find out. */
export class OutcomeUnknown extends Failure {}

/** How long a message in flight may still take after SIGTERM. Aborting it would leave its outcome unknown. */
const STOP_GRACE_MS = 5000;
/** Servers report a database conflict with these statuses, and one may occur after the message has been stored. */
const INCONCLUSIVE_STATUSES = [409, 422];

/**
 * Saves that a message is about to be sent. If an earlier attempt is unresolved, this one reuses its idempotency
 * key and timestamp.
 */
export async function beginAttempt(job: PostJob, part: Part): Promise<Attempt> {
  const now = job.context.now().toISOString();
  const attempt: Attempt = { key: randomUUID(), firstAt: now, ...part.attempt, lastAt: now };
  const { media } = messageFor(job, part, attempt);
  if (media !== undefined && !attempt.media?.some((tried) => isDeepStrictEqual(tried, media))) {
    attempt.media = [...(attempt.media ?? []), media];
  }
  await saveAttempt(job, part, attempt);
  return attempt;
}

export async function saveAttempt(job: PostJob, part: Part, attempt: Attempt | undefined): Promise<void> {
  const before = part.attempt;
  part.attempt = attempt;
  await job.save().catch((error: unknown) => {
    // Nothing is sent after a failed save, so a later save must not record an attempt.
    if (!before) part.attempt = undefined;
    throw error;
  });
}

/** Makes the request that publishes a message, without retrying it. */
export async function send(job: PostJob, part: Part, attempt: Attempt): Promise<Sent> {
  const { destination, rules, context } = job;
  const message = messageFor(job, part, attempt);
  const bytes = destination.upload ? 0 : (message.clip?.bytes ?? 0);
  const grace = new AbortController();
  const onStop = (): void => void setTimeout(() => grace.abort(context.signal.reason), STOP_GRACE_MS).unref();
  if (context.signal.aborted) throw new Fault('transient', 'dotscr was stopped');
  context.signal.addEventListener('abort', onStop);
  context.log.debug('Request: posting');
  try {
    return await withTimeout(timeoutFor(rules, bytes), grace.signal, (signal) =>
      destination.send(message, createCall({ ...rules, retries: 0 }, { ...context, signal })),
    );
  } catch (error) {
    // The answer may have been lost long after the request was sent, so the look-up's delay counts from now.
    attempt.lastAt = context.now().toISOString();
    throw error;
  } finally {
    context.signal.removeEventListener('abort', onStop);
  }
}

/** Whether the server would still recognise this attempt's idempotency key, and ignore a repeat. */
export function isRepeatable(job: PostJob, attempt: Attempt): boolean {
  const age = secondsSince(attempt.firstAt, job);
  const window = job.destination.repeatableFor ?? 0;
  // A negative age means that the clock was set back, so the key's real age is unknown.
  return window === Infinity || (age > -1 && age + job.rules.timeout < window);
}

/** Searches for the message that an attempt may have published. Throws `OutcomeUnknown` if no search is possible. */
export async function lookUp(job: PostJob, part: Part, attempt: Attempt): Promise<Sent | undefined> {
  const { destination, rules, context } = job;
  if (!destination.find) throw new OutcomeUnknown('no answer to the post was received');
  // The server may still be processing the request, and a new post takes a while to appear in its timeline.
  await pause(rules.lookup_delay - Math.max(0, secondsSince(attempt.lastAt, job)), context.signal);
  try {
    for (const media of attempt.media ?? [undefined]) {
      const message = { ...messageFor(job, part, attempt), media };
      const found = await invoke('looking for the post', job, (call) => destination.find?.(message, call));
      if (found) return found;
    }
    return undefined;
  } catch (error) {
    throw isRefusal(error) ? new OutcomeUnknown(error.message) : error;
  }
}

/**
 * A server can publish a message and then answer with a refusal, and it can refuse a repeat because the first
 * attempt succeeded. So a refusal is believed only after a look-up, wherever one is possible.
 */
export async function lookUpRefused(
  job: PostJob,
  part: Part,
  refusal: Fault,
  isRepeat: boolean,
): Promise<Sent | undefined> {
  const attempt = part.attempt!;
  if (!job.destination.find && (!isRepeat || refusal.kind === 'expired')) return undefined;
  const { clip, thread } = messageFor(job, part, attempt);
  // With only the text to search by, a look-up would find the older post that this one duplicates.
  if (refusal.kind === 'duplicate' && !isRepeat && !clip && !thread) return undefined;
  const found = await lookUp(job, part, attempt).catch((error: unknown) => {
    // If the account may not read its own posts, the refusal is the only evidence that there is.
    const isConclusive = !isRepeat && !answered(refusal, ...INCONCLUSIVE_STATUSES);
    if (!(error instanceof OutcomeUnknown && isConclusive)) throw error;
    return undefined;
  });
  if (!found && isRepeat && refusal.kind === 'duplicate')
    throw new OutcomeUnknown('the server calls it a duplicate, but does not show it');
  return found;
}

function messageFor(job: PostJob, part: Part, attempt: Attempt): Message {
  const { run, delivery, rules } = job;
  const { parts, sensitive, warning } = delivery.thread!;
  const previous = parts[parts.indexOf(part) - 1];
  const clip = carriesClip(job, part) ? clipOf(job) : undefined;
  return {
    text: part.text,
    language: rules.language,
    sensitive,
    warning,
    replyTo: run.record.replyTo,
    clip,
    media: clip && delivery.upload?.media,
    thread: previous && { root: parts[0]?.sent?.ref ?? null, parent: previous.sent?.ref ?? null },
    key: attempt.key,
    createdAt: attempt.firstAt,
  };
}

function secondsSince(time: string, { context }: PostJob): number {
  return (context.now().getTime() - Date.parse(time)) / 1000;
}
