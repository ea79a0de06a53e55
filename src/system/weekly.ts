import { ageOf, DAY_MS } from './time.js';

export const WEEK_MS = 7 * DAY_MS;

/** Troubles of a long-lived process, each of which is news at first and then once a week. */
export class Weekly {
  private readonly saidAt = new Map<string, number>();

  isNews(topic: string, now: Date): boolean {
    for (const [each, time] of this.saidAt) if (ageOf(time, now) >= WEEK_MS) this.saidAt.delete(each);
    if (this.saidAt.has(topic)) return false;
    this.saidAt.set(topic, +now);
    return true;
  }

  /** They are over, so the next one is news at once. */
  clear(): void {
    this.saidAt.clear();
  }
}
