import * as v from 'valibot';
import type { Json } from '../../plugins/destinations/destination.js';
import type { Logger } from '../../system/context.js';
import { messageOf } from '../../system/errors.js';
import { readVersioned, writeVersioned } from '../../system/versioned-file.js';

const VERSION = 1;

/** How far the daemon has read one account's mentions. */
export interface Bookmark {
  /** The destination's own mark. */
  position: Json;
  /** The ids of the latest messages that were handled, which may lie past `position`. */
  handled: string[];
  /** The message that is being handled, and how often that has been begun. */
  begun?: { id: string; times: number };
}

const stored = v.object({
  version: v.literal(VERSION),
  position: v.any(),
  handled: v.array(v.string()),
  begun: v.optional(v.object({ id: v.string(), times: v.number() })),
});

/** A damaged one counts as none: to miss some mentions is better than to answer old ones. */
export function readBookmark(file: string, log: Logger): Bookmark | undefined {
  try {
    const found = readVersioned(file, stored);
    return (
      found && {
        position: found.position,
        handled: found.handled,
        ...(found.begun && { begun: found.begun }),
      }
    );
  } catch (error) {
    log.warn(`Cannot read ${file} (${messageOf(error)}). Mentions are read from now on.`);
    return undefined;
  }
}

export function writeBookmark(file: string, bookmark: Bookmark): Promise<void> {
  return writeVersioned(file, { version: VERSION, ...bookmark });
}
