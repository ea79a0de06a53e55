import type { Destination, PostSummary, Sent } from '../../plugins/destinations/destination.js';
import { Fault, isRefusal } from '../../plugins/destinations/fault.js';
import { EXIT, messageOf } from '../../system/errors.js';
import type { Run } from '../archive/archive.js';
import { type Part, postsOf } from '../archive/run-record.js';
import { backOff, invoke, storable, toFault } from './call.js';
import { needsClip, type Outbox, type PostJob, postJobFor, type Priorities } from './job.js';
import {
  beginAttempt,
  isRepeatable,
  lookUp,
  lookUpRefused,
  OutcomeUnknown,
  saveAttempt,
  send,
} from './message/attempt.js';
import { compose, reword } from './message/compose.js';
import { checkReplyAllowed } from './message/replies.js';
import { prepareClip } from './message/upload.js';
import { isRateLimited, readState, writeState } from './queue/destination-state.js';
import { Failures } from './queue/failures.js';
import { PostQueue } from './queue/queue.js';
import { logStuckPosts, remind } from './queue/reminders.js';

// The outbox is the archived runs that have a queued post, and a drain is one pass over them. This file follows
// a post from the queue to the network, from top to bottom. Retries happen at three levels:
//
// - a request that publishes nothing, such as an upload, by `Call.request` in call.ts;
// - the request that publishes, by `sendAtMostOnce`, which also prevents double posts;
// - the whole post, by the next drain, until the rule in queue/failures.ts gives it up.

export interface Drained {
  /** The posts of each run that was unfinished when the drain began, by the run's id. */
  posts: Map<string, PostSummary[]>;
  /** 1 if this drain reported an error, or else 75 if a post is still queued. The reasons have been logged. */
  exitCode: number;
}

/** Sends what is queued, to all destinations concurrently. Call it within `archive.locked`. */
export async function drainOutbox(outbox: Outbox, priorities: Priorities = {}): Promise<Drained> {
  const { asked, only } = priorities;
  const runs = outbox.archive.unfinished('debug').filter(({ id }) => asked === undefined || id === asked);
  logStuckPosts(outbox, runs);
  const destinations = outbox.destinations.filter(({ name }) => only === undefined || name === only);
  const exitCode = await worstExitCode(
    destinations.map((destination) => drainDestination(outbox, destination, runs, priorities)),
  ).finally(async () => {
    if (asked === undefined && !outbox.context.signal.aborted) await remind(outbox, runs);
  });
  return { posts: new Map(runs.map(({ id, record }) => [id, postsOf(record)])), exitCode };
}

/** Waits for every destination before it throws, so that the lock is not released while one is still working. */
export async function worstExitCode(work: Promise<number>[]): Promise<number> {
  await Promise.allSettled(work);
  const codes = await Promise.all(work);
  return [EXIT.failed, EXIT.tryLater].find((code) => codes.includes(code)) ?? EXIT.done;
}

/** Tries each post at most once, and returns the exit code that this destination alone would give. */
async function drainDestination(
  outbox: Outbox,
  destination: Destination,
  runs: Run[],
  priorities: Priorities,
): Promise<number> {
  const jobs = runs.flatMap((run) => postJobFor(outbox, run, destination) ?? []);
  if (jobs.length === 0) return EXIT.done;
  const state = readState(outbox, destination.name);
  const failures = new Failures(state);
  if (priorities.asked || !isRateLimited(outbox, destination.name, state)) {
    const queue = new PostQueue(outbox, jobs, priorities, state);
    state.rateLimit = undefined;
    while (!failures.endsDrain) {
      const job = queue.next(failures);
      if (!job) break;
      // Nothing is sent for a run whose record cannot be written.
      if (!(await failures.trySave(job))) continue;
      await tryPost(job, failures);
      await queue.countTowardsBacklogLimit(job);
    }
    failures.report(priorities.asked !== undefined);
    await writeState(outbox, destination.name, state);
  }
  if (failures.saveError) throw failures.saveError;
  if (failures.reportedError) return EXIT.failed;
  const left = jobs.filter(({ delivery }) => delivery.status === 'pending').length;
  if (left > 0) outbox.context.log.info(`Still queued for ${destination.name}: ${left}.`);
  return left > 0 ? EXIT.tryLater : EXIT.done;
}

/** Sends one post, and saves the outcome. */
async function tryPost(job: PostJob, failures: Failures): Promise<void> {
  const { run, delivery, hooks, context } = job;
  const withClip = needsClip(job);
  try {
    await sendThread(job);
  } catch (error) {
    context.signal.throwIfAborted();
    return failures.postFailed(job, error);
  }
  delivery.status = 'posted';
  for (const field of ['problem', 'setbacks', 'strikes', 'notBefore'] as const) delete delivery[field];
  if (!(await failures.trySave(job))) {
    failures.inARow += 1;
    return;
  }

  const url = delivery.thread?.parts[0]?.sent?.url ?? null;
  context.log.info(`Posted run ${run.id} to ${delivery.destination}${url ? `: ${url}` : '.'}`);
  try {
    await hooks?.afterPost?.({ run: run.id, destination: delivery.destination, url });
  } catch (error) {
    context.log.warn(`After posting run ${run.id}: ${messageOf(error)}`);
  }
  await failures.postSucceeded({ withClip });
}

/** Sends the messages that are not published yet. It saves after each but the last, which the caller saves. */
async function sendThread(job: PostJob): Promise<void> {
  const { delivery, destination } = job;
  checkReplyAllowed(job);
  await invoke('logging in', job, (call) => destination.connect?.(call));
  const { parts } = (delivery.thread ??= await compose(job));
  for (const part of parts.filter(({ sent }) => !sent)) {
    const sent = await sendWithRecovery(job, part);
    part.sent = { ref: storable(sent?.ref), url: typeof sent?.url === 'string' ? sent.url : null };
    delete part.attempt;
    delete delivery.upload;
    if (part !== parts.at(-1)) await job.save();
  }
}

/** Recovers from the two refusals that dotscr can fix by itself: an upload that has expired, and a duplicate text. */
async function sendWithRecovery(job: PostJob, part: Part): Promise<Sent> {
  for (let uploadedAgain = false; ;) {
    try {
      return await sendAtMostOnce(job, part);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      if (error.kind === 'expired' && job.delivery.upload && !uploadedAgain) {
        uploadedAgain = true;
        delete job.delivery.upload;
        continue;
      }
      // If an earlier attempt is unresolved, the server may be refusing a duplicate of that very attempt.
      const text = error.kind === 'duplicate' && !part.attempt ? await reword(job, part.text) : undefined;
      if (text === undefined) throw error;
      part.text = text;
    }
  }
}

/**
 * Publishes one message, with retries. `part.attempt` is on the disk before the request leaves, and is removed only
 * when it is certain that nothing was published. While it is there, even after a crash, the message is sent again
 * only if the server ignores a repeat or a look-up has not found it.
 */
async function sendAtMostOnce(job: PostJob, part: Part): Promise<Sent> {
  const { destination, context } = job;
  for (let failures = 1; ; failures++) {
    const earlier = part.attempt;
    const mustLookUp = earlier && !isRepeatable(job, earlier);
    const found = mustLookUp && (await lookUp(job, part, earlier));
    if (found) return found;
    await prepareClip(job, part);
    context.signal.throwIfAborted();
    // A long upload may have taken until after the server forgot the idempotency key.
    if (earlier && !mustLookUp && !isRepeatable(job, earlier)) continue;

    const attempt = await beginAttempt(job, part);
    try {
      return await send(job, part, attempt);
    } catch (error) {
      const fault = toFault(error, 'posting');
      const published = isRefusal(fault) && (await lookUpRefused(job, part, fault, earlier !== undefined));
      if (published) return published;
      // This attempt has published nothing. An earlier one stays unresolved.
      if (fault.kind !== 'unknown') await saveAttempt(job, part, earlier);
      context.signal.throwIfAborted();
      if (fault.kind === 'unknown' && !destination.find && !isRepeatable(job, attempt)) {
        throw new OutcomeUnknown(fault.message);
      }
      await backOff(fault, failures, job);
    }
  }
}
