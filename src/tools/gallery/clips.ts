import { type Stats, statSync } from 'node:fs';
import type { Archive } from '../../steps/archive/archive.js';
import { idsIn, RUN_FILES } from '../../steps/archive/layout.js';
import { type ClipRecord, postsOf, type RunRecord } from '../../steps/archive/record.js';
import { TryLater } from '../../system/errors.js';
import type { KnownRun } from './manifest.js';
import { paced } from './pace.js';
import { stampOf } from './stamp.js';

/** A run that the site shows. */
export interface ShownClip {
  id: string;
  /** Changes whenever the record does, or one of its files comes or goes. */
  stamp: string;
  unit: string;
  posted: boolean;
  poster: Media | undefined;
  video: Media | undefined;
  /** Reads `run.json`, which is needed only for a page that must be written. */
  record(): ClipRecord;
}

export interface Media {
  source: string;
  bytes: number;
}

export interface Selection {
  limit?: number;
  postedOnly?: boolean;
}

type Reason = 'rejected' | 'text' | 'private' | 'unposted' | 'damaged';
export type LeftOut = Record<Reason, number>;

export class ArchiveChanged extends TryLater {
  constructor(path: string) {
    super(`${path} changed while the gallery was being written. Run the command again.`);
  }
}

/** The clips to show, oldest first. A record is read only if it is not `known` as it stands. */
export async function findClips(
  archive: Archive,
  known: Map<string, KnownRun>,
  { limit, postedOnly }: Selection,
  signal: AbortSignal,
): Promise<{ clips: ShownClip[]; leftOut: LeftOut }> {
  const clips: ShownClip[] = [];
  const leftOut = { rejected: 0, text: 0, private: 0, unposted: 0, damaged: 0 };
  await paced(idsIn(archive.layout.root).reverse(), signal, (id) => {
    const clip = examine(archive, id, known.get(id));
    if (typeof clip === 'string') leftOut[clip]++;
    else if (postedOnly && !clip.posted) leftOut.unposted++;
    else return clips.push(clip) === limit;
  });
  return { clips: clips.reverse(), leftOut };
}

function examine(archive: Archive, id: string, known: KnownRun | undefined): ShownClip | Reason {
  const dir = `${archive.layout.root}/${id}`;
  const [poster, video] = [mediaAt(`${dir}/${RUN_FILES.poster}`), mediaAt(`${dir}/${RUN_FILES.video}`)];
  const file = statOf(`${dir}/${RUN_FILES.record}`);
  const stamp = stampOf([file?.ino, file?.ctimeMs, file?.size, poster?.bytes, video?.bytes].join());
  let found: ClipRecord | Reason | undefined;
  const read = (): ClipRecord | Reason => (found ??= admit(archive.readOrSkip(id, 'info')?.record));
  const record = (): ClipRecord => {
    const content = read();
    if (typeof content === 'string') throw new ArchiveChanged(dir);
    return content;
  };
  if (known?.[0] === stamp) return { id, stamp, unit: known[1], posted: known[2], poster, video, record };

  const content = read();
  if (typeof content === 'string') return content;
  const posted = postsOf(content).some(({ status, url }) => status === 'posted' || url !== null);
  return { id, stamp, unit: content.recipe.unit, posted, poster, video, record };
}

/** The one place that decides what the public may see. Who posts unlisted has asked not to be listed. */
function admit(record: RunRecord | undefined): ClipRecord | Reason {
  if (!record) return 'damaged';
  if (record.replyTo && record.replyTo.visibility !== 'public') return 'private';
  return record.kind === 'clip' ? record : record.kind;
}

function mediaAt(source: string): Media | undefined {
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
