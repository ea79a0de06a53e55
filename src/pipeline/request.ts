import type { RunRequest, RunResult } from '../plugins/extensions/extension.js';
import type { Addressing } from '../steps/archive/archive.js';
import { type ClipRecord, descriptionOf, type OwnTexts } from '../steps/archive/run-record.js';
import type { Outbox } from '../steps/post/job.js';
import type { App } from './app.js';

/** The command line's further options. */
export interface RunOptions extends RunRequest {
  /** The emulated machine's date. */
  date?: string;
  /** The owner's own caption and alt text for the clip that is posted. */
  ownTexts?: OwnTexts;
  /** Posts the next upcoming clip, and records only if none is ready. */
  preferUpcoming?: boolean;
  realtime?: boolean;
  /** False skips the check. */
  check?: boolean;
  /** Passes over sensitive modules and rejects a flashing clip, as for a bot's first post. */
  avoidWarnings?: boolean;
  /** The clip has its whole length, whatever `[record] megabytes` says. */
  wholeLength?: boolean;
  /** Where to write a lossless copy. */
  keepCapture?: string;
  /** Seconds to wait for the archive's lock. */
  lockWait?: number;
}

/** A request, with what has been worked out for it. */
export interface RunJob extends RunOptions {
  app: App;
  outbox: Outbox;
  addressing: Addressing;
}

/** Whether dotscr chose the module and its settings, and nobody asked for them. */
export function isOwnPick({ unit, module, settings = {} }: RunRequest): boolean {
  return unit === undefined && module === undefined && Object.keys(settings).length === 0;
}

/** Whether any clip would meet the request, so that one which was made earlier will do. */
export function takesAnyClip(options: RunOptions): boolean {
  const { seed, duration, date, keepCapture, post } = options;
  const wishes = [seed, duration, date, keepCapture];
  return isOwnPick(options) && post !== false && wishes.every((wish) => wish === undefined);
}

/** The fields that `run --json` and `stage --json` share. */
type ClipFacts = Omit<RunResult, 'id' | 'video' | 'posts'>;

export function clipFacts(clip: Pick<ClipRecord, 'recipe' | 'description' | 'ownTexts'>): ClipFacts {
  const { unit, module, seed, image, settings } = clip.recipe;
  const { caption, followup } = descriptionOf(clip);
  return { unit, module, seed, image, settings, caption, followup };
}
