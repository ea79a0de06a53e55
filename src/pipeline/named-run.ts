import type { Destination, PostSummary } from '../plugins/destinations/destination.js';
import { isClip, type Run } from '../steps/archive/archive.js';
import {
  type ClipRecord,
  isPartlyTakenDown,
  type PostableRecord,
  postsOf,
} from '../steps/archive/run-record.js';
import { needsClip, type Outbox } from '../steps/post/job.js';
import { adviceFor, markNotPosted, markPosted, requeue } from '../steps/post/queue/resolve.js';
import { EXIT, Failure, UsageError } from '../system/errors.js';
import { findByName } from '../system/names.js';
import type { App } from './app.js';
import { drain, openOutbox, restorePruned } from './post.js';

// Shared by the commands that take the name of an archived run, such as `post`, `edit` and `unpost`.

/**
 * Does `work` on a run within the archive's lock, for which it waits as `dotscr run` does. The name is looked up
 * first, since `last` and `next` may mean another run after the wait.
 */
export async function withRun<T>(
  name: string,
  app: App,
  work: (run: Run, outbox: Outbox) => Promise<T>,
): Promise<T> {
  const outbox = await openOutbox(app);
  const { archive } = outbox;
  const { id } = archive.find(name);
  const notice = 'Waiting for another dotscr, which is using the archive.';
  const wait = { ...app.context, seconds: app.config.post.lock_wait, notice };
  return archive.locked(() => work(archive.find(id), outbox), wait);
}

/** Throws a usage error unless the run is a clip. */
export function asClip(run: Run): Run<ClipRecord> {
  if (isClip(run)) return run;
  const { id, record } = run;
  const why = record.kind === 'rejected' ? `it was rejected (${record.reason.message})` : 'it is a text';
  throw new UsageError(`Run ${id} has no clip: ${why}.`);
}

/** Throws a usage error unless the run is a clip or a text. */
export function asPostable(run: Run): Run<PostableRecord> {
  return run.record.kind === 'text' ? { ...run, record: run.record } : asClip(run);
}

/** The one destination that the owner has named, or else all of them. Throws if there is none. */
export function chooseDestinations(
  { destinations }: Outbox,
  to: string | undefined,
  app: App,
): Destination[] {
  if (destinations.length === 0) {
    throw new UsageError(
      `There is nowhere to post to. Add an [x], [bluesky] or [mastodon] section to ${app.config.file}.`,
    );
  }
  return to === undefined ? destinations : [findByName(destinations, ({ name }) => name, to, 'destination')];
}

/** Where to post an archived run, and what the owner says about a post whose outcome is unknown. */
export interface PostRunOptions {
  to?: string;
  /** It was published, at this link if one is given. */
  posted?: string | true;
  notPosted?: boolean;
}

/** Posts one archived run now, wherever it is not posted yet. */
export async function postRun(
  name: string,
  { to, posted, notPosted }: PostRunOptions,
  app: App,
): Promise<{ id: string; posts: PostSummary[]; exitCode: number }> {
  const outbox = await openOutbox(app);
  const { archive } = outbox;
  const destinations = chooseDestinations(outbox, to, app);
  const names = destinations.map(({ name }) => name);
  return archive.locked(async () => {
    const run = archive.find(name);
    const { id, record } = run;
    if (notPosted) {
      markNotPosted(run, destinations);
    } else if (posted) {
      markPosted(run, destinations, posted === true ? undefined : posted);
    } else {
      const allDropped = record.posts.every(({ status }) => status === 'dropped');
      requeue(run, names, { evenDropped: allDropped || to !== undefined });
      await makePostable(run, names, app);
    }
    if (record.upcoming) archive.endUpcoming(run);
    await archive.save(run);
    const { posts, exitCode } = await drain({ ...outbox, destinations }, app, { asked: id });
    const leftOut = record.posts.filter(
      (post) => names.includes(post.destination) && isPartlyTakenDown(post),
    );
    for (const delivery of leftOut) app.context.log.error(adviceFor(id, delivery));
    return {
      id,
      posts: posts.get(id) ?? postsOf(record),
      exitCode: leftOut.length > 0 ? EXIT.failed : exitCode,
    };
  });
}

async function makePostable(run: Run, names: string[], app: App): Promise<void> {
  const { id, record } = run;
  if (record.kind === 'rejected') {
    throw new Failure(`Run ${id} has no clip to post: it was rejected (${record.reason.message}).`);
  }
  const queued = record.posts.filter(
    ({ status, destination }) => status === 'pending' && names.includes(destination),
  );
  if (isClip(run) && queued.some((delivery) => needsClip({ run, delivery })))
    await restorePruned(run, { exactly: false }, app);
}
