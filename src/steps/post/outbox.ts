import type { PostSummary } from '../../plugins/destinations/destination.js';
import { EXIT } from '../../system/errors.js';
import type { Run } from '../archive/archive.js';
import { postsOf } from '../archive/record.js';
import { DestinationQueue } from './destination-queue.js';
import type { Outbox, Priorities } from './job.js';
import { remind } from './reminders.js';

export interface Drained {
  /** By id, each run that was unfinished when the drain began. */
  posts: Map<string, PostSummary[]>;
  /** 1 for trouble that was reported just now, else 75 if a post is still queued. It has all been logged. */
  exitCode: number;
}

/** Sends what is queued, to all destinations side by side. Call it within `archive.locked`. */
export async function drainOutbox(outbox: Outbox, priorities: Priorities = {}): Promise<Drained> {
  const { asked, only } = priorities;
  const runs = outbox.archive.unfinished('debug').filter(({ id }) => asked === undefined || id === asked);
  noteStranded(outbox, runs);
  const queues = outbox.destinations
    .filter(({ name }) => only === undefined || name === only)
    .map((destination) => new DestinationQueue(outbox, destination, priorities));
  // The lock must outlast every queue, so one that throws waits for the others.
  const results = await Promise.allSettled(queues.map((queue) => queue.drain(runs)));
  if (asked === undefined && !outbox.context.signal.aborted) await remind(outbox, runs);
  const codes = results.map((result) => {
    if (result.status === 'rejected') throw result.reason;
    return result.value;
  });
  return {
    posts: new Map(runs.map(({ id, record }) => [id, postsOf(record)])),
    exitCode: [EXIT.failed, EXIT.tryLater].find((code) => codes.includes(code)) ?? EXIT.done,
  };
}

/** Reminds the owner of the posts that no drain will finish. */
function noteStranded({ destinations, context }: Outbox, runs: Run[]): void {
  const stranded = runs
    .flatMap(({ record }) => record.posts)
    .filter(({ status, destination }) =>
      status === 'pending'
        ? !destinations.some(({ name }) => name === destination)
        : status === 'failed' || status === 'unknown',
    );
  if (stranded.length === 0) return;
  context.log.info(
    `Posts that failed, are in doubt or wait for a destination that is not set up: ${stranded.length}. ` +
      '"dotscr history --pending" lists them.',
  );
}
