import { AsyncLocalStorage } from 'node:async_hooks';
import { Failure, messageOf } from '../../system/errors.js';
import { startTimeout } from '../../system/time.js';

interface Scope {
  extension: string;
  what: string;
  /** How many calls into dotscr the extension is waiting for. Those have time-outs of their own. */
  pendingCalls: number;
  restartTimeout(): void;
}

const scopes = new AsyncLocalStorage<Scope>();

export class ExtensionFailure extends Failure {
  constructor(
    readonly extension: string,
    what: string,
    cause: unknown,
  ) {
    const reason = messageOf(cause).replace(/\.$/, '');
    super(`The extension "${extension}" failed in ${what}: ${reason}.`, { cause });
  }
}

/** Runs an extension's code with a time-out. An error names the extension and `what`, such as "a timer". */
export async function guard<T>(
  extension: string,
  what: string,
  seconds: number,
  work: () => T | Promise<T>,
): Promise<T> {
  let fail: (error: Error) => void;
  const timedOut = new Promise<never>((_, reject) => (fail = reject));
  const timeout = startTimeout(seconds * 1000, () => {
    if (scope.pendingCalls === 0) fail(new Error(`it did not finish within ${seconds} s`));
  });
  const scope: Scope = { extension, what, pendingCalls: 0, restartTimeout: timeout.restart };
  try {
    return await Promise.race([scopes.run(scope, async () => work()), timedOut]);
  } catch (error) {
    throw new ExtensionFailure(extension, what, error);
  } finally {
    timeout.cancel();
  }
}

/** Does work on an extension's behalf without counting its time against the calling hook. */
export async function withoutTimeout<T>(work: () => Promise<T>): Promise<T> {
  const scope = scopes.getStore();
  if (!scope) return work();
  scope.pendingCalls += 1;
  try {
    return await scopes.exit(work);
  } finally {
    scope.pendingCalls -= 1;
    scope.restartTimeout();
  }
}

/** Reports a rejected promise that an extension did not await, which would otherwise end the process mid-post. */
export function catchUnhandledRejections(report: (failure: ExtensionFailure) => void): void {
  process.on('unhandledRejection', (error) => {
    const scope = scopes.getStore();
    if (!scope) throw error;
    report(new ExtensionFailure(scope.extension, scope.what, error));
  });
}
