import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import { messageOf } from '../../../system/errors.js';
import { DAY_MS } from '../../../system/time.js';
import { readIfIntact, writeVersioned } from '../../../system/versioned-file.js';
import type { Outbox } from '../job.js';

/** What is remembered about a destination between drains. Times are in Unix milliseconds. No post depends on it. */
export interface DestinationState {
  /** The kinds of error that have been reported since the destination last worked. */
  reportedErrors: string[];
  /** When the latest posts of the backlog went out. */
  backlogTimes: number[];
  /** The time during which the server wants no request. */
  rateLimit: { from: number; until: number } | undefined;
}

/** The same, under the keys that every release has stored. */
const format = v.object({
  version: v.literal(1),
  told: v.optional(v.array(v.string())),
  backlog: v.array(v.number()),
  notBefore: v.optional(v.number()),
  limitedAt: v.optional(v.number()),
});

export function readState(outbox: Outbox, name: string): DestinationState {
  const { told = [], backlog = [], notBefore, limitedAt } = readIfIntact(pathOf(outbox, name), format) ?? {};
  // 0.1 and 0.2 did not store when a rate limit began.
  const rateLimit = notBefore ? { from: limitedAt ?? notBefore - DAY_MS, until: notBefore } : undefined;
  return { reportedErrors: told, backlogTimes: backlog, rateLimit };
}

export async function writeState(outbox: Outbox, name: string, state: DestinationState): Promise<void> {
  if (isDeepStrictEqual(state, readState(outbox, name))) return;
  const stored: v.InferOutput<typeof format> = {
    version: 1,
    told: state.reportedErrors,
    backlog: state.backlogTimes,
    notBefore: state.rateLimit?.until,
    limitedAt: state.rateLimit?.from,
  };
  await writeVersioned(pathOf(outbox, name), stored).catch((error) =>
    outbox.context.log.info(`Cannot save the state of ${name}: ${messageOf(error)}`),
  );
}

export function isRateLimited({ context }: Outbox, name: string, { rateLimit }: DestinationState): boolean {
  const now = context.now().getTime();
  // If the clock has been set back to before the limit began, only the server knows how much of it is left.
  if (!rateLimit || now < rateLimit.from || now >= rateLimit.until) return false;
  context.log.info(`${name} wants no request before ${new Date(rateLimit.until).toISOString()}.`);
  return true;
}

function pathOf({ archive }: Outbox, name: string): string {
  return join(archive.layout.destinations, `${encodeURIComponent(name)}.json`);
}
