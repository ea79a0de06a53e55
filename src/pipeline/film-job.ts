import type { VideoLimits } from '../steps/encode/mp4.js';
import type { Recipe } from '../recipe.js';
import type { FrameWatcher } from '../emulator/frame.js';
import type { Recording } from '../steps/record/record.js';

export interface FilmJob {
  /** The staged folder, with `dosbox.conf` in it. */
  dir: string;
  recipe: Recipe;
  dosbox: string;
  ffmpeg: string;
  sound: boolean;
  realtime: boolean;
  /** The MP4 to write. With null no encoder runs. */
  video: string | null;
  /** A PNG of a representative frame. */
  poster: string | null;
  /** A lossless copy, in Matroska. */
  keepCapture: string | null;
  limits: VideoLimits;
  /** By default x264 gets only the clips that are too busy for our own coder. */
  encoder?: 'auto' | 'x264';
  constantRate: boolean;
  /** Further FFmpeg video filters, applied to the doubled picture. */
  filters: string[];
  watchers: FrameWatcher[];
  /** Milliseconds without progress after which DOSBox or FFmpeg counts as hung; a minute by default. */
  patience?: number;
}

export interface Clip extends Recording {
  /** Of the video; of the screen if there is none. */
  width: number;
  height: number;
  /** The video's size; 0 if there is none. */
  bytes: number;
}
