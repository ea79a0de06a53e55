import { setMaxListeners } from 'node:events';
import { AsyncLocalStorage } from 'node:async_hooks';
import pMap from 'p-map';

interface Job {
  done: boolean;
}

/** The job of each queue that the caller is part of. One storage serves all queues, since each slows every promise. */
const currentJobs = new AsyncLocalStorage<ReadonlyMap<WorkQueue, Job>>();

/** Runs jobs, such as a recording or the sending of queued posts, one at a time and in order. */
export class WorkQueue {
  private last: Promise<unknown> = Promise.resolve();

  run<T>(work: () => Promise<T>): Promise<T> {
    const job = { done: false };
    const result = this.last.then(() => this.runAs(job, work)).finally(() => (job.done = true));
    this.last = result.catch(() => {});
    return result;
  }

  /** Whether the caller is part of the running job. Waiting there for the next job would deadlock. */
  get inside(): boolean {
    return currentJobs.getStore()?.get(this)?.done === false;
  }

  /** Runs `work` with `inside` false, even if the running job started it. */
  outside<T>(work: () => T): T {
    return this.runAs({ done: true }, work);
  }

  async idle(): Promise<void> {
    for (let seen; seen !== this.last;) await (seen = this.last);
  }

  private runAs<T>(job: Job, work: () => T): T {
    return currentJobs.run(new Map(currentJobs.getStore()).set(this, job), work);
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
