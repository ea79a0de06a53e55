import * as v from 'valibot';
import type { Audience, Call, Json, Message, Sent } from '../../plugins/destinations/destination.js';
import { amend, answered, asFault, Fault, firewallFault } from '../../plugins/destinations/fault.js';
import { UsageError } from '../../system/errors.js';
import { httpRequest } from '../../system/http.js';

// What the built-in networks share.

export type Shape<T> = v.GenericSchema<unknown, T>;

/** `body` is `undefined` unless it is JSON. */
export type ApiResponse = Pick<Response, 'ok' | 'status' | 'headers'> & { body: unknown };

/** One request and its whole answer. `setting` is the key that holds the address, as in `[x] api_url`. */
export async function exchange(url: string | URL, init: RequestInit, setting: string): Promise<ApiResponse> {
  try {
    const response = await httpRequest(url, init);
    const { ok, status, headers } = response;
    const text = await response.text();
    const body = parsed(text);
    const blocked = text && body === undefined && firewallFault(status);
    if (blocked) throw blocked;
    return { ok, status, headers, body };
  } catch (error) {
    if (error instanceof UsageError) throw new Fault('account', error.message);
    const fault = asFault(error);
    // `fetch` gives this error no code.
    if (fault.message !== 'unexpected redirect') throw fault;
    throw new Fault('account', `the server redirects to another address. Put that one in ${setting}`);
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A page from something in between proves nothing about what the server did. */
export function shaped<T>(shape: Shape<T>, body: unknown, setting: string): T {
  const result = v.safeParse(shape, body);
  if (result.success) return result.output;
  throw unexpectedAnswer(setting, v.getDotPath(result.issues[0]));
}

export function unexpectedAnswer(setting: string, field?: string | null): Fault {
  const where = field ? ` (${field})` : '';
  return new Fault('unknown', `the answer was not the API's${where}. If that lasts, check ${setting}`);
}

/** An account's API for the length of one call, with checked answers and our faults. */
export abstract class Client<Account, Request> {
  constructor(
    readonly account: Account,
    readonly call: Call,
  ) {}

  /** One try. */
  abstract once<T>(shape: Shape<T>, ask: Request, signal?: AbortSignal): Promise<T>;

  /** A request that is safe to repeat. */
  request<T>(what: string, shape: Shape<T>, ask: Request, bytes?: number): Promise<T> {
    return this.call.request(what, (signal) => this.once(shape, ask, signal), bytes);
  }
}

/** An HTTP fault as one of the account, with this advice in place of the general one. */
export function withAdvice(fault: Fault, advice: string): Fault {
  return amend(fault, { kind: 'account', message: `${fault.answer}. ${advice}` });
}

/** For a request that is about no post: if the server refuses it, the account's settings are wrong. */
export function blameAccount(error: unknown, advice: string): never {
  if (!(error instanceof Fault && error.kind === 'refused')) throw error;
  throw amend(error, { kind: 'account', message: `${error.message}. ${advice}` });
}

/** A handler for `catch` that turns an answer with one of these statuses into `undefined`. */
export function ignoreStatus(...statuses: number[]): (error: unknown) => undefined {
  return (error) => {
    if (!answered(error, ...statuses)) throw error;
  };
}

/**
 * A 403 to a reply may be about the account, or about that reply alone: its reader has blocked the bot, or
 * allows no answers. Servers use the same words for both, so the account is tried by itself. If it works, only
 * the reply has failed, and it must not hold up other posts. Returns the error to throw.
 */
export async function classifyForbidden(
  error: unknown,
  { replyTo, thread }: Message,
  checkAccount: () => Promise<unknown>,
): Promise<unknown> {
  if (!(error instanceof Fault && error.status === 403 && error.kind === 'account')) return error;
  if (!replyTo && !thread) return error;
  const fault = await checkAccount().then(() => undefined, asFault);
  // The reply was surely refused, whatever became of this request.
  if (fault?.retryable) return amend(fault, { kind: 'transient' });
  if (fault?.kind === 'account') return fault;
  return amend(error, { kind: 'refused', message: `${error.answer}, though the account works` });
}

/** An account may be allowed to post and not to read. That must not hold up the posts behind this one. */
export function refuseIfForbidden(error: unknown): never {
  throw answered(error, 403) ? amend(error, { kind: 'refused' }) : error;
}

/** The message that this one replies to: the previous one of its thread, or someone else's. */
export function parentOf({ thread, replyTo }: Message): Json | undefined {
  return thread ? thread.parent : replyTo?.message;
}

/** A sent message's reference. There is none if the owner settled a post in doubt without giving its link. */
export function refOf<T>(shape: Shape<T>, { ref }: Sent): T {
  const result = v.safeParse(shape, ref);
  if (result.success) return result.output;
  throw new Fault('refused', 'it was marked as posted without a link, so dotscr cannot find it');
}

/** A server cannot delete another account's post, and its "not found" does not mean that the post is gone. */
export function postedByAnotherAccount(): Fault {
  return new Fault('refused', 'it was posted by another account than the one that is set up now');
}

/** X and Bluesky play a video by itself, so a warning in the text, as of flashing, would be read too late. */
export function needsCover({ sensitive, warning }: Audience): boolean {
  return sensitive || Boolean(warning);
}
