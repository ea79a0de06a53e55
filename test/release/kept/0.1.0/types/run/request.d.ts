import type { PostSummary, ReplyTo } from '../archive/record.js';
import type { Description, ImageKind, Recipe, SettingValues } from '../recipe.js';
/** What to record. Whatever is left out is picked. */
export interface RunRequest {
    unit?: string;
    module?: string;
    settings?: SettingValues;
    seed?: number;
    /** Seconds. */
    duration?: number;
    /** False archives the clip without queueing it. */
    post?: boolean;
    /** Posts the clip as an answer to this message, and nowhere else. */
    replyTo?: ReplyTo;
    /** A unique name. If the archive has a run with it, that run is finished rather than a new one made. */
    key?: string;
}
/** What `run --json` prints. */
export interface RunResult {
    id: string;
    unit: string;
    module: string;
    seed: number;
    image: ImageKind;
    settings: SettingValues;
    caption: string;
    followup: string | null;
    /** The path of the archived MP4. */
    video: string;
    posts: PostSummary[];
}
/** The command line's further options. */
export interface RunOptions extends RunRequest {
    realtime?: boolean;
    /** False skips the check. */
    check?: boolean;
    /** Where to write a lossless copy. */
    keepCapture?: string;
}
/** The fields that `run --json` and `stage --json` share. */
export declare function clipFacts({ recipe, description, }: {
    recipe: Recipe;
    description: Description;
}): Omit<RunResult, 'id' | 'video' | 'posts'>;
