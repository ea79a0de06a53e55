import { Archive } from '../steps/archive/archive.js';
import type { ReplyTo } from '../steps/archive/record.js';
import { UsageError } from '../system/errors.js';
import type { Host } from '../plugins/extensions/extensions.js';
import type { Destination } from '../plugins/destinations/destination.js';
import { configuredDestinations } from '../steps/post/destinations.js';
import type { Priorities } from '../steps/post/destination-queue.js';
import { type Drained, drainOutbox } from '../steps/post/outbox.js';

/** The archive, and the places to post to: the configured networks, then the extensions'. */
export interface Postroom {
  archive: Archive;
  destinations: Destination[];
}

export async function openPostroom({ config, context, destinations }: Host): Promise<Postroom> {
  return {
    archive: new Archive(config.paths.archive, context),
    destinations: [...(await configuredDestinations(config)), ...destinations],
  };
}

/** Drains the outbox, with the extensions filtering and being told. Call it within `archive.locked`. */
export async function drain(room: Postroom, host: Host, priorities: Priorities = {}): Promise<Drained> {
  const { config, context, hooks } = host;
  const troubles: string[] = [];
  const noted = (level: 'warn' | 'error') => (message: string) => {
    troubles.push(message);
    context.log[level](message);
  };
  const log = {
    debug: context.log.debug,
    info: context.log.info,
    warn: noted('warn'),
    error: noted('error'),
  };
  const drained = await drainOutbox(
    {
      ...room,
      config,
      context: { ...context, log },
      hooks: {
        filterPost: (post) => hooks.chain('post', post, undefined),
        async afterPost(posted) {
          await hooks.tell('posted', posted);
          await host.notify(
            'posted',
            `Posted run ${posted.run} to ${posted.destination}. ${posted.url ?? ''}`.trim(),
          );
        },
      },
    },
    priorities,
  );
  for (const message of troubles) await host.failed(message);
  return drained;
}

/** Queues a post with no clip, and sends it. */
export async function postText(
  post: { text: string; replyTo?: ReplyTo; key?: string },
  host: Host,
): Promise<void> {
  if (typeof post.text !== 'string' || post.text.trim() === '')
    throw new UsageError('A post needs some text.');
  const room = await openPostroom(host);
  const { archive } = room;
  const destinations = addressees(room, post.replyTo).map(({ name }) => name);
  if (destinations.length === 0) throw new UsageError('There is no destination to post to.');
  await archive.locked(async () => {
    const run =
      (post.key && archive.withKey(post.key)) || (await archive.storeText({ ...post, destinations }));
    await drain(room, host, { fresh: [run.id] });
  });
}

/** A reply goes only to where its message came from. */
export function addressees({ destinations }: Postroom, replyTo: ReplyTo | undefined): Destination[] {
  return destinations.filter(({ name }) => !replyTo || name === replyTo.destination);
}
