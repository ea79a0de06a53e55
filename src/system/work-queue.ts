import { setMaxListeners } from 'node:events';
import { AsyncLocalStorage } from 'node:async_hooks';
import pMap from 'p-map';

/** Runs jobs, such as a recording or the sending of queued posts, one at a time and in order. */
export class WorkQueue {
  private last: Promise<unknown> = Promise.resolve();
  private readonly current = new AsyncLocalStorage<{ done: boolean }>();

  run<T>(work: () => Promise<T>): Promise<T> {
    const job = { done: false };
    const result = this.last.then(() => this.current.run(job, work)).finally(() => (job.done = true));
    this.last = result.catch(() => {});
    return result;
  }

  /** Whether the caller is part of the running job. Waiting there for the next job would deadlock. */
  get inside(): boolean {
    return this.current.getStore()?.done === false;
  }

  /** Runs `work` with `inside` false, even if the running job started it. */
  outside<T>(work: () => T): T {
    return this.current.run({ done: true }, work);
  }

  async idle(): Promise<void> {
    for (let seen; seen !== this.last;) await (seen = this.last);
  }
}

/** `pMap`, except that a failure is reported only after the jobs that were already running have ended. */
export async function inParallel<T>(
  items: T[],
  concurrency: number,
  signal: AbortSignal,
  work: (item: T) => Promise<void>,
): Promise<void> {
  // Each job listens for the abort signal and for the process's exit, and Node warns above ten listeners.
  setMaxListeners(0, signal, process);
  const jobs: Promise<void>[] = [];
  try {
    await pMap(items, (item, index) => (jobs[index] = work(item)), { concurrency });
  } finally {
    await Promise.allSettled(jobs);
  }
}
