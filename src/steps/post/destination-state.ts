import * as v from 'valibot';
import type { Logger } from '../../system/context.js';
import { messageOf } from '../../system/errors.js';
import { readIfIntact, writeVersioned } from '../../system/versioned-file.js';

const schema = v.object({
  version: v.literal(1),
  /** The trouble that the owner has been told of, until a post gets through. */
  reported: v.optional(v.string()),
  /** When the server's rate limit ends, in Unix milliseconds. */
  notBefore: v.optional(v.number()),
  /** When the latest posts of the backlog went out. */
  backlog: v.array(v.number()),
});

/** What is remembered of a destination between runs. Losing it costs one repeated warning at most. */
export type DestinationState = v.InferOutput<typeof schema>;

export function readState(path: string): DestinationState {
  return readIfIntact(path, schema) ?? { version: 1, backlog: [] };
}

export async function writeState(path: string, state: DestinationState, log: Logger): Promise<void> {
  await writeVersioned(path, state).catch((error) => log.info(`Cannot save ${path}: ${messageOf(error)}`));
}
