import type { Destination } from '../../../plugins/destinations/destination.js';
import { UsageError } from '../../../system/errors.js';
import type { Run } from '../../archive/archive.js';
import {
  type Delivery,
  isBegun,
  isInDoubt,
  isPartlyTakenDown,
  isUnfinished,
} from '../../archive/run-record.js';

// How the owner retries, confirms or drops a post. A post is "in doubt" when it may or may not have been published.

/**
 * Queues a run where it is not posted yet, or has been taken down. A post in doubt is looked up before
 * it is sent again. One that is only partly taken down is left alone, since sending it could double it.
 */
export function requeue({ record }: Run, names: string[], { evenDropped }: { evenDropped: boolean }): void {
  for (const destination of names) {
    const delivery = record.posts.find((post) => post.destination === destination);
    if (delivery) {
      if (isPartlyTakenDown(delivery)) continue;
      if (isUnfinished(delivery) || delivery.takenDown || (delivery.status === 'dropped' && evenDropped))
        reopen(delivery);
    } else if (!record.replyTo || record.replyTo.destination === destination) {
      record.posts.push({ destination, status: 'pending' });
    }
  }
}

/** The one post of a run whose outcome is in doubt, among these destinations. */
function findInDoubt(
  { id, record }: Run,
  destinations: Destination[],
  inDoubt: (post: Delivery) => boolean,
): Delivery {
  const names = destinations.map(({ name }) => name);
  const [delivery, ...others] = record.posts.filter(
    (post) => names.includes(post.destination) && inDoubt(post),
  );
  if (!delivery) throw new UsageError(`Run ${id} has no post in doubt at ${names.join(' or ')}.`);
  if (others.length > 0)
    throw new UsageError(`Run ${id} is in doubt at several destinations. Name one with --to.`);
  return delivery;
}

/** Records the owner's confirmation that the message in doubt exists, so that the rest of its thread can follow. */
export function markPosted(run: Run, destinations: Destination[], link: string | undefined): void {
  const delivery = findInDoubt(run, destinations, (post) => isInDoubt(post) && !post.takenDown);
  const destination = destinations.find(({ name }) => name === delivery.destination)!;
  const parts = delivery.thread?.parts ?? [];
  const part = parts.find(({ attempt }) => attempt);
  const parsed = link === undefined ? undefined : destination.parseLink?.(link);
  if (destination.parseLink && !parsed && (link !== undefined || part !== parts.at(-1))) {
    const found = link === undefined ? 'none, and a reply has to follow it' : `"${link}"`;
    throw new UsageError(`--posted: expected the link to the post on ${destination.name}, found ${found}.`);
  }
  if (part) {
    part.sent = parsed ?? { ref: null, url: link ?? null };
    delete part.attempt;
  }
  reopen(delivery);
}

/** Records the owner's confirmation that the message in doubt does not exist, or that they have deleted it by hand. */
export function markNotPosted(run: Run, destinations: Destination[]): void {
  const delivery = findInDoubt(run, destinations, (post) => isInDoubt(post) || isPartlyTakenDown(post));
  if (delivery.takenDown) forgetPost(delivery);
  for (const part of delivery.thread?.parts ?? []) delete part.attempt;
  reopen(delivery);
}

/** Gives up a run's unfinished posts, at one destination or all. */
export function drop({ id, record }: Run, only: string | undefined): void {
  const dropped = record.posts.filter((post) => isUnfinished(post) && (!only || post.destination === only));
  if (dropped.length === 0) throw new UsageError(`Run ${id} has no unfinished post to drop.`);
  for (const delivery of dropped) {
    delivery.status = 'dropped';
    delete delivery.uploading;
  }
}

/** Discards a post's texts, idempotency keys and uploads, so that the next attempt makes a new post. */
export function forgetPost(delivery: Delivery): void {
  for (const field of ['thread', 'video', 'uploading', 'upload'] as const) delete delivery[field];
}

function reopen(delivery: Delivery): void {
  // If nothing can have been published, start over, because the owner may have changed the account or a filter.
  if (!isBegun(delivery)) {
    delete delivery.thread;
    delete delivery.upload;
  }
  delete delivery.takenDown;
  delete delivery.strikes;
  delete delivery.notBefore;
  delivery.status = 'pending';
}

/** What went wrong with a post that waits for the owner, and the commands that resolve it. */
export function adviceFor(id: string, { destination, status, problem, thread, takenDown }: Delivery): string {
  const command = `dotscr post ${id} --to ${destination}`;
  if (takenDown) {
    const link = thread?.parts[0]?.sent?.url;
    return (
      `Some or all of run ${id} may still be on ${destination}${link ? `, at ${link}` : ''}: ${problem ?? 'deleting it was interrupted'}. ` +
      `Try "dotscr unpost ${id}" again, or delete it by hand. After that, "${command} --not-posted" would post it again.`
    );
  }
  const unsent = thread?.parts.findIndex(({ sent }) => !sent) ?? 0;
  const what = unsent > 0 ? `Reply ${unsent} of run ${id}` : `Run ${id}`;
  return status === 'unknown'
    ? `${what} may or may not be on ${destination}: ${problem}. Look at the account. If it is there, run ` +
        `"${command} --posted LINK"; if it is not, "${command} --not-posted".`
    : `${what} was not posted to ${destination}: ${problem}. "${command}" tries again; with --drop it gives up.`;
}
