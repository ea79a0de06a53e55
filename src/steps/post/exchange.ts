import * as v from 'valibot';
import type { Audience, Call, Json, Message, Sent } from '../../plugins/destinations/destination.js';
import { amend, answered, asFault, Fault, firewallFault } from '../../plugins/destinations/fault.js';
import { UsageError } from '../../system/errors.js';
import { httpRequest } from '../../system/http.js';

// The HTTP and error handling that X, Bluesky and Mastodon share.

export type Schema<T> = v.GenericSchema<unknown, T>;

/** `body` is `undefined` unless it is JSON. */
export type ApiResponse = Pick<Response, 'ok' | 'status' | 'headers'> & { body: unknown };

/** Sends a request and reads the whole response. `setting` is the key that holds the URL, such as `[x] api_url`. */
export async function exchange(url: string | URL, init: RequestInit, setting: string): Promise<ApiResponse> {
  try {
    const response = await httpRequest(url, init);
    const { ok, status, headers } = response;
    const text = await response.text();
    const body = parseJson(text);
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

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * Validates a response's body. An unexpected one may come from a proxy, so the fault's kind is `unknown`: the server
 * may still have carried out the request.
 */
export function parseResponse<T>(schema: Schema<T>, body: unknown, setting: string): T {
  const result = v.safeParse(schema, body);
  if (result.success) return result.output;
  throw unexpectedResponse(setting, v.getDotPath(result.issues[0]));
}

export function unexpectedResponse(setting: string, field?: string | null): Fault {
  const where = field ? ` (${field})` : '';
  return new Fault(
    'unknown',
    `the response is not in the API's format${where}. If this continues, check ${setting}`,
  );
}

/** An API client for one account and one `Call`. It validates responses, and throws errors as faults. */
export abstract class Client<Account, Request> {
  constructor(
    readonly account: Account,
    readonly call: Call,
  ) {}

  /** Sends a request without retrying it, as is needed for one that creates a post. */
  abstract once<T>(schema: Schema<T>, request: Request, signal?: AbortSignal): Promise<T>;

  /** Sends a request that is safe to repeat, with a time-out and retries. */
  request<T>(what: string, schema: Schema<T>, request: Request, bytes?: number): Promise<T> {
    return this.call.request(what, (signal) => this.once(schema, request, signal), bytes);
  }
}

/** Turns an HTTP fault into an `account` fault, and replaces the general advice in its message. */
export function withAdvice(fault: Fault, advice: string): Fault {
  return amend(fault, { kind: 'account', message: `${fault.answer}. ${advice}` });
}

/** Rethrows a refusal as an `account` fault. Use it for requests that involve no post, such as logging in. */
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
 * A 403 to a reply can mean that the account is barred, or only that the recipient has blocked the bot or turned
 * off replies. Servers give the same message for both, so this checks the account with a separate request. If the
 * account works, only the reply has failed, and it must not hold up other posts. Returns the error to throw.
 */
export async function classifyForbidden(
  error: unknown,
  { replyTo, thread }: Message,
  checkAccount: () => Promise<unknown>,
): Promise<unknown> {
  if (!(error instanceof Fault && error.status === 403 && error.kind === 'account')) return error;
  if (!replyTo && !thread) return error;
  const fault = await checkAccount().then(() => undefined, asFault);
  // The reply itself was refused, so it is safe to retry even if the outcome of the check is unknown.
  if (fault?.retryable) return amend(fault, { kind: 'transient' });
  if (fault?.kind === 'account') return fault;
  return amend(error, { kind: 'refused', message: `${error.answer}, though the account works` });
}

/** An account may have permission to post but not to read. A 403 on reading then fails this post only. */
export function refuseIfForbidden(error: unknown): never {
  throw answered(error, 403) ? amend(error, { kind: 'refused' }) : error;
}

/** The message that this one replies to: the previous one of its thread, or someone else's. */
export function parentOf({ thread, replyTo }: Message): Json | undefined {
  return thread ? thread.parent : replyTo?.message;
}

/** The network's id for a sent message. It is missing if the owner marked the post as sent without its link. */
export function refOf<T>(schema: Schema<T>, { ref }: Sent): T {
  const result = v.safeParse(schema, ref);
  if (result.success) return result.output;
  throw new Fault('refused', 'it was marked as posted without a link, so dotscr cannot find it');
}

/** A server cannot delete another account's post, and its "not found" does not mean that the post is gone. */
export function postedByAnotherAccount(): Fault {
  return new Fault('refused', 'it was posted by another account than the one that is set up now');
}

/**
 * Whether the video must be hidden behind the network's sensitive-media screen. X and Bluesky autoplay videos, so a
 * warning in the text, for example of flashing, would be read too late.
 */
export function needsSensitiveFlag({ sensitive, warning }: Audience): boolean {
  return sensitive || Boolean(warning);
}
