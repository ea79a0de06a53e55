import { AsyncLocalStorage } from 'node:async_hooks';

/** Lets one piece of the bot's work (a run, a drain of the outbox) go on at a time, in order. */
export class WorkQueue {
  private last: Promise<unknown> = Promise.resolve();
  private readonly current = new AsyncLocalStorage<{ over: boolean }>();

  run<T>(work: () => Promise<T>): Promise<T> {
    const job = { over: false };
    const result = this.last.then(() => this.current.run(job, work)).finally(() => (job.over = true));
    this.last = result.catch(() => {});
    return result;
  }

  /** Whether the caller is part of the work under way, which would wait for ever for the next. */
  get inside(): boolean {
    return this.current.getStore()?.over === false;
  }

  outside<T>(work: () => T): T {
    return this.current.run({ over: true }, work);
  }

  async idle(): Promise<void> {
    for (let seen; seen !== this.last;) await (seen = this.last);
  }
}
