import { hash } from 'node:crypto';
import { join } from 'node:path';
import * as v from 'valibot';
import type { Unit } from '../../plugins/units/validate.js';
import type { Logger } from '../../system/context.js';
import { Failure, messageOf } from '../../system/errors.js';
import { replaceFile } from '../../system/replace-file.js';
import { readIfIntact, readVersioned, UnreadableFile } from '../../system/versioned-file.js';
import type { Image } from '../../windows/image.js';
import { hashesOf, type Picked, zipsFor } from './picked.js';

const trial = v.object({
  /** The hash of the zips that were tried. The result says nothing about other zips. */
  zips: v.string(),
  /** Why the unit failed, to complete a sentence that starts with its name. Null if it passed. */
  failure: v.nullable(v.string()),
  /** The files that a failed unit tried to open, and that import could not find. */
  missing: v.array(v.string()),
});
const format = v.object({ version: v.literal(1), units: v.record(v.string(), trial) });

export type TrialRecord = v.InferOutput<typeof trial>;

export function trialsPath(payloads: string): string {
  return join(payloads, 'trials.json');
}

/** The result of each unit's last trial recording, by the unit's name. `dotscr import` writes them. */
export function readTrials(payloads: string): Map<string, TrialRecord> {
  const path = trialsPath(payloads);
  try {
    return new Map(Object.entries(readVersioned(path, format)?.units ?? {}));
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    throw new Failure(
      Number(error.version) > 1
        ? `${path} was written by a later dotscr. Upgrade dotscr.`
        : `Cannot read ${path} (${error.message}). Restore or delete it; it holds only the results of trials.`,
    );
  }
}

export function formatTrials(trials: Map<string, TrialRecord>): string {
  const units = Object.fromEntries([...trials].sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${JSON.stringify({ version: 1, units }, null, 2)}\n`;
}

/** One hash of the image and the unit's payloads. */
export async function hashZips(unit: Unit, image: Image): Promise<string> {
  const hashes = await hashesOf(zipsFor(unit, image));
  return hash('sha256', hashes.map(({ sha256 }) => sha256).join());
}

/** The units that failed their trial with the zips that they have now, and why. */
export async function failedUnits(units: Unit[], image: Image, log: Logger): Promise<Map<Unit, string>> {
  const failed = new Map<Unit, string>();
  let trials;
  try {
    trials = readTrials(image.folder);
  } catch (error) {
    log.warn(`${messageOf(error)} Until then, units that failed their trial can be picked.`);
    return failed;
  }
  for (const unit of units) {
    const { zips, failure } = trials.get(unit.name) ?? {};
    // An unreadable zip is ignored here. A run that needs it will report it.
    if (failure && zips === (await hashZips(unit, image).catch(() => ''))) failed.set(unit, failure);
  }
  return failed;
}

/** Removes a unit's failed trial after a run of it has passed the check, so that it can be picked again. */
export async function forgetFailedTrial({ unit, image }: Picked, log: Logger): Promise<void> {
  // An unreadable file is left alone. `failedUnits` has already warned about it.
  const trials = new Map(Object.entries(readIfIntact(trialsPath(image.folder), format)?.units ?? {}));
  if (!trials.get(unit.name)?.failure) return;
  trials.delete(unit.name);
  await replaceFile(trialsPath(image.folder), formatTrials(trials)).catch((error: unknown) =>
    log.warn(`${unit.name} runs, but random picks still leave it out: ${messageOf(error)}.`),
  );
}
