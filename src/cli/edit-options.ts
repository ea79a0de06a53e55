import type { Command } from 'commander';
import * as v from 'valibot';
import { textWithPlaceholders } from '../config/caption-template.js';
import { printable } from '../plugins/destinations/defuse.js';
import type { OwnTexts } from '../steps/archive/run-record.js';
import { MAX_TEXT_LENGTH } from '../steps/post/message/compose.js';
import { UsageError } from '../system/errors.js';

export interface EditFlags {
  caption?: string;
  alt?: string;
}

const ownText = v.pipe(
  v.string(),
  v.maxLength(MAX_TEXT_LENGTH, `at most ${MAX_TEXT_LENGTH} characters`),
  textWithPlaceholders,
  v.transform((text) => printable(text).trim()),
  v.nonEmpty('some text'),
);

export function addEditOptions(command: Command): Command {
  return command
    .option('--caption <text>', "the clip's own caption, which may have placeholders such as {module}")
    .option('--alt <text>', "the clip's own alt text");
}

/** Checks the texts here and not in commander, whose error would quote the whole of a text that is far too long. */
export function ownTextsOf({ caption, alt }: EditFlags): OwnTexts | undefined {
  if (caption === undefined && alt === undefined) return undefined;
  return {
    ...(caption !== undefined && { caption: parseText('--caption', caption) }),
    ...(alt !== undefined && { altText: parseText('--alt', alt) }),
  };
}

function parseText(flag: string, text: string): string {
  const result = v.safeParse(ownText, text);
  if (result.success) return result.output;
  throw new UsageError(`${flag}: expected ${result.issues[0].message}.`);
}
