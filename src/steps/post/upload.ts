import { existsSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Limits, UploadProgress, VideoFile } from '../../plugins/destinations/destination.js';
import { Fault } from '../../plugins/destinations/fault.js';
import type { Run } from '../archive/archive.js';
import type { ClipRecord, Delivery, Thread } from '../archive/record.js';
import { invoke, storable } from './call.js';
import type { Job } from './job.js';

type ClipJob = Job & { run: Run<ClipRecord> };

/** An upload this near its end is made again. */
const EXPIRY_MARGIN_MS = 60_000;

/** Chooses the file to send and uploads it, unless an upload is still good. It is safe to repeat. */
export async function prepareClip(
  job: ClipJob,
  thread: Thread,
  limits: () => Promise<Limits>,
): Promise<void> {
  const { delivery, context } = job;
  if (delivery.upload && !mayHaveExpired(delivery.upload, context.now().getTime())) return;
  const video = await chooseVideo(job, await limits());
  if (!isDeepStrictEqual(video, delivery.video)) delete delivery.uploading;
  delivery.video = video;
  await upload(job, clipOf(job, thread));
}

function mayHaveExpired({ uploadedAt, expiresAt }: NonNullable<Delivery['upload']>, now: number): boolean {
  if (expiresAt === undefined) return false;
  const clockWentBack = uploadedAt !== undefined && now < Date.parse(uploadedAt) - EXPIRY_MARGIN_MS;
  return clockWentBack || now > Date.parse(expiresAt) - EXPIRY_MARGIN_MS;
}

/** The file that was chosen. A run of dotscr 0.1 does not say, and sent the clip itself. */
export function clipOf({ run, delivery }: ClipJob, { altText, sensitive, warning }: Thread): VideoFile {
  const { file, ...video } = delivery.video ?? ownVideo(run);
  return { path: join(run.dir, file), ...video, altText, sensitive, warning };
}

async function chooseVideo({ run, outbox, context }: ClipJob, limits: Limits): Promise<Delivery['video']> {
  if (!existsSync(run.video)) await outbox.restoreClip?.(run);
  const own = ownVideo(run);
  if (own.bytes === 0)
    throw new Fault('refused', `the clip ${run.video} is gone, and has to be recorded again`);
  if (outbox.videoFor) {
    const { path, bytes, width, height } = await outbox.videoFor(run, limits, context);
    return { file: relative(run.dir, path), bytes, width, height };
  }
  const { duration } = run.record.recipe;
  if (own.bytes <= limits.bytes && duration <= limits.seconds) return own;
  throw new Fault(
    'refused',
    `the clip has ${own.bytes} bytes and lasts ${duration} s, and the limits are ${limits.bytes} bytes and ${limits.seconds} s`,
  );
}

function ownVideo({ dir, video, record }: Run<ClipRecord>): NonNullable<Delivery['video']> {
  const bytes = statSync(video, { throwIfNoEntry: false })?.size ?? 0;
  return { file: relative(dir, video), bytes, ...record.dimensions };
}

async function upload(job: Job, clip: VideoFile): Promise<void> {
  const { delivery, destination, context } = job;
  let unsaved: unknown;
  const progress: UploadProgress = {
    saved: delivery.uploading,
    async save(state) {
      delivery.uploading = state === undefined ? undefined : storable(state);
      await job.save().catch((error: unknown) => Promise.reject((unsaved = error)));
    },
  };
  const uploaded = await invoke(
    'uploading the clip',
    job,
    (call) => destination.upload?.(clip, call, progress),
    clip.bytes,
  ).catch((error: unknown) => Promise.reject(unsaved ?? error));
  delete delivery.uploading;
  if (!uploaded) return;
  const { media, expiresIn } = uploaded;
  const expiry = new Date(context.now().getTime() + (expiresIn || Infinity) * 1000);
  delivery.upload = {
    media: storable(media),
    uploadedAt: context.now().toISOString(),
    expiresAt: expiry.toJSON() ?? undefined,
  };
}
