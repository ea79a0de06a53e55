import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dosboxConf } from '../../emulator/dosbox-conf.js';
import type { Recipe } from '../../recipe.js';
import { Drive } from '../../windows/drive.js';

export function createDrive(dir: string): Drive {
  for (const folder of ['c', 'source', 'capture']) mkdirSync(join(dir, folder), { recursive: true });
  return new Drive(join(dir, 'c'));
}

/** Writes `dosbox.conf`, and dates the edited files and every folder by the emulated clock, so that the host's never shows. */
export function completeFolder(dir: string, recipe: Recipe, edited: string[], realtime?: boolean): void {
  const date = new Date(`${recipe.date}Z`);
  const files = edited.map((file) => join(dir, 'c', file)).filter(existsSync);
  for (const path of [...files, ...foldersFrom(join(dir, 'c'))]) utimesSync(path, date, date);
  writeFileSync(join(dir, 'dosbox.conf'), dosboxConf(recipe, realtime));
}

function foldersFrom(dir: string): string[] {
  const inside = readdirSync(dir, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return [dir, ...inside.flatMap(({ name }) => foldersFrom(join(dir, name)))];
}
