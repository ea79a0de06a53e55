import * as v from 'valibot';
import type { Run } from '../steps/archive/archive.js';
import { prune } from '../steps/archive/prune.js';
import { type ClipRecord, postsOf, type PostSummary } from '../steps/archive/record.js';
import { seed } from '../config/fields.js';
import { duration } from '../config/sections/record.js';
import { EXIT, TryLater, UsageError } from '../system/errors.js';
import type { Host } from '../plugins/extensions/extensions.js';
import type { VideoLimits } from '../plugins/destinations/destination.js';
import { tightestLimits } from '../steps/post/probe.js';
import { makeClip } from './make-clip.js';
import { addressees, drain, openPostroom, type Postroom } from './post.js';
import { clipFacts, type RunOptions, type RunResult } from '../plugins/extensions/run-request.js';

export interface Outcome {
  result: RunResult;
  /** Not 0 if a post failed or is still queued. The reason has been logged. */
  exitCode: number;
}

/** The main job: makes a clip, archives it, and posts it with whatever else is queued. */
export async function run(options: RunOptions, host: Host): Promise<Outcome> {
  const { config, context } = host;
  context.signal.throwIfAborted();
  checkNumbers(options);
  host.runs += 1;
  const room = await openPostroom(host);
  const { archive } = room;
  const destinations = options.post === false ? [] : addressees(room, options.replyTo);
  const addressing = {
    destinations: destinations.map(({ name }) => name),
    replyTo: options.replyTo,
    key: options.key,
  };

  const obtainClip = async (): Promise<Run<ClipRecord>> => {
    const earlier = options.key === undefined ? undefined : archive.withKey(options.key);
    if (earlier?.record.kind === 'clip') return { ...earlier, record: earlier.record };
    const limits = await tightestLimits(destinations, config, context);
    return makeClip(
      { ...options, duration: durationWithin(limits, options, host), archive, addressing, limits },
      host,
    );
  };

  if (destinations.length === 0) {
    await pruneIfFree(room, host);
    return { result: resultOf(await obtainClip()), exitCode: EXIT.done };
  }
  return archive.locked(async () => {
    prune(archive, config.archive, context.now());
    const clip = await obtainClip().catch(async (error: unknown) => {
      // What is queued should not wait for a recording that may fail every time.
      if (!context.signal.aborted && !(error instanceof UsageError)) await drain(room, host);
      throw error;
    });
    const { posts, exitCode } = await drain(room, host, { fresh: [clip.id] });
    return { result: resultOf(clip, posts.get(clip.id)), exitCode };
  });
}

/** An extension's request has passed through no option parser. */
function checkNumbers(options: RunOptions): void {
  for (const [name, field] of [
    ['seed', seed],
    ['duration', duration],
  ] as const) {
    const [issue] =
      options[name] === undefined ? [] : (v.safeParse(field, String(options[name])).issues ?? []);
    if (issue) throw new UsageError(`${name}: expected ${issue.message}, found ${options[name]}.`);
  }
}

/** A length that was asked for must fit. The configured one is cut to fit. */
function durationWithin(limits: VideoLimits | undefined, options: RunOptions, { config }: Host): number {
  const longest = limits?.seconds ?? Infinity;
  if (options.duration === undefined) return Math.min(config.record.duration, longest);
  if (options.duration <= longest) return options.duration;
  throw new UsageError(
    `A clip of ${options.duration} s cannot be posted: the limit is ${longest} s. Shorten it, or add --no-post.`,
  );
}

/** A run that posts nothing needs no lock, and leaves the pruning to whoever holds it. */
async function pruneIfFree({ archive }: Postroom, { config, context }: Host): Promise<void> {
  try {
    await archive.locked(async () => prune(archive, config.archive, context.now()));
  } catch (error) {
    if (!(error instanceof TryLater)) throw error;
  }
}

function resultOf({ id, record, video }: Run<ClipRecord>, posts: PostSummary[] = postsOf(record)): RunResult {
  return { id, ...clipFacts(record), video, posts };
}
