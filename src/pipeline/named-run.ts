import { isClip, type Run } from '../steps/archive/archive.js';
import type { ClipRecord, PostableRecord } from '../steps/archive/record.js';
import type { Outbox } from '../steps/post/job.js';
import { UsageError } from '../system/errors.js';
import type { App } from './app.js';
import { openOutbox } from './post.js';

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

/** For what the owner can do only with a clip. */
export function asClip(run: Run): Run<ClipRecord> {
  if (isClip(run)) return run;
  const { id, record } = run;
  const why = record.kind === 'rejected' ? `it was rejected (${record.reason.message})` : 'it is a text';
  throw new UsageError(`Run ${id} has no clip: ${why}.`);
}

/** For what the owner can do with a clip or a text. */
export function asPostable(run: Run): Run<PostableRecord> {
  return run.record.kind === 'text' ? { ...run, record: run.record } : asClip(run);
}
