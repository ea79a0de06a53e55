import type { Recipe } from '../../recipe.js';

/** The seconds of a recording that its clip shows, as far as they are known by now. */
export interface Cut {
  /** The time of a frame. Once it is known it stays. */
  readonly from: number | null;
  /** Where the clip ends unless more comes that is worth showing. */
  readonly to: number | null;
}

export const UNCUT: Cut = { from: 0, to: null };

/** In seconds. */
export function clipLength({ cut, duration }: Pick<Recipe, 'cut' | 'duration'>): number {
  return cut ? cut.to - cut.from : duration;
}
