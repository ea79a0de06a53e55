import { createHash } from 'node:crypto';

/** Paths within the site. They are in lower case, since the site may be copied to any file system. */
export const HOME = 'index.html';
export const ALL_FOLDER = 'all';

export function runPath(id: string, ending: 'html' | 'png' | 'mp4'): string {
  return `runs/${id.slice(0, 6)}/${id}.${ending}`;
}

export function unitFolder(unit: string): string {
  const name = unit.toLowerCase();
  if (/^[\w-]{1,40}$/.test(name)) return `units/${name}`;
  return `units/${createHash('sha256').update(name).digest('hex').slice(0, 12)}`;
}

export function assetPath(name: string): string {
  return `assets/${name}`;
}

/** What a page puts before a path to link to it. */
export function rootFrom(page: string): string {
  return '../'.repeat(page.split('/').length - 1);
}
