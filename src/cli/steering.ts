import type { Command } from 'commander';
import * as v from 'valibot';
import { textWithPlaceholders } from '../config/caption-template.js';
import { printable } from '../plugins/destinations/defuse.js';
import { type Delivery, type OwnTexts, isBegun } from '../steps/archive/run-record.js';
import { MAX_TEXT_LENGTH } from '../steps/post/message/compose.js';
import { UsageError } from '../system/errors.js';

// What the commands share with which the owner sees and changes posts.

export const RUN_HELP = 'a run id, the start of one, "last" or "next"';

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

/** The flags are checked here, since commander would quote the whole of a text that is far too long. */
export function editOf({ caption, alt }: EditFlags): OwnTexts | undefined {
  if (caption === undefined && alt === undefined) return undefined;
  return {
    ...(caption !== undefined && { caption: checked('--caption', caption) }),
    ...(alt !== undefined && { altText: checked('--alt', alt) }),
  };
}

function checked(flag: string, text: string): string {
  const result = v.safeParse(ownText, text);
  if (result.success) return result.output;
  throw new UsageError(`${flag}: expected ${result.issues[0].message}.`);
}

/** A post's status, in words for the owner. */
export function statusOf(delivery: Delivery): string {
  if (!delivery.takenDown) return delivery.status;
  return isBegun(delivery) ? 'not deleted yet' : 'taken down';
}

/** As `--at` takes it: `2027-12-25 09:00`, in the host's time zone. */
export function localTime(time: Date): string {
  const shifted = new Date(time.getTime() - time.getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 16).replace('T', ' ');
}

/** Indents every line but the empty ones. */
export function indent(text: string, spaces = 2): string {
  return text.replace(/^(?=.)/gm, ' '.repeat(spaces));
}
