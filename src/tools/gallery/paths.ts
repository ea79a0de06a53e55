import { createHash } from 'node:crypto';

/** Paths within the site. They are in lower case, since the site may be copied to any file system. */
export const HOME = 'index.html';
export const ALL_FOLDER = 'all';

export function runPath(id: string, extension: 'html' | 'png' | 'mp4'): string {
  return `runs/${id.slice(0, 6)}/${id}.${extension}`;
}

export function unitFolder(unit: string): string {
  const name = unit.toLowerCase();
  if (/^[\w-]{1,40}$/.test(name)) return `units/${name}`;
  return `units/${createHash('sha256').update(name).digest('hex').slice(0, 12)}`;
}

export function assetPath(name: string): string {
  return `assets/${name}`;
}

/** The relative path from a page to the site's root. */
export function rootFrom(page: string): string {
  return '../'.repeat(page.split('/').length - 1);
}
