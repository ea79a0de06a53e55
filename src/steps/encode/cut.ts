import { FRAME_RATE } from '../../emulator/frame.js';
import type { Recipe } from '../../recipe.js';
import { UsageError } from '../../system/errors.js';

/** The part of a recording that its clip shows, in seconds. Each bound is null until it is known. */
export interface Cut {
  /** A multiple of 1/60 s. It does not change once it is known. */
  readonly from: number | null;
  /** Where the clip ends. It can still change if the saver starts to move again. */
  readonly to: number | null;
}

export const UNCUT: Cut = { from: 0, to: null };

/** In seconds. */
export function clipLength({ cut, duration }: Pick<Recipe, 'cut' | 'duration'>): number {
  return cut ? cut.to - cut.from : duration;
}

/**
 * Converts an excerpt of the clip to times in the recording. The excerpt starts `from` seconds into the clip, and
 * lasts for `seconds` or until the clip ends.
 */
export function excerptOf(
  recipe: Pick<Recipe, 'cut' | 'duration'>,
  from = 0,
  seconds = Infinity,
): NonNullable<Recipe['cut']> {
  const clip = recipe.cut ?? { from: 0, to: recipe.duration };
  const start = atFrame(clip.from + from);
  if (start >= clip.to)
    throw new UsageError(
      `--from is ${from}, but the clip is only ${Number(clipLength(recipe).toFixed(2))} s long.`,
    );
  return { from: start, to: Math.min(clip.to, atFrame(start + seconds)) };
}

/** Rounds a time to the nearest frame. It uses the same arithmetic as `Frame.time`, so that the two compare exactly. */
export function atFrame(seconds: number): number {
  return Math.round(seconds * FRAME_RATE) / FRAME_RATE;
}
