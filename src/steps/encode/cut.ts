import { FRAME_RATE } from '../../emulator/frame.js';
import type { Recipe } from '../../recipe.js';
import { UsageError } from '../../system/errors.js';

/** The seconds of a recording that its clip shows, as far as they are known by now. */
export interface Cut {
  /** A whole number of sixtieths. Once it is known it stays. */
  readonly from: number | null;
  /** Where the clip ends unless more comes that is worth showing. */
  readonly to: number | null;
}

export const UNCUT: Cut = { from: 0, to: null };

/** In seconds. */
export function clipLength({ cut, duration }: Pick<Recipe, 'cut' | 'duration'>): number {
  return cut ? cut.to - cut.from : duration;
}

/** The seconds of a recording that show `seconds` of its clip, from its second `from`. They end no later than the clip. */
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

/** The nearest time that a frame can have. It is computed as a frame's is, so that the two compare exactly. */
export function atFrame(seconds: number): number {
  return Math.round(seconds * FRAME_RATE) / FRAME_RATE;
}
