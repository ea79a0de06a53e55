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
export declare function messageOf(error: unknown): string;
/** The `code` of a system error, such as `ENOENT`. */
export declare function codeOf(error: unknown): string | undefined;
export declare function exitCodeOf(error: unknown): number;
/** What to tell the owner: the message of an expected failure, and a stack trace only for a bug. */
export declare function explain(error: unknown): string;
export declare function diskFull(folder: string, advice?: string): Failure;
