import { type Delivery, isBegun } from '../steps/archive/run-record.js';

/** A post's status as it is shown to the owner, which includes whether it was taken down. */
export function statusOf(delivery: Delivery): string {
  if (!delivery.takenDown) return delivery.status;
  return isBegun(delivery) ? 'not deleted yet' : 'taken down';
}

/** Formats a time as `--at` accepts it: `2027-12-25 09:00`, in the host's time zone. */
export function localTime(time: Date): string {
  const shifted = new Date(time.getTime() - time.getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 16).replace('T', ' ');
}

/** Indents every line but the empty ones. */
export function indent(text: string, spaces = 2): string {
  return text.replace(/^(?=.)/gm, ' '.repeat(spaces));
}
