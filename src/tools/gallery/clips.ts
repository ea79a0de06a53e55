import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { PostSummary } from '../../plugins/destinations/destination.js';
import type { Archive } from '../../steps/archive/archive.js';
import { RUN_FILES } from '../../steps/archive/layout.js';
import {
  type ClipRecord,
  dateOf,
  descriptionOf,
  isTakenDown,
  postsOf,
  type RunRecord,
} from '../../steps/archive/run-record.js';
import { interruptible, type MediaFile } from './files.js';
import { type GalleryClip, unitNameOf } from './site.js';

export interface ClipFilter {
  limit?: number;
  postedOnly?: boolean;
}

type Exclusion = 'rejected' | 'text' | 'private' | 'upcoming' | 'takenDown' | 'unposted' | 'damaged';
export type LeftOut = Record<Exclusion, number>;

export interface Selection {
  clips: GalleryClip[];
  leftOut: LeftOut;
}

const NONE_LEFT_OUT: LeftOut = {
  rejected: 0,
  text: 0,
  private: 0,
  upcoming: 0,
  takenDown: 0,
  unposted: 0,
  damaged: 0,
};

/** The clips to publish, oldest first. */
export async function findClips(
  archive: Archive,
  { limit, postedOnly }: ClipFilter,
  signal: AbortSignal,
): Promise<Selection> {
  const clips: GalleryClip[] = [];
  const leftOut = { ...NONE_LEFT_OUT };
  for await (const id of interruptible(archive.ids().reverse(), signal)) {
    const record = publishable(archive.readOrSkip(id)?.record);
    if (typeof record === 'string') leftOut[record]++;
    else if (postedOnly && !isPosted(record)) leftOut.unposted++;
    else {
      clips.push(galleryClip(record, archive));
      if (clips.length === limit) break;
    }
  }
  return { clips: clips.reverse(), leftOut };
}

/** The upcoming clips, in the order in which they go out. */
export function findUpcoming(archive: Archive): Selection {
  const clips = archive.upcoming().map(({ record }) => galleryClip(record, archive));
  return { clips, leftOut: { ...NONE_LEFT_OUT, damaged: archive.damaged.size } };
}

function galleryClip(record: ClipRecord, { layout }: Archive): GalleryClip {
  const { id, recipe, upcoming } = record;
  const media = (name: string): MediaFile | undefined => mediaAt(join(layout.run(id), name));
  return {
    id,
    recipe,
    upcoming,
    packageName: unitNameOf(record),
    date: dateOf(record),
    description: descriptionOf(record),
    posts: remainingPosts(record),
    poster: media(RUN_FILES.poster),
    video: media(RUN_FILES.video),
  };
}

function remainingPosts(record: ClipRecord): PostSummary[] {
  return postsOf({ ...record, posts: record.posts.filter(({ takenDown }) => !takenDown) });
}

function isPosted(record: ClipRecord): boolean {
  return remainingPosts(record).some(({ status, url }) => status === 'posted' || url !== null);
}

/** Decides what may be published. A reply to an unlisted request is left out too, since the gallery would list it. */
function publishable(record: RunRecord | undefined): ClipRecord | Exclusion {
  if (!record) return 'damaged';
  if (record.replyTo && record.replyTo.visibility !== 'public') return 'private';
  if (record.kind !== 'clip') return record.kind;
  if (record.upcoming) return 'upcoming';
  return isTakenDown(record) ? 'takenDown' : record;
}

function mediaAt(source: string): MediaFile | undefined {
  const file = statSync(source, { throwIfNoEntry: false });
  return file?.isFile() && file.size > 0 ? { source, bytes: file.size } : undefined;
}
