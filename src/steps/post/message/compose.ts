import { defuse, printable } from '../../../plugins/destinations/defuse.js';
import type { Audience, Destination, Limits, Post } from '../../../plugins/destinations/destination.js';
import { Failure, messageOf } from '../../../system/errors.js';
import { descriptionOf, type PostableRecord, type Thread } from '../../archive/run-record.js';
import type { PostJob } from '../job.js';
import { fit, type Fits } from './fit.js';

/** For the caption, and again for the follow-up: a runaway text must not become a flood of paid posts. */
const MAX_MESSAGES = 4;
/** Far more than fits those messages. It bounds the time that measuring takes. */
export const MAX_TEXT_LENGTH = 20_000;
const DEFAULT_ALT_TEXT = 1000;

/** What a post is made from. */
export type Draft = Parameters<typeof descriptionOf>[0] & Pick<PostableRecord, 'id' | 'replyTo'>;

/** A post's messages, as the extensions' filters leave them. */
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
  const altRoom = limits.altText ?? DEFAULT_ALT_TEXT;
  const [altText = ''] = fit(tidy(post.altText), ({ length }) => length <= altRoom, 1);
  const { sensitive, warning } = audience;
  return { parts: [first, ...overflow, ...followup].map((text) => ({ text })), altText, sensitive, warning };
}

/** For each text that `composeThread` would cut short under a destination's usual limits, the room that it has. */
export function exceededRoom(post: Post, destination: Destination): { caption?: string; altText?: string } {
  const { limits } = destination;
  const { caption, fits, single } = layOut(post, destination, limits);
  const messages = single ? 1 : MAX_MESSAGES;
  const altRoom = limits.altText ?? DEFAULT_ALT_TEXT;
  const room = `${single ? 'one message' : `${messages} messages`} of ${limits.text} characters`;
  return {
    caption: fit(caption, fits, messages + 1).length > messages ? room : undefined,
    altText: tidy(post.altText).trim().length > altRoom ? `${altRoom} characters` : undefined,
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
  const lead = warning && !destination.showsWarning ? `${warning}\n` : '';
  return {
    audience,
    caption: lead + tidy(post.caption),
    fits: fitting(audience, destination, limits),
    single: Boolean(post.replyTo && destination.oneReply),
  };
}

/** Tells whether a text fits one message to this audience. */
function fitting(audience: Audience, destination: Destination, limits: Limits): Fits {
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
  return makeTextUnique(text, run.record, fitting(audience, destination, await job.limits()));
}

/** Adds the run's time to a text, or if that is there already, its id. `undefined` once both have been tried. */
export function makeTextUnique(text: string, run: PostableRecord, fits: Fits): string | undefined {
  const marks = [`\n(${run.createdAt.slice(0, 16).replace('T', ' ')} UTC)`, `\n(Run ${run.id})`];
  const tried = marks.findIndex((mark) => text.endsWith(mark));
  const mark = marks[tried + 1];
  if (mark === undefined) return undefined;
  const words = text.slice(0, text.length - (marks[tried]?.length ?? 0));
  const [kept = ''] = fit(words, (start) => fits(start + mark), 1);
  return fits(kept + mark) ? kept + mark : undefined;
}
