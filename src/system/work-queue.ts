import { setMaxListeners } from 'node:events';
import { AsyncLocalStorage } from 'node:async_hooks';

/** Lets one piece of the bot's work (a run, a drain of the outbox) go on at a time, in order. */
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

  /** Runs `work` as no part of the running job, even if that job started it. */
  outside<T>(work: () => T): T {
    return this.current.run({ done: true }, work);
  }

  async idle(): Promise<void> {
    for (let seen; seen !== this.last;) await (seen = this.last);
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
