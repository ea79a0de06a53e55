import type { Message } from './destination.js';
import { amend, asFault, Fault } from './fault.js';

/**
 * A 403 to a reply may be about the account, or about that reply alone: its reader has blocked the bot, or
 * allows no answers. Servers use the same words for both, so the account is tried by itself. If it works, only
 * the reply has failed, and it must not hold up other posts. Returns the error to throw.
 */
export async function blameReply(
  error: unknown,
  { replyTo, thread }: Message,
  checkAccount: () => Promise<unknown>,
): Promise<unknown> {
  if (!(error instanceof Fault && error.status === 403 && error.kind === 'account')) return error;
  if (!replyTo && !thread) return error;
  try {
    await checkAccount();
  } catch (trouble) {
    const fault = asFault(trouble);
    // The reply was surely refused, whatever became of this request.
    if (fault.canPass) return amend(fault, { kind: 'passing' });
    if (fault.kind === 'account') return fault;
  }
  return amend(error, { kind: 'refused', message: `${error.answer}, though the account works` });
}
