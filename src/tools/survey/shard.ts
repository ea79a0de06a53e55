import * as v from 'valibot';
import type { Field } from '../../config/fields.js';

/** Part `index` of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

const EXPECTED = 'I/N with I from 1 to N, such as 2/8';

export const shard: Field<Shard> = v.pipe(
  v.string(),
  v.regex(/^\d{1,6}\/\d{1,6}$/, EXPECTED),
  v.transform((text) => {
    const [index = 0, count = 0] = text.split('/').map(Number);
    return { index, count };
  }),
  v.check(({ index, count }) => index >= 1 && index <= count, EXPECTED),
);

/** Deals the items out like cards, so that a family of slow modules is spread over all shards. */
export function shareOf<T>(items: T[], { index, count }: Shard): T[] {
  return items.filter((_, position) => position % count === index - 1);
}
