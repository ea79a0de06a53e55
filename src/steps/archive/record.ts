import * as v from 'valibot';
import { DELIVERY_STATUSES, type Json, type PostSummary } from '../../plugins/destinations/destination.js';
import type { Engine, Recipe } from '../../recipe.js';
import { RUN_ID } from './layout.js';

/** Goes up only when an older dotscr would misread a file. A new field alone does not need that. */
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
  cue: v.optional(
    v.object({ after: v.optional(text), delay: v.optional(v.number()), slowFolder: v.optional(text) }),
  ),
});

const labels = { altText: text, sensitive: v.boolean(), warning: v.nullable(text) };
const fields = v.optional(v.object({ module: text, package: text, author: text, settings: text }));
const description = v.object({ caption: text, fields, followup: v.nullable(text), ...labels });

/** `media` is each upload that a try has carried, since a look-up may know the post by it. */
const attempt = v.object({ key: text, firstAt: time, lastAt: time, media: v.optional(v.array(json)) });

const part = v.object({
  text,
  /** Saved before sending. While it is here without `sent`, the message may or may not exist. */
  attempt: v.optional(attempt),
  sent: v.optional(v.object({ ref: json, url: v.nullable(text) })),
});

const thread = v.object({ parts: v.pipe(v.array(part), v.minLength(1)), ...labels });

const delivery = v.object({
  destination: text,
  status: v.picklist(DELIVERY_STATUSES),
  /** What last went wrong. */
  problem: v.optional(text),
  /** How many drains have tried it and left it pending. */
  setbacks: v.optional(v.number()),
  /** In how many of them another post then got through. */
  strikes: v.optional(v.number()),
  /** It fails where other posts succeed, and is not tried again before this. */
  notBefore: v.optional(time),
  /** The words as filtered and fitted, fixed before anything is sent. */
  thread: v.optional(thread),
  /** The file that was last chosen to be sent: the clip or a copy, by its path within the run's folder. */
  video: v.optional(v.object({ file: text, bytes: v.number(), width: v.number(), height: v.number() })),
  /** The destination's own notes on an upload of that file that is not finished. */
  uploading: v.optional(json),
  upload: v.optional(v.object({ media: json, uploadedAt: v.optional(time), expiresAt: v.optional(time) })),
});

const visibility = v.picklist(['public', 'unlisted', 'private', 'direct']);

const common = {
  version: v.literal(FORMAT_VERSION),
  id: text,
  createdAt: time,
  /** Its place in the order of runs, where the clock gave it an id that sorts before an earlier run's. */
  sortKey: v.optional(v.pipe(text, v.regex(RUN_ID))),
  /** The version of dotscr that made the run. 0.1 did not say. */
  dotscr: v.optional(text),
  /** The caller's own unique name for the run. */
  key: v.optional(text),
  replyTo: v.optional(v.object({ destination: text, message: json, author: text, visibility })),
  /** False if the run neither suspends its module nor ends a suspension. */
  counted: v.optional(v.boolean()),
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
    /** With no `version`, it is version 1. */
    digest: v.object({ version: v.optional(v.number()), frames: text, sound: v.nullable(text) }),
    /** What the clip looks like, to tell a later one that is nearly the same. */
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

/** Whether any of it may have gone out. */
export function isBegun({ thread }: Delivery): boolean {
  return thread?.parts.some(({ attempt, sent }) => attempt ?? sent) ?? false;
}

export function isUnfinished({ status }: Delivery): boolean {
  return status !== 'posted' && status !== 'dropped';
}

/** Whether followers have seen the run, or still may. */
export function isShown({ posts }: RunRecord): boolean {
  return posts.some(({ status }) => status !== 'dropped' && status !== 'failed');
}
