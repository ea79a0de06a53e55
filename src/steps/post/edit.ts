import type { Destination } from '../../plugins/destinations/destination.js';
import { UsageError } from '../../system/errors.js';
import { type ClipRecord, type OwnTexts, isBegun } from '../archive/run-record.js';
import { type Draft, draftPost, exceededRoom } from './message/compose.js';
import { forgetPost } from './queue/resolve.js';

const NAMES = { caption: 'caption', altText: 'alt text' } as const;

/** Before a clip has been picked, every placeholder counts as one character. */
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

/** Throws unless each of the owner's texts can be filled in for this clip, and reaches every destination whole. */
export function checkEdit(ownTexts: OwnTexts, destinations: Destination[], clip: Draft = ANY_CLIP): void {
  for (const key of ['caption', 'altText'] as const) {
    const text = ownTexts[key];
    if (text === undefined) continue;
    if (!clip.description.fields && /\{(?!caption\})\w+\}/.test(text))
      throw new UsageError(`Run ${clip.id} was made by dotscr 0.1, so its only placeholder is {caption}.`);
    for (const destination of destinations) {
      const post = draftPost({ ...clip, ownTexts }, destination);
      if (post[key] === '') throw new UsageError(`The ${NAMES[key]} is empty once it is filled in.`);
      const room = exceededRoom(post, destination)[key];
      if (room)
        throw new UsageError(`The ${NAMES[key]} is too long: ${destination.name} takes at most ${room}.`);
    }
  }
}

/**
 * Sets a clip's own texts, or with `undefined` removes them. Its posts are composed again, except where a message
 * is out or in doubt: that one is looked up and repeated by its text. The caller saves the run.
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
