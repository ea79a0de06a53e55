import { ageOf, WEEK_MS } from './time.js';

export interface Logger {
  debug(message: string): void;
  info(message: string): void;
  /** Shown even with `--quiet`, so that cron sends mail: only for what the owner has to act on. */
  warn(message: string): void;
  error(message: string): void;
}

export interface Progress {
  update(done: number): void;
  stop(): void;
}

/** What a step gets from the outside world besides its data. */
export interface Context {
  log: Logger;
  /** Aborted by SIGINT and SIGTERM. A step then ends its children, cleans up and throws `signal.reason`. */
  signal: AbortSignal;
  now(): Date;
  progress(label: string, total: number): Progress;
}

/** A logger that passes each message through `to`, with its level. */
export function loggerFrom(to: (level: keyof Logger, message: string) => void): Logger {
  const at = (level: keyof Logger) => (message: string) => to(level, message);
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

/** Limits a long-running process to one warning a week about each topic. */
export class WarningThrottle {
  private readonly warnedAt = new Map<string, number>();

  shouldWarn(topic: string, now: Date): boolean {
    for (const [each, time] of this.warnedAt) if (ageOf(time, now) >= WEEK_MS) this.warnedAt.delete(each);
    if (this.warnedAt.has(topic)) return false;
    this.warnedAt.set(topic, +now);
    return true;
  }

  /** Call this when the problems are over, so that the next one gets a warning immediately. */
  clear(): void {
    this.warnedAt.clear();
  }
}
