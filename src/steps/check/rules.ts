import type { Normal } from '../../plugins/units/normal.js';
import type { Reason } from './rejection.js';

/** What the screen shows, where that may be a failure. */
export type Look = keyof Normal;

/** A time for which the screen has kept one look, in seconds of the clip. */
export interface Stretch {
  look: Look;
  from: number;
  seconds: number;
}

/** What else is known of the clip. */
export interface Circumstances {
  normal: Normal;
  duration: number;
  /** Whether anything but the desktop has been on screen for more than a moment. */
  saverSeen: boolean;
  /** The longest still stretch that has ended. */
  longestPause: number;
}

/** Seconds. A slide a minute passes, and the desktop's limit is under the time-out that restarts a saver. */
const LIMITS: Record<Look, number> = { text: 2, box: 3, desktop: 1.5, blank: 30, still: 65 };
/** Before a saver has shown itself. A fixed start may come a little early. */
const OPENING_LIMITS: Record<Look, number> = { ...LIMITS, desktop: 10, blank: 15 };
/** A last pause of this length is a hang, if the saver has made none like it before. */
const HANG = 45;
/** A clip under this length says nothing about whether its picture ever moves. */
const SHORTEST_FROZEN = 2;
const NEARLY_ALL = 0.8;

/** Whether a stretch has gone on for too long, whatever may follow. */
export function isTooLong({ look, from, seconds }: Stretch, clip: Circumstances): boolean {
  const opening = look === 'desktop' ? !clip.saverSeen : from < 1;
  return seconds >= (opening ? OPENING_LIMITS : LIMITS)[look] && seconds > allowance(clip.normal, look);
}

/** Whether the stretch with which the clip ends spoils it. */
export function isBadEnding({ look, seconds }: Stretch, clip: Circumstances): boolean {
  if (seconds <= allowance(clip.normal, look)) return false;
  const fillsClip = seconds >= NEARLY_ALL * clip.duration;
  if (look === 'blank') return fillsClip;
  if (look !== 'still') return fillsClip || seconds >= 0.5;
  return (fillsClip && clip.duration >= SHORTEST_FROZEN) || seconds >= Math.max(HANG, 2 * clip.longestPause);
}

/** The seconds that a unit has declared, and one more, since no saver's timer is exact. */
export function allowance(normal: Normal, look: Look): number {
  const declared = normal[look];
  return declared === true ? Infinity : declared ? declared + 1 : 0;
}

export function reasonFor({ look, from, seconds }: Stretch, { saverSeen }: Circumstances): Reason {
  const when = from < 0.5 ? 'from the start' : `after ${inSeconds(from)}`;
  const span = `for ${inSeconds(seconds)} ${when}`;
  switch (look) {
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

export function inSeconds(seconds: number): string {
  return `${Number(seconds.toFixed(1))} s`;
}
