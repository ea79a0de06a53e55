import * as v from 'valibot';
import { seed } from '../config/fields.js';
import { duration } from '../config/sections.js';
import type { Destination } from '../plugins/destinations/destination.js';
import type { RunRequest, RunResult } from '../plugins/extensions/extension.js';
import type { Description, Recipe } from '../recipe.js';
import type { Addressing } from '../steps/archive/archive.js';
import type { Outbox } from '../steps/post/job.js';
import { UsageError } from '../system/errors.js';
import type { App } from './app.js';

/** The command line's further options. */
export interface RunOptions extends RunRequest {
  realtime?: boolean;
  /** False skips the check. */
  check?: boolean;
  /** Where to write a lossless copy. */
  keepCapture?: string;
  /** Seconds to wait for the archive's lock. */
  lockWait?: number;
}

/** A request, with what has been worked out for it. */
export interface RunJob extends RunOptions {
  outbox: Outbox;
  addressing: Addressing;
}

/** Whether dotscr chose the module and its settings, and nobody asked for them. */
export function isOwnPick({ unit, module, settings = {} }: RunRequest): boolean {
  return unit === undefined && module === undefined && Object.keys(settings).length === 0;
}

/** Only dotscr's own picks suspend a module. A checked run of the owner's also ends a suspension, but no reply does. */
export function countsForModule(options: RunOptions, rejected: boolean): boolean {
  return rejected ? isOwnPick(options) : options.check !== false && !options.replyTo;
}

/** An extension's request has passed through no option parser. */
export function checkNumbers(options: RunOptions): void {
  for (const [name, field] of [
    ['seed', seed],
    ['duration', duration],
  ] as const) {
    const [issue] =
      options[name] === undefined ? [] : (v.safeParse(field, String(options[name])).issues ?? []);
    if (issue) throw new UsageError(`${name}: expected ${issue.message}, found ${options[name]}.`);
  }
}

/** The configured length, but no more than some destination can show. Each of the others gets a shorter copy. */
export function durationFor(destinations: Destination[], { config }: App): number {
  const longest =
    destinations.length > 0 ? Math.max(...destinations.map(({ limits }) => limits.seconds)) : Infinity;
  return Math.min(config.record.duration, longest);
}

/** The fields that `run --json` and `stage --json` share. */
export function clipFacts(clip: {
  recipe: Recipe;
  description: Description;
}): Omit<RunResult, 'id' | 'video' | 'posts'> {
  const { unit, module, seed, image, settings } = clip.recipe;
  const { caption, followup } = clip.description;
  return { unit, module, seed, image, settings, caption, followup };
}
