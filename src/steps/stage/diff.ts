import { join } from 'node:path';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { windowsLines } from '../../windows/ini.js';
import { type EditedFile, readOrEmpty } from './edit.js';

/** What an edit changed, as a unified diff, or as a count of bytes for a binary file. */
export function diffOf(dir: string, { path, binary }: EditedFile): string {
  const [from, to] = [`source/${path}`, `c/${path}`];
  const [before, after] = [readOrEmpty(join(dir, from)), readOrEmpty(join(dir, to))];
  if (before.equals(after)) return `${to}: unchanged\n`;
  if (binary) {
    const changed =
      after.filter((byte, i) => byte !== before[i]).length + Math.max(0, before.length - after.length);
    return before.length === 0 ? `${to}: new, ${after.length} bytes\n` : `${to}: ${changed} bytes changed\n`;
  }
  const text = (bytes: Buffer): string => [...windowsLines(bytes), ''].join('\n');
  if (text(before) === text(after)) return `${to}: only its line ends or encoding changed\n`;
  const options = { context: 1, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(from, to, text(before), text(after), undefined, undefined, options);
}
