/**
 * What import does for a unit that fails its trial:
 *
 * 1. It adds the files that the unit asked for and tries again, until the unit works or no more can be found.
 * 2. If the unit still fails, it does the same with each other version of its payloads, and takes the first that works.
 * 3. It makes no change that stops another unit from working.
 */
import type { Unit } from '../../../plugins/units/validate.js';
import type { PayloadSet } from '../payload-set.js';
import { otherVersions } from '../versions.js';
import { addMissingFiles } from './add-missing.js';
import type { TrialRunner } from './runner.js';

/** Windows stops at the first library that it cannot find, so each missing library may need a trial of its own. */
const MAX_ROUNDS = 12;

/** Payloads that have been tried, and are not yet in the draft. */
interface Attempt {
  payloads: PayloadSet;
  /** For the report: one sentence for each file that was added. */
  changes: string[];
}

export async function fixUnit(unit: Unit, trials: TrialRunner): Promise<void> {
  const { draft, options, report } = trials.job;
  // The added files stay even if the unit still fails, since the rest of what it needs may come in a later import.
  const completed = await completePayload(unit, draft.payloads, trials);
  if (!(await breaksAnotherUnit(completed, unit, trials))) accept(completed, unit, trials);

  // An owner who gives --force has chosen the version, and without trials no version can be shown to work.
  if (options.force || options.boot === false || (await trials.works(unit))) return;
  for (const zip of unit.payload) {
    for await (const version of otherVersions(zip, trials.job)) {
      const attempt = await completePayload(unit, draft.payloads.with(zip, version), trials);
      const works = await trials.works(unit, attempt.payloads);
      if (!works || (await breaksAnotherUnit(attempt, unit, trials))) continue;
      draft.putVersion(zip, draft.payloads.content(zip)!);
      draft.put(zip, version, 'replace');
      report.changes.push(`${unit.name} works with another version of ${zip}, which now takes its place.`);
      return accept(attempt, unit, trials);
    }
  }
}

/** Adds the files that the unit asks for, one trial after another. */
async function completePayload(unit: Unit, start: PayloadSet, trials: TrialRunner): Promise<Attempt> {
  const attempt: Attempt = { payloads: start, changes: [] };
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const { missing } = await trials.verdictOn(unit, attempt.payloads);
    const added = await addMissingFiles(missing, unit, attempt.payloads, trials.job);
    if (!added) break;
    attempt.payloads = added.payloads;
    attempt.changes.push(...added.changes);
  }
  return attempt;
}

/** Whether a unit that shares a payload with this one works in the draft, but not in the attempt. */
async function breaksAnotherUnit({ payloads }: Attempt, unit: Unit, trials: TrialRunner): Promise<boolean> {
  const isChanged = (zip: string): boolean => payloads.fileOf(zip) !== trials.job.draft.payloads.fileOf(zip);
  for (const other of trials.units.filter((each) => each !== unit && each.payload.some(isChanged)))
    if (!(await trials.works(other, payloads)) && (await trials.works(other))) return true;
  return false;
}

/** Puts the files that an attempt added into the draft. */
function accept({ payloads, changes }: Attempt, unit: Unit, { job }: TrialRunner): void {
  const zip = unit.payload.at(-1)!;
  if (changes.length > 0) job.draft.put(zip, payloads.content(zip)!, 'update');
  job.report.changes.push(...changes);
}
