import type { Normal } from '../../plugins/units/normal.js';
import type { Reason } from './rejection.js';
import type { Period, ScreenState, ScreenTracker } from './screen-tracker.js';

interface RuleInput extends Pick<ScreenTracker, 'saverSeen' | 'longestPause'> {
  normal: Normal;
  duration: number;
}

/**
 * How long the screen may stay in each state. `still` lets a slide show with one slide a minute pass. `desktop` is
 * short, so that a saver which quits is noticed before Windows starts it again.
 */
const MAX_SECONDS: Record<ScreenState, number> = { text: 2, box: 3, desktop: 1.5, blank: 30, still: 65 };
/** The limits before the saver has appeared. The desktop may stay longer, since a fixed start time can be early. */
const MAX_SECONDS_AT_START = { ...MAX_SECONDS, desktop: 10, blank: 15 };
/** A pause at the end of the recording is a hang if it is this long, and twice as long as any earlier pause. */
const HANG_SECONDS = 45;
/** A clip shorter than this is never rejected as frozen, since it is too short to tell. */
const MIN_FROZEN_SECONDS = 2;
/** A recording is rejected if its last period takes up this fraction of it. */
const MAX_SHARE_OF_CLIP = 0.8;

/** Whether the screen has been in one state for so long that the recording can be rejected before it ends. */
export function isTooLong({ state, from, seconds }: Period, clip: RuleInput): boolean {
  const atStart = state === 'desktop' ? !clip.saverSeen : from < 1;
  const limit = (atStart ? MAX_SECONDS_AT_START : MAX_SECONDS)[state];
  return seconds >= limit && seconds > allowedSeconds(clip.normal, state);
}

/** Whether the clip's final period is a reason to reject it. */
export function isBadEnding({ state, seconds }: Period, clip: RuleInput): boolean {
  if (seconds <= allowedSeconds(clip.normal, state)) return false;
  const fillsClip = seconds >= MAX_SHARE_OF_CLIP * clip.duration;
  if (state === 'blank') return fillsClip;
  if (state !== 'still') return fillsClip || seconds >= 0.5;
  if (fillsClip && clip.duration >= MIN_FROZEN_SECONDS) return true;
  return seconds >= Math.max(HANG_SECONDS, 2 * clip.longestPause);
}

/** For how long the unit declares this state as normal. One second is added, since no saver's timer is exact. */
export function allowedSeconds(normal: Normal, state: ScreenState): number {
  const declared = normal[state];
  return declared === true ? Infinity : declared ? declared + 1 : 0;
}

export function reasonFor({ state, from, seconds }: Period, saverSeen: boolean): Reason {
  const when = from < 0.5 ? 'from the start' : `after ${formatSeconds(from)}`;
  const span = `for ${formatSeconds(seconds)} ${when}`;
  switch (state) {
    case 'text':
      return { code: 'text-mode', message: `the screen was in text mode, as at a DOS prompt, ${when}` };
    case 'box':
      return { code: 'error-box', message: `a Windows error or dialog box was on screen ${when}` };
    case 'blank':
      return { code: 'blank', message: `the screen was blank ${span}` };
    case 'still':
      return { code: 'frozen', message: `the picture was frozen ${span}` };
    case 'desktop':
      return saverSeen
        ? { code: 'quit', message: `the saver quit, and the desktop was back ${when}` }
        : { code: 'no-saver', message: `no saver started: the desktop stayed ${span}` };
  }
}

export function formatSeconds(seconds: number): string {
  return `${Number(seconds.toFixed(1))} s`;
}
