import { type LineEdit } from '../../windows/edits.js';
/**
 * The `files` of a unit whose saver Windows starts: makes `file` the screensaver, switches it on, and then
 * applies `more`. Staging sets the time-out.
 */
export declare function screensaver(file: string, more?: Record<string, LineEdit | readonly LineEdit[]>): Record<string, LineEdit[]>;
