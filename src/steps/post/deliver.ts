import { statSync } from 'node:fs';
import type { Destination, Limits, Post, VideoFile } from '../../plugins/destinations/destination.js';
import { Fault } from '../../plugins/destinations/fault.js';
import { Failure, messageOf } from '../../system/errors.js';
import type { Run } from '../archive/archive.js';
import type { ClipRecord, Delivery, Part, TextRecord, Thread } from '../archive/record.js';
import { type CallContext, invoke, type Rules } from './call.js';
import { composeThread, draftPost } from './compose.js';
import { type Sending, sendPart } from './send-part.js';

/** One run at one destination. */
export interface Job {
  run: Run<ClipRecord | TextRecord>;
  delivery: Delivery;
  destination: Destination;
  rules: Rules;
  context: CallContext;
  filterPost?(post: Post): Post | Promise<Post>;
  save(): Promise<void>;
}

/** The owner's filter failed. The post waits until it works. */
export class FilterFailure extends Failure {}

/** An upload this near its end is made again. */
const EXPIRY_MARGIN_MS = 60_000;

/** Sends whatever is unsent of a run's thread, saving after each message. The last save is the caller's. */
export async function deliver(job: Job): Promise<void> {
  const { delivery, destination } = job;
  checkPrivacy(job);
  await invoke('logging in', job, (call) => destination.connect?.(call));
  const thread = (delivery.thread ??= await compose(job));
  for (const part of thread.parts.filter(({ sent }) => !sent)) {
    const sent = await sendRenewingUpload(job, sendingOf(job, thread, part));
    part.sent = { ref: sent?.ref ?? null, url: typeof sent?.url === 'string' ? sent.url : null };
    delete part.attempt;
    delete delivery.upload;
    if (part !== thread.parts.at(-1)) await job.save();
  }
}

function checkPrivacy({ run, destination }: Job): void {
  const visibility = run.record.replyTo?.visibility;
  if (destination.publicOnly && (visibility === 'private' || visibility === 'direct')) {
    throw new Fault('refused', 'it answers a private message, and every post there is public');
  }
}

async function compose(job: Job): Promise<Thread> {
  const { run, destination, filterPost } = job;
  const reported = await invoke('asking for the limits', job, (call) => destination.fetchLimits?.(call));
  const limits = mergeLimits(destination.limits, reported);
  checkClip(run, limits);
  const draft = draftPost(run.record, destination);
  if (!filterPost) return composeThread(draft, destination, limits);
  try {
    const post = await filterPost(draft);
    if (typeof post?.caption !== 'string') throw new Error('it returned no post');
    return composeThread({ ...post, replyTo: run.record.replyTo }, destination, limits);
  } catch (error) {
    throw new FilterFailure(`the filter before posting failed: ${messageOf(error)}`);
  }
}

export function mergeLimits(usual: Limits, reported: Partial<Limits> = {}): Limits {
  return { ...usual, ...Object.fromEntries(Object.entries(reported).filter(([, value]) => value > 0)) };
}

/** A clip that was encoded before this destination was set up may not fit it. */
function checkClip(run: Job['run'], limits: Limits): void {
  if (run.record.kind !== 'clip') return;
  const { duration } = run.record.recipe;
  const bytes = sizeOf(run);
  if (bytes > limits.bytes || duration > limits.seconds) {
    throw new Fault(
      'refused',
      `the clip has ${bytes} bytes and lasts ${duration} s, and the limits are ${limits.bytes} bytes and ${limits.seconds} s`,
    );
  }
}

async function sendRenewingUpload(job: Job, sending: Sending): ReturnType<typeof sendPart> {
  try {
    return await sendPart(sending);
  } catch (error) {
    if (!(error instanceof Fault && error.kind === 'expired' && job.delivery.upload)) throw error;
    delete job.delivery.upload;
    return sendPart(sending);
  }
}

function sendingOf(job: Job, thread: Thread, part: Part): Sending {
  const { run, delivery } = job;
  const { parts, altText, sensitive, warning } = thread;
  const previous = parts[parts.indexOf(part) - 1];
  const clip: VideoFile | undefined =
    !previous && run.record.kind === 'clip'
      ? { path: run.video, bytes: sizeOf(run), ...run.record.dimensions, altText, sensitive, warning }
      : undefined;
  return {
    ...job,
    part,
    prepare: async () => clip && upload(job, clip),
    content: () => ({
      text: part.text,
      sensitive,
      warning,
      replyTo: run.record.replyTo,
      clip,
      media: clip && delivery.upload?.media,
      thread: previous && { root: parts[0]?.sent?.ref ?? null, parent: previous.sent?.ref ?? null },
    }),
  };
}

async function upload(job: Job, clip: VideoFile): Promise<void> {
  const { delivery, destination, context } = job;
  const usableUntil = Date.parse(delivery.upload?.expiresAt ?? '') - EXPIRY_MARGIN_MS;
  if (delivery.upload && !(context.now().getTime() > usableUntil)) return;
  const uploaded = await invoke(
    'uploading the clip',
    job,
    (call) => destination.upload?.(clip, call),
    clip.bytes,
  );
  if (!uploaded) return;
  const { media, expiresIn } = uploaded;
  const expiresAt = expiresIn
    ? new Date(context.now().getTime() + expiresIn * 1000).toISOString()
    : undefined;
  delivery.upload = { media: media ?? null, expiresAt };
}

function sizeOf(run: Run): number {
  const size = statSync(run.video, { throwIfNoEntry: false })?.size;
  if (size) return size;
  throw new Fault('refused', `the clip ${run.video} is gone. "dotscr replay ${run.id}" records it again`);
}
