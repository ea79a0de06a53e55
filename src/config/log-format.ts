import * as v from 'valibot';
import { splitLines } from '../system/text.js';
import type { Config } from './config.js';
import type { Environment } from './folders.js';
import { parseIniFile, parseLine } from './ini-file.js';
import { logFormat } from './sections.js';
import { gather, readSmallFile } from './sources.js';

/** `[log] format` alone, so that an error elsewhere in the configuration is logged in the format that it asks for. */
export function readLogFormat(file: string, environment: Environment): Config['log']['format'] | undefined {
  const formatIn = (text: string): Config['log']['format'] | undefined =>
    v.parse(
      v.optional(logFormat),
      gather('log', file, parseIniFile(text, file), environment).get('format')?.value,
    );
  try {
    // The added heading takes any key that stands above the first section.
    return (
      formatIn('') ?? formatIn(['[top]', ...splitLines(readSmallFile(file)).filter(parseLine)].join('\n'))
    );
  } catch {
    // The file or this very key is at fault, which the caller is about to report.
    return undefined;
  }
}
