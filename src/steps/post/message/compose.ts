import { defuse, printable } from '../../../plugins/destinations/defuse.js';
import type { Audience, Destination, Limits, Post } from '../../../plugins/destinations/destination.js';
import { Failure, messageOf } from '../../../system/errors.js';
import { descriptionOf, type PostableRecord, type Thread } from '../../archive/run-record.js';
import type { PostJob } from '../job.js';
import { fit, type Fits } from './fit.js';

/** The caption and the follow-up may each take this many messages, so that a huge text cannot cause many paid posts. */
const MAX_MESSAGES = 4;
/** Longer texts are cut before they are measured, to save time. It is far more than those messages can hold. */
export const MAX_TEXT_LENGTH = 20_000;
const DEFAULT_ALT_TEXT_LIMIT = 1000;

/** What a post is made from. */
export type Draft = Parameters<typeof descriptionOf>[0] & Pick<PostableRecord, 'id' | 'replyTo'>;

/** Builds a post's messages: fills in its texts, runs the extensions' filters, and splits the result to fit. */
export async function compose(
  job: Pick<PostJob, 'run' | 'destination' | 'hooks' | 'rules' | 'limits'>,
): Promise<Thread> {
  const { run, destination, hooks, rules } = job;
  const limits = await job.limits();
  const draft = draftPost(run.record, destination, rules.caption);
  if (!hooks?.filterPost) return composeThread(draft, destination, limits);
  try {
    const post = await hooks.filterPost(draft);
    if (typeof post?.caption !== 'string') throw new Error('it returned no post');
    return composeThread({ ...post, replyTo: run.record.replyTo }, destination, limits);
  } catch (error) {
    throw new Failure(`the filter before posting failed: ${messageOf(error)}`);
  }
}

export function draftPost(run: Draft, destination: Destination, template?: string): Post {
  const plain = (text: string): string => destination.defuse?.(tidy(text)) ?? defuse(tidy(text));
  const { caption, followup, altText, sensitive, warning } = descriptionOf(run, template, plain);
  return {
    run: run.id,
    destination: destination.name,
    replyTo: structuredClone(run.replyTo),
    caption,
    followup: followup && plain(followup),
    altText,
    sensitive,
    warning: warning && plain(warning),
  };
}

/** Fits a post to a destination: the caption, its overflow and the follow-up, as one thread. */
export function composeThread(post: Post, destination: Destination, limits: Limits): Thread {
  const { audience, caption, fits, single } = layOut(post, destination, limits);
  const [first = '', ...overflow] = fit(caption, fits, single ? 1 : MAX_MESSAGES);
  const followup = single ? [] : fit(tidy(post.followup ?? ''), fits, MAX_MESSAGES);
  const altLimit = limits.altText ?? DEFAULT_ALT_TEXT_LIMIT;
  const [altText = ''] = fit(tidy(post.altText), ({ length }) => length <= altLimit, 1);
  const { sensitive, warning } = audience;
  return { parts: [first, ...overflow, ...followup].map((text) => ({ text })), altText, sensitive, warning };
}

/** For each text that `composeThread` would truncate under a destination's default limits, describes that limit. */
export function exceededLimits(post: Post, destination: Destination): { caption?: string; altText?: string } {
  const { limits } = destination;
  const { caption, fits, single } = layOut(post, destination, limits);
  const messages = single ? 1 : MAX_MESSAGES;
  const altLimit = limits.altText ?? DEFAULT_ALT_TEXT_LIMIT;
  const captionLimit = `${single ? 'one message' : `${messages} messages`} of ${limits.text} characters`;
  return {
    caption: fit(caption, fits, messages + 1).length > messages ? captionLimit : undefined,
    altText: tidy(post.altText).trim().length > altLimit ? `${altLimit} characters` : undefined,
  };
}

interface Layout {
  audience: Audience;
  /** With the warning as its first line, where the destination has no field for that. */
  caption: string;
  fits: Fits;
  /** The whole post has to be one message. */
  single: boolean;
}

function layOut(post: Post, destination: Destination, limits: Limits): Layout {
  const warning = post.warning ? tidy(post.warning) : null;
  const audience = { sensitive: Boolean(post.sensitive), warning, replyTo: post.replyTo };
  const warningLine = warning && !destination.showsWarning ? `${warning}\n` : '';
  return {
    audience,
    caption: warningLine + tidy(post.caption),
    fits: fitsOneMessage(audience, destination, limits),
    single: Boolean(post.replyTo && destination.oneReply),
  };
}

/** Returns a test of whether a text fits in one message to this audience. */
function fitsOneMessage(audience: Audience, destination: Destination, limits: Limits): Fits {
  const room = limits.text - (destination.overhead?.(audience) ?? 0);
  return (text) => (destination.measure?.(text) ?? text.length) <= room;
}

function tidy(text: string): string {
  return printable(text.slice(0, MAX_TEXT_LENGTH));
}

/** Another text for a message that the server has refused as a duplicate, if there is one left to try. */
export async function reword(job: PostJob, text: string): Promise<string | undefined> {
  const { run, delivery, destination } = job;
  const audience = { ...delivery.thread!, replyTo: run.record.replyTo };
  return makeTextUnique(text, run.record, fitsOneMessage(audience, destination, await job.limits()));
}

/**
 * Appends the run's time to a text, or replaces that with the run's id. Returns `undefined` once both have
 * been tried.
 */
export function makeTextUnique(text: string, run: PostableRecord, fits: Fits): string | undefined {
  const suffixes = [`\n(${run.createdAt.slice(0, 16).replace('T', ' ')} UTC)`, `\n(Run ${run.id})`];
  const tried = suffixes.findIndex((suffix) => text.endsWith(suffix));
  const suffix = suffixes[tried + 1];
  if (suffix === undefined) return undefined;
  const words = text.slice(0, text.length - (suffixes[tried]?.length ?? 0));
  const [kept = ''] = fit(words, (start) => fits(start + suffix), 1);
  return fits(kept + suffix) ? kept + suffix : undefined;
}
