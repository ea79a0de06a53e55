import * as v from 'valibot';
import { captionTemplate } from './caption-template.js';
import { type Field, integer, language, list, number, oneOf, secret, text, url, yesNo } from './fields.js';

const FOLDERS = ['data', 'cache', 'payloads', 'units', 'themes', 'extensions', 'archive'];
const paths = v.object(v.entriesFromList([...FOLDERS, 'dosbox', 'ffmpeg'], v.optional(text)));

/** Each is `UNIT` or `UNIT/MODULE`. A comma within a number, as in "Microboost 10,000", belongs to the name. */
const modules: Field<string[]> = v.pipe(
  v.string(),
  v.transform((names) => names.split(/,(?!\d{3}\b)/).flatMap((name) => name.trim() || [])),
);

const pick = v.object({
  /** If this is not empty, only these units and modules are picked. */
  only: v.optional(modules, ''),
  exclude: v.optional(modules, ''),
  avoid_recent: v.optional(integer(0, 1000), '100'),
});

/** Seconds. Posting has tighter limits, which each destination states. */
export const duration = number(0.5, 3600);

const record = v.object({
  duration: v.optional(duration, '139'),
  /** The size limit of a clip's file, sound included, in millions of bytes. A clip is cut short to stay within it. */
  megabytes: v.optional(number(0.1, 10_000), '40'),
  machine: v.optional(oneOf('svga_s3', 'svga_et3000', 'svga_et4000', 'svga_paradise', 'vgaonly', 'ega')),
  /** Has no effect, since x264 makes every clip. A configuration of 0.1 or 0.2 may have it. */
  encoder: v.optional(oneOf('auto', 'x264'), 'auto'),
  watchdog: v.optional(number(1, 3600), '60'),
  constant_rate: v.optional(yesNo, 'no'),
});

/** By section, pairs of a key's name and its old name in 0.1 and 0.2. Setting either sets both. */
export const RENAMED_KEYS: Record<string, string[][]> = {
  check: [
    ['suspend_after', 'rest_after'],
    ['suspend_days', 'rest_days'],
  ],
  post: [['max_wait', 'longest_wait']],
};
const maxWait = v.optional(number(0, 3600), '120');
const suspendAfter = v.optional(integer(0, 1000), '3');
const suspendDays = v.optional(number(0, 3650), '30');

const check = v.object({
  /** How many modules a random pick may record before the run fails. */
  tries: v.optional(integer(1, 100), '5'),
  /** After how many rejections in a row a module is suspended; 0 for never. */
  suspend_after: suspendAfter,
  suspend_days: suspendDays,
  rest_after: suspendAfter,
  rest_days: suspendDays,
  flashing: v.optional(oneOf('warn', 'skip', 'ignore'), 'warn'),
  flashing_warning: v.optional(text, 'Warning: flashing images'),
});

const archive = v.object({
  keep_clips: v.optional(integer(1, 1_000_000), '500'),
  keep_megabytes: v.optional(number(0, 100_000_000), '5000'),
  prune_unqueued: v.optional(yesNo, 'no'),
});

/** Times are in seconds. */
const post = v.object({
  /** How many upcoming clips a scheduled run keeps recorded. */
  ahead: v.optional(integer(0, 100), '0'),
  timeout: v.optional(number(0.05, 3600), '30'),
  retries: v.optional(integer(0, 20), '3'),
  backoff: v.optional(number(0, 600), '1'),
  max_wait: maxWait,
  longest_wait: maxWait,
  poll_interval: v.optional(number(0.01, 600), '2'),
  processing_timeout: v.optional(number(0.05, 7200), '600'),
  lookup_delay: v.optional(number(0, 600), '10'),
  backlog_posts: v.optional(integer(1, 1000), '2'),
  backlog_period: v.optional(number(0, 604_800), '1500'),
  /** How many posts may be queued for a destination that is not accepting any. */
  queue_limit: v.optional(integer(1, 1_000_000), '200'),
  /** How long `dotscr run` waits for another dotscr that is posting. */
  lock_wait: v.optional(number(0, 86_400), '1800'),
  language: v.optional(language, 'en'),
  caption: v.optional(captionTemplate, '{caption}'),
});

const extensions = v.object({
  load: v.optional(list, ''),
  /** Seconds that a hook may take. */
  timeout: v.optional(number(0.1, 3600), '30'),
});

const names: Field<string[]> = v.pipe(v.string(), v.toLowerCase(), list);

/** For each kind of notice: the extensions whose notifiers get it, or `all`, or `none`. */
const notify = v.object({
  failed: v.optional(names, 'all'),
  rejected: v.optional(names, 'none'),
  posted: v.optional(names, 'none'),
  mention: v.optional(names, 'none'),
  upcoming: v.optional(names, 'none'),
});

/** The defaults of the flags of `dotscr gallery`. */
const gallery = v.object({
  title: v.optional(text, 'dotscr'),
  posted_only: v.optional(yesNo, 'no'),
  /** How many of the newest clips to show. Without it, all are shown. */
  limit: v.optional(integer(0, 1e9)),
});

/** `auto` is plain lines on a terminal, and JSON lines anywhere else. */
export const logFormat = oneOf('auto', 'plain', 'json');

const log = v.object({ format: v.optional(logFormat, 'auto') });

const seconds = number(0.1, 86_400);

const daemon = v.object({
  /** A cron expression, or `never`. */
  schedule: v.optional(text, '0 */6 * * *'),
  heartbeat: v.optional(seconds, '60'),
  drain: v.optional(seconds, '600'),
  poll: v.optional(seconds, '120'),
  x_mentions: v.optional(yesNo, 'no'),
});

const x = v.object({
  consumer_key: secret,
  consumer_secret: secret,
  access_token: secret,
  access_token_secret: secret,
  api_url: v.optional(url, 'https://api.x.com'),
});

const bluesky = v.object({
  identifier: text,
  app_password: secret,
  service_url: v.optional(url, 'https://bsky.social'),
  video_url: v.optional(url, 'https://video.bsky.app'),
});

const mastodon = v.object({ url, access_token: secret });

export const SETTINGS = {
  paths,
  pick,
  record,
  check,
  archive,
  post,
  extensions,
  notify,
  log,
  daemon,
  gallery,
};
export const ACCOUNTS = { x, bluesky, mastodon };
