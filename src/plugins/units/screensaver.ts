import { dosPath } from '../../system/containers/paths.js';
import { type LineEdit, setKey } from '../../windows/edits.js';

/**
 * The `files` of a unit whose saver Windows starts: makes `file` the screensaver, switches it on, and then
 * applies `more`. Staging sets the time-out.
 */
export function screensaver(
  file: string,
  more: Record<string, LineEdit | readonly LineEdit[]> = {},
): Record<string, LineEdit[]> {
  const files: Record<string, LineEdit[]> = {
    'WINDOWS/SYSTEM.INI': [setKey('boot', 'SCRNSAVE.EXE', `C:\\${dosPath(file).replaceAll('/', '\\')}`)],
    'WINDOWS/WIN.INI': [setKey('windows', 'ScreenSaveActive', 1)],
  };
  for (const [path, edits] of Object.entries(more)) (files[dosPath(path)] ??= []).push(...[edits].flat());
  return files;
}
