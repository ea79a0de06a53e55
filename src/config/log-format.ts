import * as v from 'valibot';
import { splitLines } from '../system/text.js';
import type { Config } from './config.js';
import type { Environment } from './folders.js';
import { parseIniFile, parseLine } from './ini-file.js';
import { logFormat } from './sections.js';
import { gatherKeys, readSmallFile } from './sources.js';

/** Reads only `[log] format`, so that an error elsewhere in the configuration can be logged in that format. */
export function readLogFormat(file: string, environment: Environment): Config['log']['format'] | undefined {
  const formatIn = (text: string): Config['log']['format'] | undefined =>
    v.parse(
      v.optional(logFormat),
      gatherKeys('log', file, parseIniFile(text, file), environment).get('format')?.value,
    );
  try {
    // Try the environment first, and then the file without its invalid lines. The dummy section `[top]` keeps a key
    // above the first section from being an error.
    return (
      formatIn('') ?? formatIn(['[top]', ...splitLines(readSmallFile(file)).filter(parseLine)].join('\n'))
    );
  } catch {
    // The file is unreadable or this key is invalid. The caller is about to report that.
    return undefined;
  }
}
