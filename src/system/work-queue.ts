import { AsyncLocalStorage } from 'node:async_hooks';

/** Lets one piece of the bot's work (a run, a drain of the outbox) go on at a time, in order. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();
  private readonly current = new AsyncLocalStorage<{ over: boolean }>();

  take<T>(work: () => Promise<T>): Promise<T> {
    const turn = { over: false };
    const result = this.last.then(() => this.current.run(turn, work)).finally(() => (turn.over = true));
    this.last = result.catch(() => {});
    return result;
  }

  /** Whether the caller is part of the turn under way, which would wait for ever for another. */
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
