import * as v from 'valibot';
import type { Call } from '../../plugins/destinations/destination.js';
import { asFault, Fault } from '../../plugins/destinations/fault.js';

export type Shape<T> = v.GenericSchema<unknown, T>;

export interface Answer {
  ok: boolean;
  status: number;
  headers: Headers;
  /** `undefined` unless it is JSON. */
  body: unknown;
}

/**
 * A followed redirect turns a POST into a GET. And only with both of these does `fetch` keep no copy of
 * what it sends, so that an upload streams.
 */
export const NO_REDIRECTS = { redirect: 'error', window: null } as const;

/** One request and its whole answer. `setting` is the key that holds the address, as in `[x] api_url`. */
export async function exchange(url: string | URL, init: RequestInit, setting: string): Promise<Answer> {
  try {
    const response = await fetch(url, { ...init, ...NO_REDIRECTS });
    const { ok, status, headers } = response;
    return { ok, status, headers, body: parsed(await response.text()) };
  } catch (error) {
    throw fetchFault(error, setting);
  }
}

export function fetchFault(error: unknown, setting: string): Fault {
  const fault = asFault(error);
  if (fault.message !== 'unexpected redirect') return fault;
  return new Fault('account', `the server redirects to another address. Put that one in ${setting}`);
}

/** A page from something in between proves nothing about what the server did. */
export function shaped<T>(shape: Shape<T>, body: unknown, setting: string): T {
  const result = v.safeParse(shape, body);
  if (result.success) return result.output;
  throw strangeAnswer(setting, v.getDotPath(result.issues[0]));
}

export function strangeAnswer(setting: string, field?: string | null): Fault {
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

/** A network's library, with checked answers and our faults. `Ask` is one call of the library. */
export abstract class Client<Ask> {
  /** One try. */
  abstract once<T>(call: Call, shape: Shape<T>, ask: Ask): Promise<T>;

  /** A request that is safe to repeat. */
  request<T>(call: Call, what: string, shape: Shape<T>, ask: Ask, bytes?: number): Promise<T> {
    return call.request(what, (signal) => this.once({ ...call, signal }, shape, ask), bytes);
  }
}
