/** The exit codes of the command line. 75 is EX_TEMPFAIL of sysexits.h. */
export declare const EXIT: {
    readonly done: 0;
    readonly failed: 1;
    readonly usage: 2;
    readonly tryLater: 75;
};
/**
 * An expected failure, shown without a stack trace. Its message names the thing, what was expected, what
 * was found and what to do. Any other error is a bug.
 */
export declare class Failure extends Error {
    readonly exitCode: number;
}
/** Wrong usage or configuration: running the same command again cannot help. */
export declare class UsageError extends Failure {
    readonly exitCode: number;
}
/** Work is left that a later run will finish. */
export declare class TryLater extends Failure {
    readonly exitCode: number;
}
/** A failure of this machine or of a program on it, for which no screensaver is to blame. */
export declare class HostFailure extends Failure {
}
/** Whether an error lies with this machine, or with dotscr itself, rather than with what was being recorded. */
export declare function isHostError(error: unknown): boolean;
export declare function messageOf(error: unknown): string;
/** The `code` of a system error, such as `ENOENT`. */
export declare function codeOf(error: unknown): string | undefined;
export declare function exitCodeOf(error: unknown): number;
/** What to tell the owner: the message of an expected failure, and a stack trace only for a bug. */
export declare function explain(error: unknown): string;
export declare function diskFull(folder: string, advice?: string): Failure;
/** Runs a write, and names the folder if its disk is full. */
export declare function orDiskFull<T>(folder: string, write: () => T): T;
/** The text with each secret replaced, also where it is spelt as in a URL or in JSON. */
export declare function redact(text: string, secrets: readonly string[]): string;
