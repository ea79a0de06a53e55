import * as v from 'valibot';
import { Refusal } from './server.js';

const id = v.pipe(v.string(), v.regex(/^[0-9]{1,19}$/));
const between = (min, max) => v.pipe(v.number(), v.integer(), v.minValue(min), v.maxValue(max));
const digits = (min, max) => v.pipe(v.string(), v.digits(), v.transform(Number), between(min, max));
const names = (...known) =>
  v.pipe(
    v.string(),
    v.transform((list) => list.split(',')),
    v.array(v.picklist(known)),
  );
const flag = v.optional(v.boolean());

/** The parts of X's OpenAPI description that a client of ours could use. Anything else is refused. */
export const SHAPES = {
  initialize: v.strictObject({
    media_type: v.literal('video/mp4'),
    media_category: v.literal('tweet_video'),
    total_bytes: between(1, 512 * 1024 * 1024),
  }),
  append: v.strictObject({ segment_index: digits(0, 999), media: v.pipe(v.blob(), v.maxSize(5_000_000)) }),
  status: v.strictObject({ media_id: id, command: v.optional(v.literal('STATUS')) }),
  metadata: v.strictObject({
    id,
    metadata: v.strictObject({
      alt_text: v.optional(v.strictObject({ text: v.pipe(v.string(), v.nonEmpty(), v.maxLength(1000)) })),
      sensitive_media_warning: v.optional(
        v.strictObject({ adult_content: flag, graphic_violence: flag, other: flag }),
      ),
    }),
  }),
  post: v.strictObject({
    text: v.optional(v.string(), ''),
    media: v.optional(v.strictObject({ media_ids: v.strictTuple([id]) })),
    reply: v.optional(v.strictObject({ in_reply_to_tweet_id: id })),
  }),
  timeline: v.strictObject({
    max_results: v.optional(digits(5, 100), '10'),
    pagination_token: v.optional(id),
    since_id: v.optional(id),
    start_time: v.optional(v.pipe(v.string(), v.regex(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/))),
    expansions: v.optional(names('attachments.media_keys', 'author_id')),
    'user.fields': v.optional(names('id', 'name', 'username', 'protected')),
  }),
};

export function checked(shape, input) {
  const result = v.safeParse(shape, input);
  if (result.success) return result.output;
  throw invalid(`${v.getDotPath(result.issues[0])}: ${result.issues[0].message}`);
}

export function invalid(message, options) {
  const detail = 'One or more parameters to your request was invalid.';
  return new Refusal(400, { errors: [{ message }], title: 'Invalid Request', detail }, options);
}

export function problem(status, title, detail = title, type = 'about:blank') {
  return { status, body: { title, detail, type, status } };
}

/** The answers by which X says that an account cannot post. */
export const ACCOUNT_PROBLEMS = {
  unauthorized: problem(401, 'Unauthorized'),
  noCredits: problem(402, 'CreditsDepleted', 'Your enrolled account does not have any credits.'),
  readOnly: problem(
    403,
    'Forbidden',
    'Wrong permissions.',
    'https://api.x.com/2/problems/oauth1-permissions',
  ),
};
