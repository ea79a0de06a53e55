import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import { messageOf } from '../../../system/errors.js';
import { ageOf, DAY_MS, WEEK_MS } from '../../../system/time.js';
import { readIfIntact, writeVersioned } from '../../../system/versioned-file.js';
import type { Run } from '../../archive/archive.js';
import { dateOf, type Delivery, isInDoubt, isUnfinished } from '../../archive/run-record.js';
import type { Outbox } from '../job.js';
import { readState } from './destination-state.js';

/** `said` holds when each reminder was last logged, in Unix milliseconds. */
const format = v.object({ version: v.literal(1), said: v.record(v.string(), v.number()) });

/** How many of the newest runs are read to see whether a destination has taken one. */
const MAX_RUNS_READ = 100;

interface Waiting {
  run: Run;
  delivery: Delivery;
}

/** Reports once a week what is still stuck: each damaged run, and each destination with a post over a week old. */
export async function remind(outbox: Outbox, runs: Run[]): Promise<void> {
  const { archive, context } = outbox;
  const now = context.now();
  const before = readIfIntact(archive.layout.reminders, format)?.said ?? {};
  const said: Record<string, number> = {};
  const isDue = (topic: string, since: number): boolean => {
    const due = ageOf(since, now) >= WEEK_MS && ageOf(before[topic] ?? 0, now) >= WEEK_MS;
    if (due || before[topic]) said[topic] = due ? now.getTime() : before[topic]!;
    return due;
  };

  for (const [id, message] of archive.damaged) if (isDue(`run ${id}`, 0)) context.log.warn(message);
  const all = runs.flatMap((run) =>
    run.record.posts.filter(isUnfinished).map((delivery) => ({ run, delivery })),
  );
  for (const name of new Set(all.map(({ delivery }) => delivery.destination))) {
    const waiting = all.filter(({ delivery }) => delivery.destination === name);
    if (isDue(`destination ${name}`, Date.parse(dateOf(waiting[0]!.run.record))))
      await remindOf(outbox, name, waiting);
  }
  if (isDeepStrictEqual(said, before)) return;
  await writeVersioned(archive.layout.reminders, { version: 1, said }).catch((error) =>
    context.log.info(`Cannot save the reminders: ${messageOf(error)}`),
  );
}

/**
 * If the destination is down, this also cuts its queue to `queue_limit`, so that one warning names every
 * dropped run.
 */
async function remindOf(outbox: Outbox, name: string, waiting: Waiting[]): Promise<void> {
  const { archive, config, context, destinations } = outbox;
  const isSetUp = destinations.some((destination) => destination.name === name);
  const pending = waiting.filter(({ delivery }) => delivery.status === 'pending');
  const excess = !isSetUp || isDown(outbox, name) ? pending.slice(0, -config.post.queue_limit) : [];
  const problem = waiting.findLast(({ delivery }) => delivery.problem)?.delivery.problem;
  context.log.warn(
    [
      `Posts to ${name} have been unfinished since ${dateOf(waiting[0]!.run.record).slice(0, 10)}:`,
      `${pending.length} queued, ${waiting.length - pending.length} failed or in doubt.`,
      isSetUp ? problem && `The latest error: ${problem}.` : `There is no destination "${name}" any more.`,
      '"dotscr history --pending" says what to do.',
      excess.length > 0 &&
        `The queue is longer than [post] queue_limit, so these runs are given up there: ${excess.map(({ run }) => run.id).join(', ')}.`,
    ]
      .filter(Boolean)
      .join(' '),
  );
  for (const { run, delivery } of excess) {
    delivery.status = isInDoubt(delivery) ? 'unknown' : 'dropped';
    delivery.problem = `more than ${config.post.queue_limit} posts were waiting for ${name}`;
    await archive.save(run).catch((error) => context.log.warn(messageOf(error)));
  }
}

/** An error alone is not enough, since one bad post can fail while the backlog of an outage is going out. */
function isDown(outbox: Outbox, name: string): boolean {
  if (readState(outbox, name).reportedErrors.length === 0) return false;
  return ![...outbox.archive.newestFirst(MAX_RUNS_READ)].some(
    ({ record }) =>
      ageOf(dateOf(record), outbox.context.now()) < DAY_MS &&
      record.posts.some(({ destination, status }) => destination === name && status === 'posted'),
  );
}

/** Logs how many posts need the owner, because no drain will finish them. */
export function logStuckPosts({ destinations, context }: Outbox, runs: Run[]): void {
  const stuck = runs
    .flatMap(({ record }) => record.posts.filter(isUnfinished))
    .filter(
      ({ status, destination }) =>
        status !== 'pending' || !destinations.some(({ name }) => name === destination),
    );
  if (stuck.length === 0) return;
  context.log.info(
    `Posts that failed, are in doubt or wait for a destination that is not set up: ${stuck.length}. ` +
      '"dotscr history --pending" lists them.',
  );
}
