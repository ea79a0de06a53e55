import type { RunRequest, RunResult } from '../plugins/extensions/extension.js';
import type { Addressing } from '../steps/archive/archive.js';
import type { ClipRecord } from '../steps/archive/record.js';
import type { Outbox } from '../steps/post/job.js';
import type { App } from './app.js';

/** The command line's further options. */
export interface RunOptions extends RunRequest {
  realtime?: boolean;
  /** False skips the check. */
  check?: boolean;
  /** Passes over sensitive modules and rejects a flashing clip, as for a bot's first post. */
  avoidWarnings?: boolean;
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

/** The fields that `run --json` and `stage --json` share. */
type ClipFacts = Omit<RunResult, 'id' | 'video' | 'posts'>;

export function clipFacts(clip: Pick<ClipRecord, 'recipe' | 'description'>): ClipFacts {
  const { unit, module, seed, image, settings } = clip.recipe;
  const { caption, followup } = clip.description;
  return { unit, module, seed, image, settings, caption, followup };
}
