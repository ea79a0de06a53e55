import { existsSync } from 'node:fs';
import type { Destination, Video } from '../plugins/destinations/destination.js';
import { isClip, type Run } from '../steps/archive/archive.js';
import { type Delivery, isBegun, type PostableRecord, type Thread } from '../steps/archive/run-record.js';
import type { Outbox } from '../steps/post/job.js';
import { compose } from '../steps/post/message/compose.js';
import { clipOf } from '../steps/post/message/upload.js';
import type { App } from './app.js';
import { existingVideoFor } from './encode.js';
import { destinationsFor } from './post.js';

/** What one destination got, or would get. */
export interface Preview {
  destination: string;
  /** Absent until the run has been queued there. */
  delivery?: Delivery;
  /** Absent if the destination is no longer set up, and nothing was composed for it. */
  thread?: Thread;
  /** Absent for a text, or if the file has yet to be made. */
  video?: Pick<Video, 'path' | 'bytes'>;
}

/** It contacts no server and writes nothing, so a post that is not composed yet is fitted to the default limits. */
export async function preview(run: Run<PostableRecord>, outbox: Outbox, app: App): Promise<Preview[]> {
  const { posts, replyTo } = run.record;
  const destinations = destinationsFor(outbox, replyTo);
  const names = new Set([
    ...posts.map(({ destination }) => destination),
    ...destinations.map(({ name }) => name),
  ]);
  const previews: Preview[] = [];
  app.extensions.startPreview();
  for (const name of names) {
    const delivery = posts.find(({ destination }) => destination === name);
    const destination = destinations.find((each) => each.name === name);
    // A post that has failed is composed again when it is retried, unless some of it may be published.
    const isFixed = delivery && (isBegun(delivery) || delivery.status === 'pending');
    const stored = isFixed ? delivery.thread : undefined;
    const thread = stored ?? (destination && (await composeFor(destination, run, outbox)));
    previews.push({
      destination: name,
      delivery,
      thread,
      video: await videoOf(run, delivery, destination, app),
    });
  }
  return previews;
}

function composeFor(destination: Destination, run: Run<PostableRecord>, outbox: Outbox): Promise<Thread> {
  const { hooks, config } = outbox;
  return compose({ run, destination, hooks, rules: config.post, limits: async () => destination.limits });
}

async function videoOf(
  run: Run,
  delivery: Delivery | undefined,
  destination: Destination | undefined,
  app: App,
): Promise<Preview['video']> {
  if (!isClip(run)) return undefined;
  if (delivery && isBegun(delivery)) return clipOf({ run, delivery });
  return destination && existsSync(run.video) ? existingVideoFor(run, destination.limits, app) : undefined;
}
