import * as v from 'valibot';

/**
 * States of the screen that the check would reject, but that are normal for this saver. A number allows a state for
 * that many seconds in a row, and `true` allows it for the whole clip. A unit, a module and the result of
 * `create()` may each declare these. For each key, the last of those three wins.
 */
export interface Normal {
  /** The picture does not change. */
  still?: boolean | number;
  /** The screen is all one colour. */
  blank?: boolean | number;
  /** The screen shows the desktop as it was before the saver started. */
  desktop?: boolean | number;
  /** The saver draws what looks like a Windows message box. */
  box?: boolean | number;
  /** The video card is in a text mode. */
  text?: boolean | number;
}

const allowedSeconds = v.optional(
  v.union([v.boolean(), v.pipe(v.number(), v.minValue(0))], 'expected true or a number of seconds'),
);

export const normalSchema = v.optional(
  v.strictObject(
    v.entriesFromList(['still', 'blank', 'desktop', 'box', 'text'], allowedSeconds),
    'expected only the keys still, blank, desktop, box and text',
  ),
);

/** Merges the declarations of a unit, its module and its instance. A later one wins. */
export function normalOf(...declarers: { normal?: Normal }[]): Normal {
  const entries = declarers.flatMap(({ normal }) => Object.entries(normal ?? {}));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
