import { ageOf, WEEK_MS } from './time.js';

/** Lets a long-lived process warn of a lasting problem at once, and then once a week. */
export class WarningThrottle {
  private readonly warnedAt = new Map<string, number>();

  shouldWarn(topic: string, now: Date): boolean {
    for (const [each, time] of this.warnedAt) if (ageOf(time, now) >= WEEK_MS) this.warnedAt.delete(each);
    if (this.warnedAt.has(topic)) return false;
    this.warnedAt.set(topic, +now);
    return true;
  }

  /** The problems have ended, so the next one is warned of at once. */
  clear(): void {
    this.warnedAt.clear();
  }
}
