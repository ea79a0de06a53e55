import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { PostSummary } from '../../plugins/destinations/destination.js';
import type { Archive } from '../../steps/archive/archive.js';
import { RUN_FILES } from '../../steps/archive/layout.js';
import { type ClipRecord, postsOf, type RunRecord } from '../../steps/archive/record.js';
import { interruptible, type MediaFile } from './files.js';

/** What the pages show of a run. */
export interface GalleryClip extends Pick<ClipRecord, 'id' | 'recipe' | 'description'> {
  posts: PostSummary[];
  poster: MediaFile | undefined;
  video: MediaFile | undefined;
}

export interface ClipFilter {
  limit?: number;
  postedOnly?: boolean;
}

type Exclusion = 'rejected' | 'text' | 'private' | 'unposted' | 'damaged';
export type LeftOut = Record<Exclusion, number>;

/** The clips to show, oldest first. */
export async function findClips(
  archive: Archive,
  { limit, postedOnly }: ClipFilter,
  signal: AbortSignal,
): Promise<{ clips: GalleryClip[]; leftOut: LeftOut }> {
  const clips: GalleryClip[] = [];
  const leftOut = { rejected: 0, text: 0, private: 0, unposted: 0, damaged: 0 };
  for await (const id of interruptible(archive.ids().reverse(), signal)) {
    const record = publishable(archive.readOrSkip(id)?.record);
    if (typeof record === 'string') leftOut[record]++;
    else if (postedOnly && !isPosted(record)) leftOut.unposted++;
    else if (clips.push(galleryClip(record, archive)) === limit) break;
  }
  return { clips: clips.reverse(), leftOut };
}

function galleryClip(record: ClipRecord, { layout }: Archive): GalleryClip {
  const { id, recipe, description } = record;
  const media = (name: string): MediaFile | undefined => mediaAt(join(layout.run(id), name));
  return {
    id,
    recipe,
    description,
    posts: postsOf(record),
    poster: media(RUN_FILES.poster),
    video: media(RUN_FILES.video),
  };
}

function isPosted(record: ClipRecord): boolean {
  return postsOf(record).some(({ status, url }) => status === 'posted' || url !== null);
}

/** Decides what may be published. A reply to an unlisted request is left out too, since the gallery would list it. */
function publishable(record: RunRecord | undefined): ClipRecord | Exclusion {
  if (!record) return 'damaged';
  if (record.replyTo && record.replyTo.visibility !== 'public') return 'private';
  return record.kind === 'clip' ? record : record.kind;
}

function mediaAt(source: string): MediaFile | undefined {
  const file = statSync(source, { throwIfNoEntry: false });
  return file?.isFile() && file.size > 0 ? { source, bytes: file.size } : undefined;
}
