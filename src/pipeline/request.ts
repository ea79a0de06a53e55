import type { RunRequest, RunResult } from '../plugins/extensions/extension.js';
import type { Addressing } from '../steps/archive/archive.js';
import { type ClipRecord, descriptionOf, type OwnTexts } from '../steps/archive/run-record.js';
import type { Outbox } from '../steps/post/job.js';
import type { App } from './app.js';

/** A run's options: those that an extension can give, and those that only dotscr's own commands use. */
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
  /** Skips sensitive modules and rejects a flashing clip. `init` uses it for a bot's first post. */
  avoidWarnings?: boolean;
  /** Records the whole duration, even if the file then exceeds `[record] megabytes`. */
  ignoreSizeLimit?: boolean;
  /** Where to write a lossless copy. */
  keepCapture?: string;
  /** Seconds to wait for the archive's lock. */
  lockWait?: number;
}

/** A run's options, together with the application, the outbox and the clip's destinations. */
export interface RunJob extends RunOptions {
  app: App;
  outbox: Outbox;
  addressing: Addressing;
}

/** Whether the request leaves the unit, the module and all settings to chance. */
export function isRandomPick({ unit, module, settings = {} }: RunRequest): boolean {
  return unit === undefined && module === undefined && Object.keys(settings).length === 0;
}

/** Whether any clip would satisfy the request, so that an upcoming one can be posted in place of a new one. */
export function takesAnyClip(options: RunOptions): boolean {
  const { seed, duration, date, keepCapture, post } = options;
  const constraints = [seed, duration, date, keepCapture];
  return (
    isRandomPick(options) && post !== false && constraints.every((constraint) => constraint === undefined)
  );
}

/** The clip's size limit in bytes. There is no such limit with `--duration` or `--no-check`. */
export function sizeLimitOf({ ignoreSizeLimit, check, app }: RunJob): number | undefined {
  if (ignoreSizeLimit || check === false) return undefined;
  return app.config.record.megabytes * 1e6;
}

/** The fields that `run --json` and `stage --json` share. */
type ClipFacts = Omit<RunResult, 'id' | 'video' | 'posts'>;

export function clipFacts(clip: Pick<ClipRecord, 'recipe' | 'description' | 'ownTexts'>): ClipFacts {
  const { unit, module, seed, image, settings } = clip.recipe;
  const { caption, followup } = descriptionOf(clip);
  return { unit, module, seed, image, settings, caption, followup };
}
