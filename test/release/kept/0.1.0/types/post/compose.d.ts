import type { ReplyTo, Thread } from '../archive/record.js';
import type { Description } from '../recipe.js';
import type { Destination, Limits } from './destination.js';
/** What is about to be said at one destination. Its text is defused already, so what a filter adds is live. */
export interface Post extends Description {
    /** The run's id. */
    readonly run: string;
    readonly destination: string;
    readonly replyTo?: ReplyTo;
}
export declare function draftPost(run: {
    id: string;
    description: Description;
    replyTo?: ReplyTo;
}, destination: Destination): Post;
/** Fits a post to a destination: the caption, its overflow and the follow-up, as one thread. */
export declare function composeThread(post: Post, destination: Destination, limits: Limits): Thread;
