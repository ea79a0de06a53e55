import * as v from 'valibot';
import type { Field } from '../../config/fields.js';
import { seededRandom } from '../../system/random.js';
import type { Picked } from '../pick/picked.js';

/** From the release of Windows 3.1 to that of Windows 95. */
const DATES = { from: Date.UTC(1992, 3, 6), to: Date.UTC(1995, 7, 24) };
const DAY_LENGTH = 'YYYY-MM-DD'.length;

/** A date that the owner chooses for the emulated clock. It gives `YYYY-MM-DD` or `YYYY-MM-DDTHH:MM:SS`. */
export const emulatedDate: Field<string> = v.pipe(
  v.string(),
  v.trim(),
  v.regex(
    /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?$/,
    'a date such as 1993-12-25, or with a time, such as "1993-12-25 21:30"',
  ),
  v.transform((typed) => typed.replace(' ', 'T').replace(/T\d\d:\d\d$/, '$&:00')),
  v.check(isOnCalendar, 'a day and a time that exist'),
  v.regex(/^(19[89]|20)/, 'a year from 1980 to 2099, which is all that DOS knows'),
);

/**
 * The date and time of the emulated clock at power-on. `wanted` is a result of `emulatedDate`, and the seed
 * chooses whatever it omits. A unit can ask for today in place of a random day.
 */
export function chooseDate({ unit, seed }: Picked, now: Date, wanted = ''): string {
  const moment = new Date(seededRandom(seed, 'date').integer(DATES.from / 1000, DATES.to / 1000) * 1000);
  if (unit.calendar === 'today') moment.setUTCFullYear(now.getFullYear(), now.getMonth(), now.getDate());
  return wanted + moment.toISOString().slice(wanted.length, 19);
}

/** `Date` takes 30 February for a day in March, so the date has to survive a round trip. */
function isOnCalendar(date: string): boolean {
  const parsed = new Date(date.length > DAY_LENGTH ? `${date}Z` : date);
  return !Number.isNaN(parsed.getTime()) && parsed.toISOString().startsWith(date);
}
