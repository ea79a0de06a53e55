import type { GalleryClip } from './clips.js';
import { unitNameOf } from './format.js';
import { ALL_FOLDER, HOME, unitFolder } from './paths.js';

const PAGE_SIZE = 24;

/** All clips, or those of one unit. */
export interface ClipList {
  name: string;
  /** The path of its newest page. */
  front: string;
  /** The path of the page that links to all of its pages. */
  contents: string;
  /** Oldest first. There is at least one. */
  pages: ListPage[];
}

export interface ListPage {
  number: number;
  path: string;
  /** Newest first. */
  clips: GalleryClip[];
}

/** The list of all clips, and then each unit's list, sorted by name. */
export function clipListsOf(clips: GalleryClip[]): ClipList[] {
  const byFolder = new Map<string, GalleryClip[]>();
  for (const clip of clips) {
    const folder = unitFolder(clip.unit);
    if (!byFolder.get(folder)?.push(clip)) byFolder.set(folder, [clip]);
  }
  const units = [...byFolder].map(([folder, unitClips]) =>
    paginate(unitNameOf(unitClips.at(-1)!.record()), folder, `${folder}/${HOME}`, unitClips),
  );
  units.sort((a, b) => a.name.localeCompare(b.name, 'en') || a.front.localeCompare(b.front, 'en'));
  return [paginate('All savers', ALL_FOLDER, HOME, clips), ...units];
}

/**
 * Pages count from the oldest clip, so that a new clip changes the front page and not all of them. The
 * front page also takes the clips that do not yet fill a page, so it is never nearly empty.
 */
function paginate(name: string, folder: string, front: string, clips: GalleryClip[]): ClipList {
  const last = Math.max(1, Math.floor(clips.length / PAGE_SIZE));
  const pages = Array.from({ length: last }, (_, index) => {
    const number = index + 1;
    return {
      number,
      path: number === last ? front : `${folder}/${number}.html`,
      clips: clips.slice(index * PAGE_SIZE, number === last ? undefined : number * PAGE_SIZE).reverse(),
    };
  });
  return { name, front, contents: `${folder}/pages.html`, pages };
}
