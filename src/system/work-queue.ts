import { setMaxListeners } from 'node:events';
import { AsyncLocalStorage } from 'node:async_hooks';

interface Job {
  done: boolean;
}

/** The job of each queue that the caller is part of. One storage serves all queues, since each slows every promise. */
const currentJobs = new AsyncLocalStorage<ReadonlyMap<WorkQueue, Job>>();

/** Lets one piece of the bot's work (a run, a drain of the outbox) go on at a time, in order. */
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

  /** Runs `work` as no part of the running job, even if that job started it. */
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

/** After an error it starts no more work, and waits for the running jobs before it throws. */
export async function inParallel<T>(
  items: T[],
  jobs: number,
  signal: AbortSignal,
  work: (item: T) => Promise<void>,
): Promise<void> {
  // Each job listens for the end of the process, and Node warns of more than ten listeners.
  setMaxListeners(0, signal, process);
  const queue = [...items];
  const errors: unknown[] = [];
  const worker = async (): Promise<void> => {
    while (queue.length > 0 && errors.length === 0) await work(queue.shift()!).catch((e) => errors.push(e));
  };
  await Promise.all(Array.from({ length: jobs }, worker));
  if (errors.length > 0) throw errors[0];
}
