import type { ShownClip } from './clips.js';
import { ALL_FOLDER, HOME, unitFolder } from './paths.js';
import { unitNameOf } from './words.js';

const PAGE_SIZE = 24;

/** All clips, or those of one unit. */
export interface Listing {
  name: string;
  /** The path of its newest page. */
  front: string;
  /** The path of its table of pages. */
  contents: string;
  /** Oldest first, and never none. */
  pages: ListingPage[];
}

export interface ListingPage {
  number: number;
  path: string;
  /** Newest first. */
  clips: ShownClip[];
}

/** The listing of all clips, and then each unit's, by name. */
export function listingsOf(clips: ShownClip[]): Listing[] {
  const byFolder = new Map<string, ShownClip[]>();
  for (const clip of clips) {
    const folder = unitFolder(clip.unit);
    if (!byFolder.get(folder)?.push(clip)) byFolder.set(folder, [clip]);
  }
  const units = [...byFolder].map(([folder, own]) =>
    listing(unitNameOf(own.at(-1)!.record()), folder, `${folder}/${HOME}`, own),
  );
  units.sort((a, b) => a.name.localeCompare(b.name, 'en') || a.front.localeCompare(b.front, 'en'));
  return [listing('All savers', ALL_FOLDER, HOME, clips), ...units];
}

/**
 * Pages count from the oldest clip, so that a new clip changes the front page and not all of them. The
 * front page also takes what does not yet fill a page, and so is never nearly empty.
 */
function listing(name: string, folder: string, front: string, clips: ShownClip[]): Listing {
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
