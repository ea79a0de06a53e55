import type { Description, Recipe } from '../recipe.js';
/** Goes up only when an older dotscr would misread a file. A new field alone does not need that. */
export declare const FORMAT_VERSION = 1;
export type Json = string | number | boolean | null | Json[] | {
    [key: string]: Json;
};
export type Visibility = 'public' | 'unlisted' | 'private' | 'direct';
/** Someone's message that a run answers. */
export interface ReplyTo {
    destination: string;
    /** The destination's own reference to it. */
    message: Json;
    /** The author's handle, with no leading @. */
    author: string;
    visibility: Visibility;
}
/** The content of `run.json`. */
export type RunRecord = ClipRecord | RejectedRecord | TextRecord;
interface CommonRecord {
    version: number;
    id: string;
    createdAt: string;
    /** The caller's own unique name for the run. */
    key?: string;
    replyTo?: ReplyTo;
    /** Each destination's progress. Empty for a run that was never queued. */
    posts: Delivery[];
}
export interface ClipRecord extends CommonRecord {
    kind: 'clip';
    recipe: Recipe;
    description: Description;
    digest: {
        frames: string;
        sound: string | null;
    };
    dimensions: {
        width: number;
        height: number;
    };
}
export interface RejectedRecord extends CommonRecord {
    kind: 'rejected';
    recipe: Recipe;
    reason: {
        code: string;
        message: string;
    };
}
/** A post or reply without a clip. */
export interface TextRecord extends CommonRecord {
    kind: 'text';
    description: Description;
}
/** `failed` and `unknown` wait for the owner; `dropped` is the owner's decision not to post. */
export declare const DELIVERY_STATUSES: readonly ["pending", "posted", "failed", "unknown", "dropped"];
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];
export interface Delivery {
    destination: string;
    status: DeliveryStatus;
    /** What last went wrong. */
    problem?: string;
    /** How many drains have tried it and left it pending. */
    setbacks?: number;
    /** The words as filtered and fitted, fixed before anything is sent. */
    thread?: Thread;
    upload?: {
        media: Json;
        expiresAt?: string;
    };
}
export interface Thread {
    parts: Part[];
    altText: string;
    sensitive: boolean;
    warning: string | null;
}
export interface Part {
    text: string;
    /** Saved before sending. While it is here without `sent`, the message may or may not exist. */
    attempt?: Attempt;
    sent?: {
        ref: Json;
        url: string | null;
    };
}
export interface Attempt {
    key: string;
    firstAt: string;
    lastAt: string;
    /** Each upload that a try has carried, since a look-up may know the post by it. */
    media?: Json[];
}
export interface PostSummary {
    destination: string;
    status: DeliveryStatus;
    url: string | null;
}
export declare function postsOf(record: RunRecord): PostSummary[];
export declare function isUnfinished({ status }: Delivery): boolean;
export {};
