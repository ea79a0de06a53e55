import { createHash } from 'node:crypto';
import type { Message } from '../../../plugins/destinations/destination.js';
import { ageOf } from '../../../system/time.js';
import { needsSensitiveFlag } from '../exchange.js';
import { graphemes } from '../message/fit.js';
import { atproto } from './xrpc.js';

export const COLLECTION = 'app.bsky.feed.post';

export type StrongRef = { uri: string; cid: string };
export type ReplyRef = { root: StrongRef; parent: StrongRef };

const TID_DIGITS = '234567abcdefghijklmnopqrstuvwxyz';
/** Feeds sort by `createdAt`, so a post that was delayed by more than this gets the current time instead. */
const STALE_DATE_MS = 60 * 60 * 1000;

/** A post holds 300 graphemes and 3,000 bytes. */
export function measure(text: string): number {
  return Math.max(graphemes(text).length, Math.ceil(Buffer.byteLength(text) / 10));
}

/**
 * The record key, in Bluesky's TID format: a time in microseconds and ten more bits. It is derived from values that
 * were saved before the first attempt, so every attempt writes the same record. This formula must never change.
 */
export function recordKey({ createdAt, key }: Pick<Message, 'createdAt' | 'key'>): string {
  const random = createHash('sha256').update(key).digest().readUInt32BE() % (1000 * 1024);
  const value = BigInt(Date.parse(createdAt)) * 1000n * 1024n + BigInt(random);
  const digits = value.toString(32).padStart(13, '0');
  return Array.from(digits, (digit) => TID_DIGITS[parseInt(digit, 32)]).join('');
}

export function postRecord(
  message: Message,
  reply: ReplyRef | undefined,
  now: Date,
): Record<string, unknown> {
  const { text, clip, media, createdAt, language } = message;
  const facets = facetsOf(text);
  return {
    $type: COLLECTION,
    text,
    createdAt: ageOf(createdAt, now) < STALE_DATE_MS ? createdAt : now.toISOString(),
    ...(language && { langs: [language] }),
    ...(facets.length > 0 && { facets }),
    ...(reply && { reply }),
    ...(clip && {
      embed: {
        $type: 'app.bsky.embed.video',
        video: media,
        aspectRatio: { width: clip.width, height: clip.height },
        ...(clip.altText && { alt: clip.altText }),
      },
    }),
    // Of the labels that an author may set, this is the only one that does not imply sexual content.
    ...(clip &&
      needsSensitiveFlag(clip) && {
        labels: { $type: 'com.atproto.label.defs#selfLabels', values: [{ val: 'graphic-media' }] },
      }),
  };
}

/**
 * The facets (annotated ranges) that make links and hashtags clickable on Bluesky. Those in a unit's text have been
 * disabled by `defuse`, so only the ones that an extension's filter added are found.
 */
export function facetsOf(text: string): object[] {
  const { RichText, AppBskyRichtextFacet } = atproto();
  const rich = new RichText({ text });
  rich.detectFacetsWithoutResolution();
  return (rich.facets ?? []).filter(({ features }) => !features.some(AppBskyRichtextFacet.isMention));
}
