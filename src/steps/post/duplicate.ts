import type { RunRecord } from '../archive/record.js';
import { fit, type Fits } from './fit.js';

/**
 * A text that a server has refused as a duplicate, with a few words that tell it from the earlier one: the
 * run's time, or if that is there already, its id. `undefined` once both have been tried.
 */
export function toldApart(
  text: string,
  run: Pick<RunRecord, 'id' | 'createdAt'>,
  fits: Fits,
): string | undefined {
  const marks = [`\n(${run.createdAt.slice(0, 16).replace('T', ' ')} UTC)`, `\n(Run ${run.id})`];
  const tried = marks.findIndex((mark) => text.endsWith(mark));
  const mark = marks[tried + 1];
  if (mark === undefined) return undefined;
  const words = text.slice(0, text.length - (marks[tried]?.length ?? 0));
  const [kept = ''] = fit(words, (start) => fits(start + mark), 1);
  return fits(kept + mark) ? kept + mark : undefined;
}
