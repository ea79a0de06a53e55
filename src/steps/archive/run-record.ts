import * as v from 'valibot';
import { fillTemplate, NAMES_MODULE } from '../../config/caption-template.js';
import { DELIVERY_STATUSES, type Json, type PostSummary } from '../../plugins/destinations/destination.js';
import type { Description, Engine, Recipe } from '../../recipe.js';
import { RUN_ID } from './layout.js';

/** Increase it only when an older dotscr would misread a file. A new field alone does not need that. */
export const FORMAT_VERSION = 1;

const text = v.string();
const time = v.pipe(text, v.isoTimestamp());
const json = v.custom<Json>(() => true);

const recipe: v.GenericSchema<unknown, Recipe> = v.object({
  unit: text,
  module: text,
  settings: v.record(text, v.union([text, v.number()])),
  theme: v.object({ scheme: text, pattern: text, wallpaper: text }),
  seed: v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(0xffffffff)),
  image: v.picklist(['windows', 'demo']),
  date: text,
  duration: v.pipe(v.number(), v.gtValue(0)),
  machine: text,
  cycles: v.number(),
  start: v.union([v.number(), v.literal('auto')]),
  payloads: v.array(v.object({ name: text, sha256: text })),
  engine: v.optional(
    v.custom<Engine>((engine) => v.is(v.object({ version: v.number(), core: text }), engine)),
  ),
  sound: v.optional(v.boolean()),
  cut: v.optional(v.object({ from: v.number(), to: v.number() })),
  stop: v.optional(v.number()),
  cue: v.optional(
    v.object({ after: v.optional(text), delay: v.optional(v.number()), slowFolder: v.optional(text) }),
  ),
});

const labels = { altText: text, sensitive: v.boolean(), warning: v.nullable(text) };
const fields = v.optional(v.object({ module: text, package: text, author: text, settings: text }));
const description = v.object({ caption: text, fields, followup: v.nullable(text), ...labels });

/**
 * An attempt to publish a message. `key` is its idempotency key. `media` lists every upload that it was sent
 * with, because a look-up may identify the post by its upload.
 */
const attempt = v.object({ key: text, firstAt: time, lastAt: time, media: v.optional(v.array(json)) });

/** One message of a thread. */
const part = v.object({
  text,
  /** Saved before sending. While it is here without `sent`, the message may or may not exist. */
  attempt: v.optional(attempt),
  sent: v.optional(v.object({ ref: json, url: v.nullable(text) })),
});

const thread = v.object({ parts: v.pipe(v.array(part), v.minLength(1)), ...labels });

/** The progress of one run's post at one destination. */
const delivery = v.object({
  destination: text,
  status: v.picklist(DELIVERY_STATUSES),
  /** The owner has asked to delete it. Once all of it is deleted, it is `dropped` and has no `thread`. */
  takenDown: v.optional(v.boolean()),
  /** What last went wrong. */
  problem: v.optional(text),
  /** Its failed attempts: how many drains have tried it and left it pending. */
  setbacks: v.optional(v.number()),
  /** How many of those failures were followed by another post's success. It is given up when there are too many. */
  strikes: v.optional(v.number()),
  /** The end of its back-off. Only a failure that is specific to this post sets it. */
  notBefore: v.optional(time),
  /** The messages, after filtering and splitting. They are saved before anything is sent. */
  thread: v.optional(thread),
  /** The file that was last chosen to be sent: the clip or a copy, by its path within the run's folder. */
  video: v.optional(v.object({ file: text, bytes: v.number(), width: v.number(), height: v.number() })),
  /** What the destination has saved in order to resume an unfinished upload of that file. */
  uploading: v.optional(json),
  upload: v.optional(v.object({ media: json, uploadedAt: v.optional(time), expiresAt: v.optional(time) })),
});

/**
 * Marks a clip that waits for its turn to be posted. Only one that the owner lined up has a `position`; the
 * others were recorded ahead.
 */
const upcoming = v.object({ position: v.optional(v.number()), at: v.optional(time) });

/** The owner's own texts for a clip, with their placeholders. */
const ownTexts = v.object({ caption: v.optional(text), altText: v.optional(text) });

const visibility = v.picklist(['public', 'unlisted', 'private', 'direct']);

const common = {
  version: v.literal(FORMAT_VERSION),
  id: text,
  createdAt: time,
  /** When it was queued for posting, if it was an upcoming clip before. */
  queuedAt: v.optional(time),
  /** Runs are sorted by this in place of their id. It is set if the clock was behind, or the clip was queued later. */
  sortKey: v.optional(v.pipe(text, v.regex(RUN_ID))),
  /** The version of dotscr that made the run. 0.1 did not store it. */
  dotscr: v.optional(text),
  /** The caller's own unique name for the run. */
  key: v.optional(text),
  replyTo: v.optional(v.object({ destination: text, message: json, author: text, visibility })),
  /** False if the run neither suspends its module nor ends a suspension. */
  counted: v.optional(v.boolean()),
  upcoming: v.optional(upcoming),
  ownTexts: v.optional(ownTexts),
  /** Each destination's progress. Empty for a run that was never queued. */
  posts: v.array(delivery),
};

/** The content of `run.json`: a clip, a recording that the check rejected, or a post without a clip. */
export const runRecord = v.variant('kind', [
  v.object({
    ...common,
    kind: v.literal('clip'),
    recipe,
    description,
    /** Hashes of the frames and the sound, which a replay is compared with. With no `version`, it is version 1. */
    digest: v.object({ version: v.optional(v.number()), frames: text, sound: v.nullable(text) }),
    /** A summary of how the clip looks, used to detect a later clip that is nearly the same. */
    fingerprint: v.optional(text),
    dimensions: v.object({ width: v.number(), height: v.number() }),
  }),
  v.object({
    ...common,
    kind: v.literal('rejected'),
    recipe,
    reason: v.object({ code: text, message: text }),
  }),
  v.object({ ...common, kind: v.literal('text'), description }),
]);

export type RunRecord = v.InferOutput<typeof runRecord>;
export type ClipRecord = Extract<RunRecord, { kind: 'clip' }>;
export type RejectedRecord = Extract<RunRecord, { kind: 'rejected' }>;
export type PostableRecord = Exclude<RunRecord, RejectedRecord>;
export type Delivery = v.InferOutput<typeof delivery>;
export type Thread = v.InferOutput<typeof thread>;
export type Part = v.InferOutput<typeof part>;
export type Attempt = v.InferOutput<typeof attempt>;
export type OwnTexts = v.InferOutput<typeof ownTexts>;

/** When a run was queued, or else when it was made. */
export function dateOf({ queuedAt, createdAt }: RunRecord): string {
  return queuedAt ?? createdAt;
}

const NO_FIELDS = { module: '', package: '', author: '', settings: '' };

/**
 * A run's description with the owner's edit filled in. An edited caption takes the place of `template`, and on a
 * demo clip it always names the module, which says that the clip is a re-creation. Values go through `plain`.
 */
export function descriptionOf(
  { description, ownTexts, recipe }: Pick<ClipRecord, 'description' | 'ownTexts'> & { recipe?: Recipe },
  template = '{caption}',
  plain?: (text: string) => string,
): Description {
  const values = { ...description, fields: description.fields ?? NO_FIELDS };
  let own = ownTexts?.caption;
  if (own && recipe?.image === 'demo' && !NAMES_MODULE.test(own))
    own += description.fields ? '\n{module}' : '\n{caption}';
  return {
    ...description,
    caption: own ? fillTemplate(own, values, plain) : fillTemplate(template, description, plain),
    altText: ownTexts?.altText ? fillTemplate(ownTexts.altText, values) : description.altText,
  };
}

export function postsOf(record: RunRecord): PostSummary[] {
  return record.posts.map(({ destination, status, thread }) => ({
    destination,
    status,
    url: thread?.parts[0]?.sent?.url ?? null,
  }));
}

/** Whether a message of it may or may not exist. */
export function isInDoubt({ thread }: Delivery): boolean {
  return thread?.parts.some(({ attempt }) => attempt) ?? false;
}

/** Whether any of its messages is or may be published. */
export function isBegun({ thread }: Delivery): boolean {
  return thread?.parts.some(({ attempt, sent }) => attempt ?? sent) ?? false;
}

/** Whether the owner has asked to delete it, and some of it may still be there. */
export function isPartlyTakenDown(delivery: Delivery): boolean {
  return Boolean(delivery.takenDown) && isBegun(delivery);
}

export function isUnfinished({ status }: Delivery): boolean {
  return status !== 'posted' && status !== 'dropped';
}

/** Whether followers have seen the run, or still may. */
export function isShown({ posts, upcoming }: Pick<RunRecord, 'posts' | 'upcoming'>): boolean {
  return upcoming !== undefined || posts.some(({ status }) => status !== 'dropped' && status !== 'failed');
}

/** Whether the owner has taken the run down, and has left it up nowhere else. */
export function isTakenDown({ posts, upcoming }: RunRecord): boolean {
  const others = posts.filter(({ takenDown }) => !takenDown);
  return others.length < posts.length && !isShown({ posts: others, upcoming });
}
