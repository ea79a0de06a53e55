import * as v from 'valibot';
import { Failure, messageOf } from '../../system/errors.js';
import { DELIVERY_STATUSES, FORMAT_VERSION, type RunRecord } from './record.js';

const text = v.string();
const time = v.pipe(text, v.isoTimestamp());
const json = v.unknown();

const recipe = v.object({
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
});

const labels = { altText: text, sensitive: v.boolean(), warning: v.nullable(text) };
const description = v.object({ caption: text, followup: v.nullable(text), ...labels });

const part = v.object({
  text,
  attempt: v.optional(v.object({ key: text, firstAt: time, lastAt: time, media: v.optional(v.array(json)) })),
  sent: v.optional(v.object({ ref: json, url: v.nullable(text) })),
});

const delivery = v.object({
  destination: text,
  status: v.picklist(DELIVERY_STATUSES),
  problem: v.optional(text),
  setbacks: v.optional(v.number()),
  thread: v.optional(v.object({ parts: v.pipe(v.array(part), v.minLength(1)), ...labels })),
  upload: v.optional(v.object({ media: json, expiresAt: v.optional(time) })),
});

const replyTo = v.object({
  destination: text,
  message: json,
  author: text,
  visibility: v.picklist(['public', 'unlisted', 'private', 'direct']),
});

const common = {
  version: v.literal(FORMAT_VERSION),
  id: text,
  createdAt: time,
  key: v.optional(text),
  replyTo: v.optional(replyTo),
  posts: v.array(delivery),
};

const record = v.variant('kind', [
  v.object({
    ...common,
    kind: v.literal('clip'),
    recipe,
    description,
    digest: v.object({ frames: text, sound: v.nullable(text) }),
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

/** Returns the JSON itself, not the schema's copy, so that fields of a later dotscr survive a rewrite. */
export function parseRecord(content: string, path: string): RunRecord {
  let found: unknown;
  try {
    found = JSON.parse(content);
  } catch (error) {
    throw damaged(path, messageOf(error));
  }
  const version = (found as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new Failure(
      `${path} has format version ${version}, and this dotscr reads version ${FORMAT_VERSION}. Upgrade dotscr.`,
    );
  }
  const issue = v.safeParse(record, found, { abortEarly: true }).issues?.[0];
  if (issue) throw damaged(path, `${v.getDotPath(issue) ?? 'its content'}: ${issue.message}`);
  return found as RunRecord;
}

export function damaged(path: string, reason: string): Failure {
  const oneLine = reason.replace(/[\s\p{Cc}]+/gu, ' ');
  return new Failure(`${path} is damaged (${oneLine}). Mend it, or delete its folder.`);
}
