import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ClipRecord } from '../../steps/archive/record.js';
import type { GalleryClip } from './clips.js';
import { shortHash } from './files.js';

/** Paths within the site are in lower case, since the site may be copied to any file system. */
export const HOME = 'index.html';
const PAGE_SIZE = 24;

export interface Site {
  title: string;
  /** The list of all clips, and then each unit's list, sorted by name. */
  lists: ClipList[];
  /** Part of every page's cache key, so that a new title or an upgrade of this folder's code rewrites the pages. */
  designKey: string;
  /** The same, for a page that has the menu of lists. */
  menuKey: string;
}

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

export function siteOf(clips: GalleryClip[], title: string): Site {
  const byFolder = new Map<string, GalleryClip[]>();
  for (const clip of clips) {
    const folder = unitFolder(clip.unit);
    if (!byFolder.get(folder)?.push(clip)) byFolder.set(folder, [clip]);
  }
  const units = [...byFolder].map(([folder, unitClips]) =>
    paginate(unitNameOf(unitClips.at(-1)!.record()), folder, `${folder}/${HOME}`, unitClips),
  );
  units.sort((a, b) => a.name.localeCompare(b.name, 'en') || a.front.localeCompare(b.front, 'en'));
  const lists = [paginate('All savers', 'all', HOME, clips), ...units];
  const designKey = shortHash(`${codeHash()} ${title}`);
  const menuKey = shortHash(JSON.stringify([designKey, lists.map(({ name, front }) => [name, front])]));
  return { title, lists, designKey, menuKey };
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

export function runPath(id: string, extension: 'html' | 'png' | 'mp4'): string {
  return `runs/${id.slice(0, 6)}/${id}.${extension}`;
}

export function unitFolder(unit: string): string {
  const name = unit.toLowerCase();
  if (/^[\w-]{1,40}$/.test(name)) return `units/${name}`;
  return `units/${hash('sha256', name).slice(0, 12)}`;
}

/** The relative path from a page to the site's root. */
export function rootFrom(page: string): string {
  return '../'.repeat(page.split('/').length - 1);
}

function codeHash(): string {
  const folder = fileURLToPath(new URL('.', import.meta.url));
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /\.[jt]s$/.test(name),
  );
  return shortHash(Buffer.concat(names.sort().map((name) => readFileSync(join(folder, name)))));
}
