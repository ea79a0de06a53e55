import { codeOf, Failure, messageOf } from '../../system/errors.js';

export interface Finding {
  name: string;
  /** `fail` keeps the bot from recording or posting; `warn` needs the owner's eye. */
  status: 'ok' | 'warn' | 'fail';
  /** What was found, and what to do about it. */
  detail: string;
}

export type Result = Omit<Finding, 'name'>;

export const ok = (detail: string): Result => ({ status: 'ok', detail });
export const warn = (detail: string): Result => ({ status: 'warn', detail });
export const fail = (detail: string): Result => ({ status: 'fail', detail });

/** Makes one examination. An expected failure is its result, and does not stop the others. */
export async function examine(
  name: string,
  look: () => Result | Result[] | Promise<Result | Result[]>,
): Promise<Finding[]> {
  try {
    return [await look()].flat().map((result) => ({ name, ...result }));
  } catch (error) {
    if (!(error instanceof Failure || codeOf(error))) throw error;
    return [{ name, ...fail(messageOf(error)) }];
  }
}
