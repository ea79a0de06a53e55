import type { Unit } from '../../../plugins/units/validate.js';
import type { ImportJob } from '../job.js';
import { otherVersions } from '../versions.js';
import type { Lender } from './borrow.js';
import type { TrialVerdict, Verdicts } from './verdicts.js';

/** Windows stops at the first library that it misses, so each may take a round. */
const MAX_ROUNDS = 12;
const LIBRARY = /\.(DLL|DRV|VBX)$/;

interface Helpers {
  job: ImportJob;
  verdicts: Verdicts;
  lender: Lender;
  /** The units that could be affected by a change to a payload. */
  units: Unit[];
}

export function works({ failure }: TrialVerdict): boolean {
  return failure === null;
}

/** Tries to make a unit work: with the files that it asks for, and then with each other version of its payloads. */
export async function repair(unit: Unit, helpers: Helpers): Promise<void> {
  const { job, verdicts } = helpers;
  const { draft, report, options } = job;
  report.changes.push(...(await keepIfBetter(unit, helpers, () => borrow(unit, helpers))));
  // The owner who gives --force has chosen the version.
  for (const zip of options.force || options.boot === false ? [] : unit.payload) {
    if (works(await verdicts.of(unit))) return;
    for await (const version of otherVersions(zip, job)) {
      const notes = await keepIfBetter(unit, helpers, async () => {
        draft.putVersion(zip, draft.content(zip)!);
        draft.put(zip, version, 'replace');
        const borrowed = await borrow(unit, helpers);
        const note = `${unit.name} works with another version of ${zip}, which now takes its place.`;
        return works(await verdicts.of(unit)) ? [note, ...borrowed] : [];
      });
      report.changes.push(...notes);
      if (notes.length > 0) return;
    }
  }
}

/** Makes a change, and undoes it if it reports nothing or breaks a unit that shares a payload. */
async function keepIfBetter(
  unit: Unit,
  helpers: Helpers,
  change: () => Promise<string[]>,
): Promise<string[]> {
  const { job, verdicts, units } = helpers;
  const undo = job.draft.checkpoint();
  const old = new Map(job.draft.zips);
  const notes = await change();
  const redo = job.draft.checkpoint();
  const changed = (zip: string): boolean =>
    old.get(zip.toLowerCase()) !== job.draft.zips.get(zip.toLowerCase());
  const sharing =
    notes.length === 0 ? [] : units.filter((other) => other !== unit && other.payload.some(changed));
  const broken = [];
  for (const other of sharing) if (!works(await verdicts.of(other))) broken.push(other);
  undo();
  for (const other of broken) if (works(await verdicts.of(other))) return [];
  if (notes.length > 0) redo();
  return notes;
}

/** Adds the files that a unit asks for, for as long as that gets it further. */
async function borrow(unit: Unit, { job, verdicts, lender }: Helpers): Promise<string[]> {
  const notes: string[] = [];
  let verdict = await verdicts.of(unit);
  for (let round = 0; round < MAX_ROUNDS && !works(verdict); round++) {
    const undo = job.draft.checkpoint();
    const lent = await lender.lend(verdict.missing, unit);
    const [earlier, next] = [verdict, await verdicts.of(unit)];
    // A data file that changes nothing may only share its name with the one that was meant.
    const helped =
      lent.some(({ name }) => LIBRARY.test(name)) ||
      next.failure !== earlier.failure ||
      next.missing.some(({ name }) => !earlier.missing.some((file) => file.name === name));
    if (!helped) {
      undo();
      break;
    }
    notes.push(
      ...lent.map(({ name, from }) => `${unit.name} asked for ${name}, and got a copy from ${from}.`),
    );
    verdict = next;
  }
  return notes;
}
