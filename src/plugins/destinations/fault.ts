import { codeOf, Failure, messageOf } from '../../system/errors.js';

/**
 * - `passing`: the server surely did not act, and may later (429, no connection).
 * - `unknown`: it may have acted (5xx, a time-out, a reset). Any error that is no `Fault` counts as this.
 * - `account`: nothing can be posted until the owner acts (credentials, credits). Posts stay queued.
 * - `refused`: this post will never be taken as it is (a rejected video). Other posts go on.
 * - `duplicate`: refused because the server says that it has the same message already.
 * - `expired`: the upload is gone, and has to be made again.
 */
export type FaultKind = 'passing' | 'unknown' | 'account' | 'refused' | 'duplicate' | 'expired';

/** Trouble at a destination. The message of a permanent one says what to do about it. */
export class Fault extends Failure {
  /** The HTTP status of the answer that it stands for, if there was one. */
  status?: number;
  /** What was being done, once the message says so. */
  during?: string;
  /** It can pass, and is this post's alone (a clip that is still being processed): other posts may get through. */
  ownTrouble?: boolean;

  constructor(
    readonly kind: FaultKind,
    message: string,
    /** The time before which the server wants no other try. */
    readonly retryAt?: Date,
  ) {
    super(message);
  }

  get canPass(): boolean {
    return this.kind === 'passing' || this.kind === 'unknown';
  }
}

export interface HttpAnswer {
  status: number;
  headers?: Headers | Record<string, string | string[] | undefined>;
}

const LONGEST_DETAIL = 300;

/** The usual meaning of an HTTP error, such as a `fetch` response that is not `ok`. */
export function httpFault(answer: HttpAnswer, now: Date, detail = ''): Fault {
  const { status } = answer;
  const fault = new Fault('refused', describeAnswer(status, detail));
  fault.status = status;
  if (status === 429 || status === 408)
    return amend(fault, { kind: 'passing', retryAt: retryTime(answer, now, true) });
  if (status >= 500) return amend(fault, { kind: 'unknown', retryAt: retryTime(answer, now, false) });
  if (status < 401 || status > 403) return fault;
  return amend(fault, {
    kind: 'account',
    message: `${fault.message}. Check the account and its credentials`,
  });
}

/** A copy of a fault with some fields changed. It keeps the rest, such as the status. */
export function amend(fault: Fault, changes: Partial<Fault>): Fault {
  return Object.assign(new Fault(fault.kind, changes.message ?? fault.message), fault, changes);
}

/** Servers translate and reword their messages, so the status is all that can be relied on. */
export function answered(error: unknown, ...statuses: number[]): error is Fault {
  return error instanceof Fault && statuses.includes(error.status ?? 0);
}

/** A status and the server's own words, on one short line. */
export function describeAnswer(status: number, detail: string): string {
  const said = detail.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  // Cut between words: the first half of a quoted secret would not be recognised and blanked.
  const short = said.length > LONGEST_DETAIL ? said.slice(0, LONGEST_DETAIL).replace(/\S*$/, '…') : said;
  return `the server answered ${status}${short && ` (${short})`}`;
}

const NEVER_CONNECTED = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$|CERT|^UNABLE_TO_VERIFY/;

/** Any error as a fault. Only a failure to connect proves that the server did not act. */
export function asFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  let innermost = error;
  for (let depth = 0; depth < 5 && innermost instanceof Error && innermost.cause; depth++) {
    innermost = innermost.cause;
  }
  const code = codeOf(innermost) ?? '';
  const connecting = (innermost as { syscall?: unknown } | undefined)?.syscall === 'connect';
  const kind = connecting || NEVER_CONNECTED.test(code) ? 'passing' : 'unknown';
  return new Fault(kind, messageOf(innermost) || code);
}

/** X, Bluesky and Mastodon each name the end of a rate limit differently, and send it with every answer. */
const RESET_HEADERS = ['x-rate-limit-reset', 'ratelimit-reset', 'x-ratelimit-reset'];
/** A number of seconds this large is a Unix time, not a delay. */
const UNIX_TIME = 1e9;

function retryTime({ headers = {} }: HttpAnswer, now: Date, limited: boolean): Date | undefined {
  for (const name of ['retry-after', ...(limited ? RESET_HEADERS : [])]) {
    const value = headers instanceof Headers ? headers.get(name) : headers[name];
    if (typeof value !== 'string') continue;
    const seconds = /^\d+(\.\d+)?$/.test(value) ? Number(value) : undefined;
    const time =
      seconds === undefined
        ? new Date(value)
        : new Date(seconds * 1000 + (seconds < UNIX_TIME ? now.getTime() : 0));
    if (!Number.isNaN(time.getTime())) return time;
  }
  return undefined;
}
