import { hash } from 'node:crypto';
import type { PostSummary } from '../../plugins/destinations/destination.js';
import type { Unit } from '../../plugins/units/validate.js';
import type { ClipRecord } from '../../steps/archive/run-record.js';
import type { MediaFile } from './files.js';

/** Paths within the site are in lower case, since the site may be copied to any file system. */
export const HOME = 'index.html';
export const SAVER_INDEX = 'savers/index.html';
const PAGE_SIZE = 24;

/** What the pages show of a run. Its description has the owner's edits. */
export interface GalleryClip extends Pick<ClipRecord, 'id' | 'recipe' | 'description' | 'upcoming'> {
  packageName: string;
  /** When it was queued for posting, or else when it was recorded. */
  date: string;
  posts: PostSummary[];
  poster: MediaFile | undefined;
  video: MediaFile | undefined;
}

export interface Site {
  title: string;
  all: ClipList;
  /** A list for each unit, sorted by name. */
  packages: ClipList[];
  /** A list for each module, sorted by name. */
  savers: ClipList[];
  /** The units as they are now, which have the labels of the settings. */
  units: Unit[];
}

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

export function siteOf(clips: GalleryClip[], title: string, units: Unit[]): Site {
  return {
    title,
    all: paginate('All clips', 'all', HOME, clips),
    packages: listsBy(clips, packageFolder, ({ packageName }) => packageName),
    savers: listsBy(clips, saverFolder, saverNameOf),
    units,
  };
}

/** A list for each folder, named after its newest clip. */
function listsBy(
  clips: GalleryClip[],
  folderOf: (clip: GalleryClip) => string,
  nameOf: (clip: GalleryClip) => string,
): ClipList[] {
  const byFolder = new Map<string, GalleryClip[]>();
  for (const clip of clips) {
    const folder = folderOf(clip);
    if (!byFolder.has(folder)) byFolder.set(folder, []);
    byFolder.get(folder)!.push(clip);
  }
  return [...byFolder]
    .map(([folder, own]) => paginate(nameOf(own.at(-1)!), folder, `${folder}/${HOME}`, own))
    .sort((a, b) => a.name.localeCompare(b.name, 'en') || a.front.localeCompare(b.front, 'en'));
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

/** A run of dotscr 0.1 has the unit's full name only in its caption, where a demo clip adds a remark in brackets. */
export function unitNameOf({ recipe, description }: ClipRecord): string {
  if (description.fields) return description.fields.package;
  const name = /^Name: (.+)/.exec(description.caption)?.[1] ?? recipe.unit;
  return recipe.image === 'demo' ? name.replace(/ \([^(]*re-creation[^(]*\)$/, '') : name;
}

export function saverNameOf({ recipe }: GalleryClip): string {
  return recipe.module || recipe.unit;
}

export function runPath(id: string, extension: 'html' | 'png' | 'mp4'): string {
  return `runs/${id.slice(0, 6)}/${id}.${extension}`;
}

export function packageFolder({ recipe }: GalleryClip): string {
  const name = recipe.unit.toLowerCase();
  if (/^[\w-]{1,40}$/.test(name)) return `units/${name}`;
  return `units/${hash('sha256', name).slice(0, 12)}`;
}

/** The hash tells apart savers of one name in two packages, and names that differ only in punctuation. */
export function saverFolder(clip: GalleryClip): string {
  const name = saverNameOf(clip).toLowerCase();
  const words = name.slice(0, 40).match(/[a-z\d]+/g) ?? [];
  return `savers/${[...words, hash('sha256', `${packageFolder(clip)}/${name}`).slice(0, 8)].join('-')}`;
}

/** The relative path from a page to the site's root. */
export function rootFrom(page: string): string {
  return '../'.repeat(page.split('/').length - 1);
}
