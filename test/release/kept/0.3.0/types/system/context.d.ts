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
export declare function loggerFrom(to: (level: keyof Logger, message: string) => void): Logger;
/** Lets a long-lived process warn of a lasting problem at once, and then once a week. */
export declare class WarningThrottle {
    private readonly warnedAt;
    shouldWarn(topic: string, now: Date): boolean;
    /** The problems have ended, so the next one is warned of at once. */
    clear(): void;
}
