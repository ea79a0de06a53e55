import type { ImageKind, SettingValues } from '../../recipe.js';
import type { PostSummary, ReplyTo } from '../destinations/destination.js';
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
