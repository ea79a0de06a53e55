import { constants } from 'node:os';
import { Failure } from '../system/errors.js';

/** The abort reason when a signal arrives. As in a shell, the exit code is 128 plus the signal's number. */
export class Interrupted extends Failure {
  override readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super(`Stopped by ${signal}.`);
    this.exitCode = 128 + constants.signals[signal];
  }
}

const GRACE_MS = 15_000;

/** Aborts on the signals that ask a process to end, and ends it if the work does not stop in time. */
export function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(name, () => {
      const reason = new Interrupted(name);
      controller.abort(reason);
      setTimeout(() => process.exit(reason.exitCode), GRACE_MS).unref();
    });
  }
  return controller.signal;
}
