import { Fault, isRefusal } from '../../plugins/destinations/fault.js';
import { EXIT, explain, Failure, redact, UsageError } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import type { Run } from '../archive/archive.js';
import { type Delivery, isBegun, type Part, type PostableRecord } from '../archive/run-record.js';
import { invoke } from './call.js';
import { jobFor, type Outbox, type PostJob } from './job.js';
import { lookUp, OutcomeUnknown } from './message/attempt.js';
import { worstExitCode } from './outbox.js';
import { adviceFor, forgetPost } from './queue/resolve.js';

/**
 * Deletes a run's posts, at one destination or all, and returns the exit code. `takenDown` is saved first, so that
 * nothing more is sent, and a thread is discarded only once all of it is deleted. Deleting is safe to repeat, so
 * no progress is saved in between. Call it within `archive.locked`.
 */
export async function unpost(
  outbox: Outbox,
  run: Run<PostableRecord>,
  only: string | undefined,
): Promise<number> {
  const deliveries = run.record.posts.filter(
    ({ destination }) => only === undefined || sameName(destination, only),
  );
  if (deliveries.length === 0) throw new UsageError(whyNothingToDelete(run, only));
  for (const delivery of deliveries) {
    delivery.takenDown = true;
    if (delivery.status !== 'posted') delivery.status = 'dropped';
    delete delivery.problem;
  }
  await outbox.archive.save(run);
  return worstExitCode(deliveries.map((delivery) => takeDown(outbox, run, delivery)));
}

function whyNothingToDelete({ id, record }: Run, only: string | undefined): string {
  if (record.posts.length > 0) {
    const names = record.posts.map(({ destination }) => destination).join(', ');
    return `Run ${id} has no post at "${only}". It has one at: ${names}.`;
  }
  const advice = record.upcoming ? ` "dotscr upcoming remove ${id}" keeps it from going out.` : '';
  return `Run ${id} has not been posted.${advice}`;
}

async function takeDown(outbox: Outbox, run: Run<PostableRecord>, delivery: Delivery): Promise<number> {
  const { archive, config, context } = outbox;
  const destination = outbox.destinations.find(({ name }) => name === delivery.destination);
  try {
    if (isBegun(delivery)) {
      if (!destination) throw new Failure('that destination is not set up any more');
      await deleteThread(jobFor(outbox, run, delivery, destination));
    }
  } catch (error) {
    context.signal.throwIfAborted();
    delivery.problem = redact(explain(error), config.secrets).replace(/\.$/, '');
    context.log.error(adviceFor(run.id, delivery));
    await archive.save(run);
    return error instanceof Fault && error.retryable ? EXIT.tryLater : EXIT.failed;
  }
  delivery.status = 'dropped';
  forgetPost(delivery);
  await archive.save(run);
  return EXIT.done;
}

/** Deletes from the last message to the first. If the server refuses to delete a reply, the clip is still deleted. */
async function deleteThread(job: PostJob): Promise<void> {
  const { delivery, destination } = job;
  if (!destination.delete) throw new Failure('that destination cannot delete posts');
  await invoke('logging in', job, (call) => destination.connect?.(call));
  let refusal: unknown;
  for (const part of delivery.thread!.parts.toReversed()) {
    await deleteMessage(job, part).catch((error: unknown) => {
      if (!(error instanceof OutcomeUnknown || isRefusal(error))) throw error;
      refusal = error;
    });
  }
  if (refusal) throw refusal;
}

async function deleteMessage(job: PostJob, part: Part): Promise<void> {
  const sent = part.sent ?? (part.attempt && (await lookUp(job, part, part.attempt)));
  if (sent) await invoke('deleting the post', job, (call) => job.destination.delete?.(sent, call));
}
