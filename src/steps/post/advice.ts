import type { Delivery } from '../archive/record.js';

/** What went wrong with a post that waits for the owner, and the commands that settle it. */
export function adviceFor(id: string, { destination, status, problem, thread }: Delivery): string {
  const command = `dotscr post ${id} --to ${destination}`;
  const unsent = thread?.parts.findIndex(({ sent }) => !sent) ?? 0;
  const what = unsent > 0 ? `Reply ${unsent} of run ${id}` : `Run ${id}`;
  return status === 'unknown'
    ? `${what} may or may not be on ${destination}: ${problem}. Look at the account. If it is there, run ` +
        `"${command} --posted LINK"; if it is not, "${command} --not-posted".`
    : `${what} was not posted to ${destination}: ${problem}. "${command}" tries again; with --drop it gives up.`;
}
