import { mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import * as v from 'valibot';
import type { Logger } from '../../system/context.js';
import { codeOf, messageOf } from '../../system/errors.js';
import type { Json } from '../../plugins/destinations/destination.js';
import { replaceFile } from '../../system/replace-file.js';
import { decodeText } from '../../system/text.js';

const VERSION = 1;

/** How far the daemon has read one account's mentions. */
export interface Bookmark {
  /** The destination's own mark. */
  position: Json;
  /** The ids of the latest messages that were handled, which may lie past `position`. */
  handled: string[];
}

const stored = v.object({ version: v.literal(VERSION), position: v.any(), handled: v.array(v.string()) });

/** A damaged one counts as none: to miss some mentions is better than to answer old ones. */
export function readBookmark(file: string, log: Logger): Bookmark | undefined {
  try {
    const { position, handled } = v.parse(stored, JSON.parse(decodeText(readFileSync(file))));
    return { position, handled };
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    log.warn(`Cannot read ${file} (${messageOf(error)}). Mentions are read from now on.`);
    return undefined;
  }
}

export async function writeBookmark(file: string, bookmark: Bookmark): Promise<void> {
  mkdirSync(dirname(file), { recursive: true });
  await replaceFile(file, `${JSON.stringify({ version: VERSION, ...bookmark })}\n`);
}
