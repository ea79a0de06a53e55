import * as v from 'valibot';
import type { Call, Json, Message } from '../../plugins/destinations/destination.js';
import {
  amend,
  answered,
  asFault,
  blockedFault,
  Fault,
  FIREWALL_STATUSES,
} from '../../plugins/destinations/fault.js';
import { UsageError } from '../../system/errors.js';
import { httpRequest } from '../../system/http.js';

export type Shape<T> = v.GenericSchema<unknown, T>;

export interface Answer {
  ok: boolean;
  status: number;
  headers: Headers;
  /** `undefined` unless it is JSON. */
  body: unknown;
}

/** One request and its whole answer. `setting` is the key that holds the address, as in `[x] api_url`. */
export async function exchange(url: string | URL, init: RequestInit, setting: string): Promise<Answer> {
  try {
    const response = await httpRequest(url, init);
    const { ok, status, headers } = response;
    const text = await response.text();
    const body = parsed(text);
    if (text && body === undefined && FIREWALL_STATUSES.includes(status)) throw blockedFault(status);
    return { ok, status, headers, body };
  } catch (error) {
    throw fetchFault(error, setting);
  }
}

function fetchFault(error: unknown, setting: string): Fault {
  if (error instanceof UsageError) return new Fault('account', error.message);
  const fault = asFault(error);
  // `fetch` gives this error no code.
  if (fault.message !== 'unexpected redirect') return fault;
  return new Fault('account', `the server redirects to another address. Put that one in ${setting}`);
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

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A network's API, with checked answers and our faults. `Request` describes one request. */
export abstract class Client<Request> {
  /** One try. */
  abstract once<T>(call: Call, shape: Shape<T>, ask: Request): Promise<T>;

  /** A request that is safe to repeat. */
  request<T>(call: Call, what: string, shape: Shape<T>, ask: Request, bytes?: number): Promise<T> {
    return call.request(what, (signal) => this.once({ ...call, signal }, shape, ask), bytes);
  }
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
  try {
    await checkAccount();
  } catch (cause) {
    const fault = asFault(cause);
    // The reply was surely refused, whatever became of this request.
    if (fault.retryable) return amend(fault, { kind: 'transient' });
    if (fault.kind === 'account') return fault;
  }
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
