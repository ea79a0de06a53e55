import { codeOf, Failure, messageOf } from '../../system/errors.js';

/**
 * - `passing`: a temporary error. The server certainly did not act, and a retry may work (429, no connection).
 *   The constructor also accepts `transient` for this kind.
 * - `unknown`: it may have acted (5xx, a time-out, a reset). Any error that is not a `Fault` counts as this.
 * - `account`: nothing can be posted until the owner acts (credentials, credits). Posts stay queued.
 * - `refused`: this post will never be accepted as it is (a rejected video). Other posts go on.
 * - `duplicate`: refused because the server says that it has the same message already.
 * - `expired`: the upload is gone, and has to be made again.
 */
export type FaultKind = 'passing' | 'unknown' | 'account' | 'refused' | 'duplicate' | 'expired';
type GivenKind = FaultKind | 'transient';

/** An error at a destination. The message of a permanent one says what to do about it. */
export class Fault extends Failure {
  /** The HTTP status of the server's response, if there was one. */
  status?: number;
  /** A description of that response, without the advice that `message` adds. */
  answer?: string;
  /** A proxy or firewall blocked the request, so the response says nothing about the account or the post. */
  blocked?: boolean;
  /** What was being done, such as "posting". It is set when that has been added to `message`. */
  during?: string;
  /** @deprecated Use `postSpecific`. */
  ownTrouble?: boolean;
  readonly kind: FaultKind;

  constructor(
    kind: GivenKind,
    message: string,
    /** The time before which the server wants no other try. */
    readonly retryAt?: Date,
  ) {
    super(message);
    this.kind = kind === 'transient' ? 'passing' : kind;
  }

  get retryable(): boolean {
    return this.kind === 'passing' || this.kind === 'unknown';
  }

  /** @deprecated Use `retryable`. */
  get canPass(): boolean {
    return this.retryable;
  }

  /** The failure is specific to this post, such as a clip that is still being processed. Other posts may succeed. */
  get postSpecific(): boolean | undefined {
    return this.ownTrouble;
  }

  set postSpecific(value: boolean | undefined) {
    this.ownTrouble = value;
  }
}

interface HttpAnswer {
  status: number;
  headers?: Headers | Record<string, string | string[] | undefined>;
}

const MAX_DETAIL_LENGTH = 300;

/** The statuses with which a firewall, or a web server's own authentication, rejects a request. */
const FIREWALL_STATUSES = [401, 403, 406, 407, 451];

/**
 * Converts an HTTP error into the fault that its status usually means. It takes, for example, a `fetch`
 * response that is not `ok`.
 */
export function httpFault(answer: HttpAnswer, now: Date, detail = ''): Fault {
  const { status } = answer;
  const blocked = /^text\/html/i.test(headerOf(answer, 'content-type') ?? '') && firewallFault(status);
  if (blocked) return blocked;
  const words = describeAnswer(status, detail);
  const fault = (kind: GivenKind, message: string, retryAt?: Date): Fault =>
    Object.assign(new Fault(kind, message, retryAt), { status, answer: words });
  if (status === 429 || status === 408) return fault('transient', words, retryTime(answer, now, true));
  if (status >= 500) return fault('unknown', words, retryTime(answer, now, false));
  if (status < 401 || status > 403) return fault('refused', words);
  return fault('account', `${words}. Check the account and its credentials`);
}

/** For a response that is a web page and not the API's JSON. Returns a fault if the status is typical of a firewall. */
export function firewallFault(status: number): Fault | undefined {
  if (!FIREWALL_STATUSES.includes(status)) return undefined;
  const answer = `a proxy or firewall blocked the request (status ${status}, with a page that is not from the API)`;
  const fault = new Fault('account', `${answer}. Ask whoever runs it to let this machine through`);
  return Object.assign(fault, { status, answer, blocked: true });
}

/** A copy of a fault with some fields changed. It keeps the rest, such as the status. */
export function amend(fault: Fault, changes: Partial<Omit<Fault, 'kind'> & { kind: GivenKind }>): Fault {
  const copy = new Fault(changes.kind ?? fault.kind, changes.message ?? fault.message);
  return Object.assign(copy, fault, changes, { kind: copy.kind });
}

/** Whether the server has refused one post, as opposed to being down or refusing the account. */
export function isRefusal(error: unknown): error is Fault {
  return error instanceof Fault && !error.retryable && error.kind !== 'account';
}

/** Whether the server answered with one of these statuses. Its messages get translated and reworded, so ignore them. */
export function answered(error: unknown, ...statuses: number[]): error is Fault {
  return error instanceof Fault && !error.blocked && statuses.includes(error.status ?? 0);
}

/** A status and the server's own words, on one short line. */
export function describeAnswer(status: number, detail: string): string {
  const said = detail.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  // Cut between words, because half of a quoted secret would not be recognised and redacted.
  const short =
    said.length > MAX_DETAIL_LENGTH ? said.slice(0, MAX_DETAIL_LENGTH).replace(/\S*$/, '…') : said;
  return `the server answered ${status}${short && ` (${short})`}`;
}

const NEVER_CONNECTED =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_(CONNECT_TIMEOUT|SOCKS5.*)|ERR_PROXY_TUNNEL)$|CERT|^UNABLE_TO_VERIFY/;

/** Any error as a fault. Only a failure to connect proves that the server did not act. */
export function asFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  let innermost = error;
  for (let depth = 0; depth < 5 && innermost instanceof Error && innermost.cause; depth++) {
    innermost = innermost.cause;
  }
  // A host with several addresses gives an error for each, and no message of its own.
  const causes: unknown[] = innermost instanceof AggregateError ? innermost.errors : [innermost];
  const kind = causes.length > 0 && causes.every(neverConnected) ? 'transient' : 'unknown';
  return new Fault(kind, causes.map((cause) => messageOf(cause) || codeOf(cause)).join(', '));
}

function neverConnected(error: unknown): boolean {
  return Object(error).syscall === 'connect' || NEVER_CONNECTED.test(codeOf(error) ?? '');
}

/** X, Bluesky and Mastodon each name the end of a rate limit differently, and send it with every answer. */
const RESET_HEADERS = ['x-rate-limit-reset', 'ratelimit-reset', 'x-ratelimit-reset'];
/** A number of seconds this large is a Unix time, not a delay. */
const UNIX_TIME = 1e9;

function retryTime(answer: HttpAnswer, now: Date, limited: boolean): Date | undefined {
  for (const name of ['retry-after', ...(limited ? RESET_HEADERS : [])]) {
    const value = headerOf(answer, name);
    if (value === undefined) continue;
    const seconds = /^\d+(\.\d+)?$/.test(value) ? Number(value) : undefined;
    const time =
      seconds === undefined
        ? new Date(value)
        : new Date(seconds * 1000 + (seconds < UNIX_TIME ? now.getTime() : 0));
    if (!Number.isNaN(time.getTime())) return time;
  }
  return undefined;
}

function headerOf({ headers = {} }: HttpAnswer, name: string): string | undefined {
  const value = headers instanceof Headers ? headers.get(name) : headers[name];
  return typeof value === 'string' ? value : undefined;
}
