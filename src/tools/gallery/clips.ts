import { type Stats, statSync } from 'node:fs';
import type { Archive } from '../../steps/archive/archive.js';
import { RUN_FILES } from '../../steps/archive/layout.js';
import { type ClipRecord, postsOf, type RunRecord } from '../../steps/archive/record.js';
import { ArchiveChanged, interruptible, type MediaFile, shortHash } from './files.js';
import type { CachedRun } from './site-folder.js';

export interface GalleryClip {
  id: string;
  /** Changes with the record, and when the poster or the video is added or removed. */
  cacheKey: string;
  unit: string;
  posted: boolean;
  poster: MediaFile | undefined;
  video: MediaFile | undefined;
  /** Reads `run.json`, which is needed only for a page that must be written. */
  record(): ClipRecord;
}

export interface ClipFilter {
  limit?: number;
  postedOnly?: boolean;
}

type Exclusion = 'rejected' | 'text' | 'private' | 'unposted' | 'damaged';
export type LeftOut = Record<Exclusion, number>;

/** The clips to show, oldest first. A record is read only if it has changed since it was cached. */
export async function findClips(
  archive: Archive,
  cache: Map<string, CachedRun>,
  { limit, postedOnly }: ClipFilter,
  signal: AbortSignal,
): Promise<{ clips: GalleryClip[]; leftOut: LeftOut }> {
  const clips: GalleryClip[] = [];
  const leftOut = { rejected: 0, text: 0, private: 0, unposted: 0, damaged: 0 };
  for await (const id of interruptible(archive.ids().reverse(), signal)) {
    const clip = readClip(archive, id, cache.get(id));
    if (typeof clip === 'string') leftOut[clip]++;
    else if (postedOnly && !clip.posted) leftOut.unposted++;
    else if (clips.push(clip) === limit) break;
  }
  return { clips: clips.reverse(), leftOut };
}

function readClip(archive: Archive, id: string, cached: CachedRun | undefined): GalleryClip | Exclusion {
  const dir = `${archive.layout.root}/${id}`;
  const [poster, video] = [mediaAt(`${dir}/${RUN_FILES.poster}`), mediaAt(`${dir}/${RUN_FILES.video}`)];
  const file = statOf(`${dir}/${RUN_FILES.record}`);
  const cacheKey = shortHash([file?.ino, file?.ctimeMs, file?.size, poster?.bytes, video?.bytes].join());
  let found: ClipRecord | Exclusion | undefined;
  const read = (): ClipRecord | Exclusion => (found ??= publishable(archive.readOrSkip(id, 'info')?.record));
  const record = (): ClipRecord => {
    const content = read();
    if (typeof content === 'string') throw new ArchiveChanged(dir);
    return content;
  };
  if (cached?.[0] === cacheKey)
    return { id, cacheKey, unit: cached[1], posted: cached[2], poster, video, record };

  const content = read();
  if (typeof content === 'string') return content;
  const posted = postsOf(content).some(({ status, url }) => status === 'posted' || url !== null);
  return { id, cacheKey, unit: content.recipe.unit, posted, poster, video, record };
}

/** Decides what may be published. A reply to an unlisted request is left out too, since the gallery would list it. */
function publishable(record: RunRecord | undefined): ClipRecord | Exclusion {
  if (!record) return 'damaged';
  if (record.replyTo && record.replyTo.visibility !== 'public') return 'private';
  return record.kind === 'clip' ? record : record.kind;
}

function mediaAt(source: string): MediaFile | undefined {
  const file = statOf(source);
  return file?.isFile() && file.size > 0 ? { source, bytes: file.size } : undefined;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    // The run's folder cannot be entered, which reading its record will report.
    return undefined;
  }
}
