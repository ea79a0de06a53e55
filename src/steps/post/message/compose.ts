import { fillTemplate } from '../../../config/caption-template.js';
import { defuse, printable } from '../../../plugins/destinations/defuse.js';
import type { Audience, Destination, Limits, Post } from '../../../plugins/destinations/destination.js';
import { Failure, messageOf } from '../../../system/errors.js';
import type { PostableRecord, Thread } from '../../archive/record.js';
import type { PostJob } from '../job.js';
import { fit, type Fits } from './fit.js';

/** For the caption, and again for the follow-up: a runaway text must not become a flood of paid posts. */
const MAX_MESSAGES = 4;
/** Far more than fits those messages. It bounds the time that measuring takes. */
const MAX_TEXT_LENGTH = 20_000;
const DEFAULT_ALT_TEXT = 1000;

/** A post's messages, as the extensions' filters leave them. */
export async function compose(job: PostJob): Promise<Thread> {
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

export function draftPost(run: PostableRecord, destination: Destination, template = '{caption}'): Post {
  const { followup, altText, sensitive, warning } = run.description;
  const plain = (text: string): string => destination.defuse?.(tidy(text)) ?? defuse(tidy(text));
  return {
    run: run.id,
    destination: destination.name,
    replyTo: structuredClone(run.replyTo),
    caption: fillTemplate(template, run.description, plain),
    followup: followup && plain(followup),
    altText,
    sensitive,
    warning: warning && plain(warning),
  };
}

/** Fits a post to a destination: the caption, its overflow and the follow-up, as one thread. */
export function composeThread(post: Post, destination: Destination, limits: Limits): Thread {
  const warning = post.warning ? tidy(post.warning) : null;
  const sensitive = Boolean(post.sensitive);
  const fits = fitting({ sensitive, warning, replyTo: post.replyTo }, destination, limits);
  const single = Boolean(post.replyTo && destination.oneReply);
  const lead = warning && !destination.showsWarning ? `${warning}\n` : '';
  const [first = '', ...overflow] = fit(lead + tidy(post.caption), fits, single ? 1 : MAX_MESSAGES);
  const followup = single ? [] : fit(tidy(post.followup ?? ''), fits, MAX_MESSAGES);
  const altRoom = limits.altText ?? DEFAULT_ALT_TEXT;
  const [altText = ''] = fit(tidy(post.altText), ({ length }) => length <= altRoom, 1);
  return { parts: [first, ...overflow, ...followup].map((text) => ({ text })), altText, sensitive, warning };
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
