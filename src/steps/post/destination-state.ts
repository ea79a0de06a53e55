import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import { messageOf } from '../../system/errors.js';
import { readIfIntact, writeVersioned } from '../../system/versioned-file.js';
import type { Outbox } from './job.js';

const schema = v.object({
  version: v.literal(1),
  /** The kinds of trouble that the owner has been told of, until it is over. */
  told: v.optional(v.array(v.string())),
  /** When the server's rate limit ends, in Unix milliseconds. */
  notBefore: v.optional(v.number()),
  /** When the server set that limit. 0.1 and 0.2 did not say. */
  limitedAt: v.optional(v.number()),
  /** When the latest posts of the backlog went out. */
  backlog: v.array(v.number()),
});

/** What is remembered of a destination between runs. Losing it costs one repeated warning at most. */
export type DestinationState = v.InferOutput<typeof schema>;

export function readState(outbox: Outbox, name: string): DestinationState {
  return readIfIntact(pathOf(outbox, name), schema) ?? { version: 1, backlog: [] };
}

export async function writeState(outbox: Outbox, name: string, state: DestinationState): Promise<void> {
  if (isDeepStrictEqual(state, readState(outbox, name))) return;
  await writeVersioned(pathOf(outbox, name), state).catch((error) =>
    outbox.context.log.info(`Cannot save the state of ${name}: ${messageOf(error)}`),
  );
}

function pathOf({ archive }: Outbox, name: string): string {
  return join(archive.layout.destinations, `${encodeURIComponent(name)}.json`);
}
