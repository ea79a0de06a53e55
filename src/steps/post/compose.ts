import { fillTemplate } from '../../config/caption-template.js';
import { defuse, printable } from '../../plugins/destinations/defuse.js';
import type { Audience, Destination, Limits, Post, ReplyTo } from '../../plugins/destinations/destination.js';
import type { Description } from '../../recipe.js';
import type { Thread } from '../archive/record.js';
import { fit, type Fits } from './fit.js';

/** For the caption, and again for the follow-up: a runaway text must not become a flood of paid posts. */
const MOST_MESSAGES = 4;
/** Far more than fits those messages. It bounds the time that measuring takes. */
const LONGEST_TEXT = 20_000;
const DEFAULT_ALT_TEXT = 1000;

export function draftPost(
  run: { id: string; description: Description; replyTo?: ReplyTo },
  destination: Destination,
  template = '{caption}',
): Post {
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
  const [first = '', ...overflow] = fit(lead + tidy(post.caption), fits, single ? 1 : MOST_MESSAGES);
  const followup = single ? [] : fit(tidy(post.followup ?? ''), fits, MOST_MESSAGES);
  const altRoom = limits.altText ?? DEFAULT_ALT_TEXT;
  const [altText = ''] = fit(tidy(post.altText), ({ length }) => length <= altRoom, 1);
  return { parts: [first, ...overflow, ...followup].map((text) => ({ text })), altText, sensitive, warning };
}

/** Tells whether a text fits one message to this audience. */
export function fitting(audience: Audience, destination: Destination, limits: Limits): Fits {
  const room = limits.text - (destination.overhead?.(audience) ?? 0);
  return (text) => (destination.measure?.(text) ?? text.length) <= room;
}

function tidy(text: string): string {
  return printable(text.slice(0, LONGEST_TEXT));
}
