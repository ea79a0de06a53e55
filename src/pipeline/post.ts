import type { Destination, ReplyTo } from '../plugins/destinations/destination.js';
import type { Services } from '../plugins/extensions/extensions.js';
import type { RunResult } from '../plugins/extensions/run-request.js';
import { type Addressing, Archive, type Run } from '../steps/archive/archive.js';
import { type ClipRecord, postsOf } from '../steps/archive/record.js';
import type { Outbox, Priorities } from '../steps/post/destination-queue.js';
import { configuredDestinations } from '../steps/post/destinations.js';
import { type Drained, drainOutbox } from '../steps/post/outbox.js';
import { loggerFrom } from '../system/context.js';
import { EXIT, UsageError } from '../system/errors.js';
import type { App } from './app.js';
import { clipFacts } from './request.js';

export interface Outcome {
  result: RunResult;
  /** Not 0 if a post failed or is still queued. The reason has been logged. */
  exitCode: number;
}

/** Posts a clip with whatever else is queued, unless the run posts nowhere. Call it within `archive.locked`. */
export async function post(
  { id, record, video }: Run<ClipRecord>,
  { outbox, addressing }: { outbox: Outbox; addressing: Addressing },
  app: App,
): Promise<Outcome> {
  const drained = addressing.destinations.length > 0 ? await drain(outbox, app, { fresh: [id] }) : undefined;
  const posts = drained?.posts.get(id) ?? postsOf(record);
  return { result: { id, ...clipFacts(record), video, posts }, exitCode: drained?.exitCode ?? EXIT.done };
}

/** The archive and the places to post to: the configured networks, then the extensions'. */
export async function openOutbox({ config, context, extensions }: App): Promise<Outbox> {
  return {
    archive: new Archive(config.paths.archive, context),
    destinations: [...(await configuredDestinations(config)), ...extensions.destinations],
    config,
    context,
    hooks: {
      filterPost: (post) => extensions.hooks.chain('post', post, undefined),
      async afterPost(posted) {
        const { run, destination, url } = posted;
        await extensions.hooks.tell('posted', posted);
        await extensions.notify('posted', `Posted run ${run} to ${destination}. ${url ?? ''}`.trim());
      },
    },
  };
}

/** Drains the outbox, and then tells the extensions of each trouble. Call it within `archive.locked`. */
export async function drain(
  outbox: Outbox,
  { context, extensions }: App,
  priorities: Priorities = {},
): Promise<Drained> {
  const troubles: string[] = [];
  outbox.drained = true;
  const log = loggerFrom((level, message) => {
    if (level === 'warn' || level === 'error') troubles.push(message);
    context.log[level](message);
  });
  const drained = await drainOutbox({ ...outbox, context: { ...context, log } }, priorities);
  for (const message of troubles) await extensions.failed(message);
  return drained;
}

/** Queues a post with no clip, and sends it. */
export async function postText(post: Parameters<Services['postText']>[0], app: App): Promise<void> {
  if (typeof post.text !== 'string' || post.text.trim() === '')
    throw new UsageError('A post needs some text.');
  const outbox = await openOutbox(app);
  const { archive } = outbox;
  const destinations = addressees(outbox, post.replyTo).map(({ name }) => name);
  if (destinations.length === 0) throw new UsageError('There is no destination to post to.');
  await archive.locked(async () => {
    const run =
      (post.key && archive.withKey(post.key)) || (await archive.storeText({ ...post, destinations }));
    await drain(outbox, app, { fresh: [run.id] });
  });
}

/** A reply goes only to where its message came from. */
export function addressees({ destinations }: Outbox, replyTo: ReplyTo | undefined): Destination[] {
  return destinations.filter(({ name }) => !replyTo || name === replyTo.destination);
}
