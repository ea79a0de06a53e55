import { isReady, type Run, timeOf } from '../steps/archive/archive.js';
import { type ClipRecord, descriptionOf, isBegun, isUnfinished } from '../steps/archive/run-record.js';
import { applyEdit } from '../steps/post/edit.js';
import type { Outbox } from '../steps/post/job.js';
import { requeue } from '../steps/post/queue/resolve.js';
import { messageOf, UsageError } from '../system/errors.js';
import type { App } from './app.js';
import { asClip, withRun } from './named-run.js';
import { drain, openOutbox, restorePruned } from './post.js';
import type { RunJob } from './request.js';

/**
 * Queues the next upcoming clip, if one is ready and there is somewhere to post it. Call it within
 * `archive.locked`.
 */
export async function takeUpcoming({ outbox, ownTexts, app }: RunJob): Promise<Run<ClipRecord> | undefined> {
  const [next] = outbox.destinations.length > 0 ? outbox.archive.upcoming() : [];
  if (!next || !isReady(next, app.context.now())) return undefined;
  if (ownTexts) applyEdit(next.record, ownTexts, outbox.destinations);
  await queueUpcoming(next, outbox);
  return next;
}

/** Posts every upcoming clip whose time has come. */
export async function postTimed(app: App): Promise<void> {
  const outbox = await openOutbox(app);
  await outbox.archive.locked(async () => {
    const due = outbox.archive.upcoming().filter((clip) => timeOf(clip) && isReady(clip, app.context.now()));
    for (const clip of due) await queueUpcoming(clip, outbox);
    await drain(outbox, app, { fresh: due.map(({ id }) => id) });
  });
}

/**
 * A single save removes the `upcoming` mark and queues the posts, so after a kill the clip is either
 * upcoming or queued, and is posted once.
 */
async function queueUpcoming(clip: Run<ClipRecord>, { archive, destinations }: Outbox): Promise<void> {
  const names = destinations.map(({ name }) => name);
  archive.endUpcoming(clip);
  requeue(clip, names, { evenDropped: true });
  await archive.save(clip);
}

/**
 * Makes an archived clip upcoming, after the others that the owner added or at a set time. It moves one that
 * already is.
 */
export async function addUpcoming(name: string, at: Date | undefined, app: App): Promise<void> {
  const added = await withRun(name, app, async (run, outbox) => {
    const clip = asClip(run);
    const { id, record } = clip;
    if (record.replyTo) throw new UsageError(`Run ${id} answers someone, so it cannot be lined up.`);
    const posted = record.posts.find((delivery) => isBegun(delivery) || delivery.status === 'pending');
    if (posted) {
      throw new UsageError(
        `Run ${id} is ${posted.status === 'pending' ? 'queued for' : 'on'} ${posted.destination} already. ` +
          `To line it up again, first take it down with "dotscr unpost ${id}".`,
      );
    }
    await restorePruned(clip, { exactly: false }, app);
    const isNew = !record.upcoming;
    const positions = outbox.archive.upcoming().map((other) => other.record.upcoming?.position ?? 0);
    record.upcoming = { position: Math.max(0, ...positions) + 1, at: at?.toISOString() };
    // A failed post is dropped so that the owner is not reminded of it. It is queued again at the clip's turn.
    for (const delivery of record.posts.filter(isUnfinished)) delivery.status = 'dropped';
    await outbox.archive.save(clip);
    // Refresh the index, so that it is saved. A running daemon watches that file for new timed clips.
    outbox.archive.index.current();
    await prepareCopies(clip, outbox);
    return isNew ? clip : undefined;
  });
  if (added) await announce(added, app);
}

/** The clip stays in the archive, as one that was never queued. */
export function removeUpcoming(name: string, app: App): Promise<void> {
  return withRun(name, app, async (run, { archive }) => {
    if (!run.record.upcoming)
      throw new UsageError(`Run ${run.id} is not upcoming. "dotscr upcoming" lists the clips that are.`);
    delete run.record.upcoming;
    await archive.save(run);
  });
}

/** Logs a new upcoming clip, and notifies the extensions. */
export async function announce({ id, record, video }: Run<ClipRecord>, app: App): Promise<void> {
  const { caption } = descriptionOf(record);
  app.context.log.info(`Run ${id} is upcoming.`);
  await app.extensions.notify('upcoming', `Run ${id} is upcoming. Its clip is ${video}\n${caption}`);
}

/**
 * Encodes the copies that destinations will need, so that posting is quick. It contacts no server, so it
 * skips the destinations whose limits have to be fetched. Call it within `archive.locked`.
 */
export async function prepareCopies(clip: Run<ClipRecord>, outbox: Outbox): Promise<void> {
  const { destinations, context } = outbox;
  for (const { name, limits } of destinations.filter(({ fetchLimits }) => !fetchLimits)) {
    await outbox.videoFor(clip, limits, context).catch((error: unknown) => {
      context.signal.throwIfAborted();
      context.log.info(`The copy for ${name} is left until the clip is posted: ${messageOf(error)}`);
    });
  }
}
