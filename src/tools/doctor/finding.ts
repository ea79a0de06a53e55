import { codeOf, Failure, messageOf } from '../../system/errors.js';

export interface Finding {
  name: string;
  /** `fail` keeps the bot from recording or posting; `warn` needs the owner's attention. */
  status: 'ok' | 'warn' | 'fail';
  /** What was found, and what to do about it. */
  detail: string;
}

export type CheckResult = Omit<Finding, 'name'>;

export const ok = (detail: string): CheckResult => ({ status: 'ok', detail });
export const warn = (detail: string): CheckResult => ({ status: 'warn', detail });
export const fail = (detail: string): CheckResult => ({ status: 'fail', detail });

/** Runs one check. An expected failure is its result, and does not stop the others. */
export async function runCheck(
  name: string,
  check: () => CheckResult | CheckResult[] | Promise<CheckResult | CheckResult[]>,
): Promise<Finding[]> {
  try {
    return [await check()].flat().map((result) => ({ name, ...result }));
  } catch (error) {
    if (!(error instanceof Failure || codeOf(error))) throw error;
    return [{ name, ...fail(messageOf(error)) }];
  }
}
