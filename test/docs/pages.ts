import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../support/sandbox.js';

export const read = (path) => readFileSync(join(checkout, path), 'utf8');

export const PAGES = ['README.md', ...filesIn('docs').filter((path) => path.endsWith('.md'))];

/** The files in these folders and their subfolders, relative to the checkout. */
export function filesIn(...folders) {
  return folders
    .flatMap((folder) => readdirSync(join(checkout, folder), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(checkout.length));
}

export const withoutCode = (text) => text.replace(/^```.*?^```/gms, '');
