import { existsSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { UploadProgress, VideoFile } from '../../../plugins/destinations/destination.js';
import { Fault } from '../../../plugins/destinations/fault.js';
import { isClip, type Run } from '../../archive/archive.js';
import type { ClipRecord, Delivery, Part } from '../../archive/run-record.js';
import { invoke, storable } from '../call.js';
import type { PostJob } from '../job.js';

type ClipJob = PostJob & { run: Run<ClipRecord> };

/** An upload that expires this soon is made again. */
const EXPIRY_MARGIN_MS = 60_000;

export function carriesClip(job: PostJob, part: Part): job is ClipJob {
  return isClip(job.run) && part === job.delivery.thread?.parts[0];
}

/**
 * Chooses the file that a message carries and uploads it, unless an earlier upload is still valid. It is safe
 * to repeat.
 */
export async function prepareClip(job: PostJob, part: Part): Promise<void> {
  if (!carriesClip(job, part)) return;
  const { run, delivery, context } = job;
  if (delivery.upload && !mayHaveExpired(delivery.upload, context.now().getTime())) return;
  const limits = await job.limits();
  if (!existsSync(run.video)) await job.restoreClip?.(run);
  if (originalVideo(run).bytes === 0)
    throw new Fault('refused', `the clip ${run.video} is gone, and has to be recorded again`);
  const { path, bytes, width, height } = await job.videoFor(run, limits, context);
  const video = { file: relative(run.dir, path), bytes, width, height };
  if (!isDeepStrictEqual(video, delivery.video)) delete delivery.uploading;
  delivery.video = video;
  await upload(job, clipOf(job));
}

function mayHaveExpired({ uploadedAt, expiresAt }: NonNullable<Delivery['upload']>, now: number): boolean {
  if (expiresAt === undefined) return false;
  const clockWentBack = uploadedAt !== undefined && now < Date.parse(uploadedAt) - EXPIRY_MARGIN_MS;
  return clockWentBack || now > Date.parse(expiresAt) - EXPIRY_MARGIN_MS;
}

/** The file that was chosen for a post. dotscr 0.1 stored no choice, and always sent the clip itself. */
export function clipOf({ run, delivery }: { run: Run<ClipRecord>; delivery: Delivery }): VideoFile {
  const { altText, sensitive, warning } = delivery.thread!;
  const { file, ...video } = delivery.video ?? originalVideo(run);
  const { poster } = run;
  return {
    path: join(run.dir, file),
    ...video,
    altText,
    sensitive,
    warning,
    ...(existsSync(poster) && { poster }),
  };
}

function originalVideo({ dir, video, record }: Run<ClipRecord>): NonNullable<Delivery['video']> {
  const bytes = statSync(video, { throwIfNoEntry: false })?.size ?? 0;
  return { file: relative(dir, video), bytes, ...record.dimensions };
}

async function upload(job: PostJob, clip: VideoFile): Promise<void> {
  const { delivery, destination, context } = job;
  let saveError: unknown;
  const progress: UploadProgress = {
    saved: delivery.uploading,
    async save(state) {
      delivery.uploading = state === undefined ? undefined : storable(state);
      await job.save().catch((error: unknown) => Promise.reject((saveError = error)));
    },
  };
  const uploaded = await invoke(
    'uploading the clip',
    job,
    (call) => destination.upload?.(clip, call, progress),
    clip.bytes,
  ).catch((error: unknown) => Promise.reject(saveError ?? error));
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
