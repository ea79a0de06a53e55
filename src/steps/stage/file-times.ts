import { existsSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import type { Drive } from '../../windows/drive.js';

/** Dates the edited files and every folder by the emulated clock, so that the host's never shows. */
export function setFileTimes(drive: Drive, edited: string[], date: Date): void {
  const paths = [...edited.map((file) => drive.path(file)).filter(existsSync), ...foldersFrom(drive.dir)];
  for (const path of paths) utimesSync(path, date, date);
}

function foldersFrom(dir: string): string[] {
  const inside = readdirSync(dir, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return [dir, ...inside.flatMap(({ name }) => foldersFrom(join(dir, name)))];
}
