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
  /** Words that follow the unit's name; null if it passed. */
  failure: v.nullable(v.string()),
  /** The files that a failed unit looked for, and that import found nowhere. */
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
    // The run that needs an unreadable zip reports it.
    if (failure && zips === (await hashZips(unit, image).catch(() => ''))) failed.set(unit, failure);
  }
  return failed;
}

/** A run that passes the check proves its unit as a trial would. */
export async function forgetFailedTrial({ unit, image }: Picked, log: Logger): Promise<void> {
  // A file that cannot be read is left alone. The pick has warned of it.
  const trials = new Map(Object.entries(readIfIntact(trialsPath(image.folder), format)?.units ?? {}));
  if (!trials.get(unit.name)?.failure) return;
  trials.delete(unit.name);
  await replaceFile(trialsPath(image.folder), formatTrials(trials)).catch((error: unknown) =>
    log.warn(`${unit.name} runs, but random picks still leave it out: ${messageOf(error)}.`),
  );
}
