import type { Destination } from '../../plugins/destinations/destination.js';
import { UsageError } from '../../system/errors.js';
import { type ClipRecord, type OwnTexts, isBegun } from '../archive/run-record.js';
import { type Draft, draftPost, exceededLimits } from './message/compose.js';
import { forgetPost } from './queue/resolve.js';

const NAMES = { caption: 'caption', altText: 'alt text' } as const;

/** Stands in for a clip that has not been picked yet. Every placeholder counts as one character. */
const ANY_CLIP: Draft = {
  id: '',
  description: {
    caption: '-',
    fields: { module: '-', package: '-', author: '-', settings: '-' },
    followup: null,
    altText: '',
    sensitive: false,
    warning: null,
  },
};

/**
 * Throws unless each of the owner's texts can be filled in for this clip, and fits every destination without
 * being cut.
 */
export function checkEdit(ownTexts: OwnTexts, destinations: Destination[], clip: Draft = ANY_CLIP): void {
  for (const key of ['caption', 'altText'] as const) {
    const text = ownTexts[key];
    if (text === undefined) continue;
    if (!clip.description.fields && /\{(?!caption\})\w+\}/.test(text))
      throw new UsageError(`Run ${clip.id} was made by dotscr 0.1, so its only placeholder is {caption}.`);
    for (const destination of destinations) {
      const post = draftPost({ ...clip, ownTexts }, destination);
      if (post[key] === '') throw new UsageError(`The ${NAMES[key]} is empty once it is filled in.`);
      const limit = exceededLimits(post, destination)[key];
      if (limit)
        throw new UsageError(`The ${NAMES[key]} is too long: ${destination.name} takes at most ${limit}.`);
    }
  }
}

/**
 * Sets a clip's own texts, or with `undefined` removes them. Its posts are composed again, except where a message
 * is or may be published: a look-up and a repeat both need its original text. The caller saves the run.
 */
export function applyEdit(
  record: ClipRecord,
  ownTexts: OwnTexts | undefined,
  destinations: Destination[],
): void {
  if (ownTexts) checkEdit(ownTexts, destinations, record);
  record.ownTexts = ownTexts && { ...record.ownTexts, ...ownTexts };
  for (const delivery of record.posts) if (!isBegun(delivery)) forgetPost(delivery);
}
