import * as v from 'valibot';
import type { Call } from '../../plugins/destinations/destination.js';
import { asFault, blockedFault, Fault, TURNED_AWAY } from '../../plugins/destinations/fault.js';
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
    if (text && body === undefined && TURNED_AWAY.includes(status)) throw blockedFault(status);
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

/** A network's API, with checked answers and our faults. `Ask` describes one request. */
export abstract class Client<Ask> {
  /** One try. */
  abstract once<T>(call: Call, shape: Shape<T>, ask: Ask): Promise<T>;

  /** A request that is safe to repeat. */
  request<T>(call: Call, what: string, shape: Shape<T>, ask: Ask, bytes?: number): Promise<T> {
    return call.request(what, (signal) => this.once({ ...call, signal }, shape, ask), bytes);
  }
}
