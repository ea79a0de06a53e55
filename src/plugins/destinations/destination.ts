import type { Description } from '../../recipe.js';
import type { Logger } from '../../system/context.js';

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

type Visibility = 'public' | 'unlisted' | 'private' | 'direct';

/** Someone's message that a run answers. */
export interface ReplyTo {
  destination: string;
  /** The destination's own reference to it. */
  message: Json;
  /** The author's handle, with no leading @. */
  author: string;
  visibility: Visibility;
}

/**
 * A place to post to. Only `name`, `limits` and `send` are needed: the outbox saves progress, retries, and
 * never repeats a `send` that may have arrived unless `repeatableFor` or `find` makes that safe.
 * Methods report an error by throwing a `Fault`. Whatever they return is archived, so it must hold no secret.
 */
export interface Destination {
  /** Stored in `run.json`, so it must never change. It consists of lower-case letters, digits and hyphens. */
  readonly name: string;
  readonly limits: Limits;
  /** The limits that the server reports, where they vary. */
  fetchLimits?(call: Call): Promise<Partial<Limits>>;

  /** The length of a text as `limits.text` counts it. The default counts UTF-16 code units. */
  measure?(text: string): number;
  /** How much of `limits.text` the destination itself uses in each message, as for a reply's @handle. */
  overhead?(message: Audience): number;
  /** Keeps a unit's text from becoming a link, mention or tag. The default is `defuse`. */
  defuse?(text: string): string;
  /** The destination has a field for `warning`. Otherwise the warning becomes the caption's first line. */
  readonly showsWarning?: boolean;
  /** Anyone can read what it sends. An answer to a private message is then refused, before any upload. */
  readonly publicOnly?: boolean;
  /** It allows a bot one message in answer to someone, so an answer is cut to fit and has no follow-up. */
  readonly oneReply?: boolean;

  /** Logs in. Called before `upload`, `send`, `find` and `delete`, so it should be cheap once it has succeeded. */
  connect?(call: Call): Promise<void>;
  /** Uploads a clip without publishing it. It may be called again for the same clip. */
  upload?(clip: VideoFile, call: Call, progress?: UploadProgress): Promise<Upload>;
  /** Publishes one message, in one try: the outbox does the retrying, and `call.signal` has a time-out. */
  send(message: Message, call: Call): Promise<Sent>;
  /** For how many seconds after `createdAt` the server recognises a repeated `send`, and does not publish it twice. */
  readonly repeatableFor?: number;
  /** Looks for a message whose answer was lost. `undefined` means that it surely does not exist. */
  find?(message: Message, call: Call): Promise<Sent | undefined>;
  /** Identifies the message at the link in `dotscr post RUN --posted LINK`. Without this method its `ref` is null. */
  parseLink?(url: string): Sent | undefined;
  /**
   * Deletes one message, given what `send`, `find` or `parseLink` returned for it. One that is gone already counts
   * as deleted, so it is safe to repeat. Without this method the owner is given the link, to delete it by hand.
   */
  delete?(sent: Sent, call: Call): Promise<void>;

  /** Tries the credentials without posting, and returns the account's name. */
  checkAccount?(call: Call): Promise<string>;
  /** What one upload costs the owner, in whole sentences. `doctor --upload` prints it before it uploads anything. */
  uploadCost?(call: Call): Promise<string>;
  /** A unique id for the account. If it changes, `inbox` starts over, without the old bookmark. */
  accountId?(call: Call): Promise<string>;
  /**
   * The mentions and direct messages since `bookmark`, oldest first. Given no bookmark, it returns no messages,
   * only a bookmark for the present.
   */
  inbox?(bookmark: Json | undefined, call: Call): Promise<Inbox>;
}

export interface VideoLimits {
  bytes: number;
  seconds: number;
  maxFps?: number;
  /** Width times height. */
  maxPixels?: number;
  /** The most frames from one key frame to the next. */
  maxKeyInterval?: number;
  /** For a destination that may not accept a variable frame rate. It gets this constant rate, or half of it. */
  constantRate?: number;
  /** The picture height that the destination recommends. */
  recommendedHeight?: number;
}

export interface Limits extends VideoLimits {
  text: number;
  /** In UTF-16 code units. The default is 1,000. */
  altText?: number;
}

/** An MP4 file. */
export interface Video {
  path: string;
  bytes: number;
  width: number;
  height: number;
}

export interface VideoFile extends Video {
  altText: string;
  sensitive: boolean;
  warning: string | null;
  /** The path of a PNG: the clip's best frame, to show until it plays. */
  poster?: string;
  /** It is from `doctor --upload`, and is never posted. The server should process it even if it has seen it before. */
  test?: boolean;
}

export interface Upload {
  /** Comes back as `Message.media`. */
  media: Json;
  /** Seconds from now after which the server may have dropped the upload. */
  expiresIn?: number;
}

/** Lets a later run pick up an upload that the server is still processing, and not send the file again. */
export interface UploadProgress {
  /** What `save` was last given for this very file, by this run or an earlier one. The server may have lost it. */
  readonly saved: Json | undefined;
  /** Returns once the state is on the disk. `undefined` forgets it. */
  save(state: Json | undefined): Promise<void>;
}

export interface Audience {
  sensitive: boolean;
  warning: string | null;
  /** Someone's message that the whole thread answers. */
  replyTo?: ReplyTo;
}

/** One message of a thread: the post with the clip, the rest of its caption, or the follow-up. */
export interface Message extends Audience {
  text: string;
  /** A BCP 47 tag, such as `en` or `pt-BR`. */
  language?: string;
  /** The idempotency key, a random UUID. It and `createdAt` stay the same for as long as the outcome is unknown. */
  key: string;
  /** The time just before the first attempt that may have reached the server, in ISO 8601. */
  createdAt: string;
  /** On the first message only, and not on a text-only post. */
  clip?: VideoFile;
  media?: Json;
  /** On later messages: the `ref`s of our own first and previous message. */
  thread?: { root: Json; parent: Json };
}

export interface Sent {
  /** What a reply needs in order to point at this message. */
  ref: Json;
  url: string | null;
}

export interface Inbox {
  messages: Incoming[];
  bookmark: Json;
}

export interface Incoming {
  /** Unique within the destination. */
  id: string;
  /** Goes into `ReplyTo.message`. */
  ref: Json;
  /** `handle` has no leading @. */
  author: { id: string; handle: string; bot: boolean };
  text: string;
  kind: 'mention' | 'direct';
  visibility: Visibility;
  /** Written by the account itself. */
  own: boolean;
}

/** What a destination's method gets, so that all networks wait and retry by the same configured rules. */
export interface Call {
  log: Logger;
  signal: AbortSignal;
  now(): Date;
  /**
   * Makes a request that is safe to repeat, with a time-out, back-off and the server's Retry-After.
   * `what` completes "while ...", as in "uploading the clip". Sending `bytes` lengthens the time-out.
   */
  request<T>(what: string, attempt: (signal: AbortSignal) => Promise<T>, bytes?: number): Promise<T>;
  /** Calls `check` until it gives `done` or the deadline passes. `wait` is the server's hint, in seconds. */
  poll<T>(what: string, check: () => Promise<{ done: T } | { wait?: number }>): Promise<T>;
}

/** What is about to be posted at one destination. Its text is already defused, so a link that a filter adds works. */
export interface Post extends Description {
  /** The run's id. */
  readonly run: string;
  readonly destination: string;
  readonly replyTo?: ReplyTo;
}

/** `failed` and `unknown` wait for the owner; `dropped` is not going to be posted, and needs nobody. */
export const DELIVERY_STATUSES = ['pending', 'posted', 'failed', 'unknown', 'dropped'] as const;

export interface PostSummary {
  destination: string;
  status: (typeof DELIVERY_STATUSES)[number];
  url: string | null;
}
