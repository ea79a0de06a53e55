import { Failure } from '../../system/errors.js';
/**
 * - `transient`: the server surely did not act, and may later (429, no connection). `kind` reads as `passing`.
 * - `unknown`: it may have acted (5xx, a time-out, a reset). Any error that is no `Fault` counts as this.
 * - `account`: nothing can be posted until the owner acts (credentials, credits). Posts stay queued.
 * - `refused`: this post will never be taken as it is (a rejected video). Other posts go on.
 * - `duplicate`: refused because the server says that it has the same message already.
 * - `expired`: the upload is gone, and has to be made again.
 */
export type FaultKind = 'passing' | 'unknown' | 'account' | 'refused' | 'duplicate' | 'expired';
type GivenKind = FaultKind | 'transient';
/** An error at a destination. The message of a permanent one says what to do about it. */
export declare class Fault extends Failure {
    /** The time before which the server wants no other try. */
    readonly retryAt?: Date | undefined;
    /** The HTTP status of the answer that it stands for, if there was one. */
    status?: number;
    /** That answer in words, without advice. */
    answer?: string;
    /** The answer came from something in front of the server, so it says nothing about the account or the post. */
    blocked?: boolean;
    /** What was being done, once the message says so. */
    during?: string;
    /** @deprecated Use `postSpecific`. */
    ownTrouble?: boolean;
    readonly kind: FaultKind;
    constructor(kind: GivenKind, message: string, 
    /** The time before which the server wants no other try. */
    retryAt?: Date | undefined);
    get retryable(): boolean;
    /** @deprecated Use `retryable`. */
    get canPass(): boolean;
    /** It concerns this post alone, such as a clip that is still being processed: other posts may succeed. */
    get postSpecific(): boolean | undefined;
    set postSpecific(value: boolean | undefined);
}
interface HttpAnswer {
    status: number;
    headers?: Headers | Record<string, string | string[] | undefined>;
}
/** The usual meaning of an HTTP error, such as a `fetch` response that is not `ok`. */
export declare function httpFault(answer: HttpAnswer, now: Date, detail?: string): Fault;
/** The fault for a web page where the API would have answered in JSON, if its status is a firewall's. */
export declare function firewallFault(status: number): Fault | undefined;
/** A copy of a fault with some fields changed. It keeps the rest, such as the status. */
export declare function amend(fault: Fault, changes: Partial<Omit<Fault, 'kind'> & {
    kind: GivenKind;
}>): Fault;
/** Whether the server has refused one post, as opposed to being down or refusing the account. */
export declare function isRefusal(error: unknown): error is Fault;
/** Servers translate and reword their messages, so the status is all that can be relied on. */
export declare function answered(error: unknown, ...statuses: number[]): error is Fault;
/** A status and the server's own words, on one short line. */
export declare function describeAnswer(status: number, detail: string): string;
/** Any error as a fault. Only a failure to connect proves that the server did not act. */
export declare function asFault(error: unknown): Fault;
export {};
