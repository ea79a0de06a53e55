import { basename } from 'node:path';
import type { Unit } from '../../../plugins/units/validate.js';
import type { MissingFile } from '../../../steps/record/missing-files.js';
import { LINES_FOLDER } from '../../../steps/stage/unpack.js';
import type { Member } from '../../../system/containers/members.js';
import { dosPath, fileNameOf, folderOf } from '../../../system/containers/paths.js';
import { sameName } from '../../../system/names.js';
import { MAIN_ZIP } from '../../../windows/image.js';
import { readProgram } from '../../../windows/program.js';
import type { ImportJob } from '../job.js';
import { WINDOWS_OWN } from '../packages/companions.js';
import type { Payload } from '../payload.js';
import { otherVersions } from '../versions.js';
import type { TrialRunner } from './runner.js';

/** Windows stops at the first library that it misses, so each may take a round. */
const MAX_ROUNDS = 12;
const LIBRARY = /\.(DLL|DRV|VBX)$/;

/** A copy of a file that a unit misses. */
interface Offer {
  member: Member;
  /** For the report. */
  from: string;
  /** The whole of a runtime such as WinG, whose files work only together. */
  runtime?: Payload;
}

/**
 * Tries to make a unit work: with the files that it asks for, and then with each other version of its payloads.
 * Returns the changes for the report.
 */
export async function repair(unit: Unit, trials: TrialRunner): Promise<string[]> {
  const { draft, options } = trials.job;
  const changes = await keepIfBetter(unit, trials, () => addUntilItWorks(unit, trials));
  // The owner who gives --force has chosen the version.
  if (options.force || options.boot === false || (await trials.works(unit))) return changes;
  for (const zip of unit.payload) {
    for await (const version of otherVersions(zip, trials.job)) {
      const notes = await keepIfBetter(unit, trials, async () => {
        draft.putVersion(zip, draft.content(zip)!);
        draft.put(zip, version, 'replace');
        const added = await addUntilItWorks(unit, trials);
        const note = `${unit.name} works with another version of ${zip}, which now takes its place.`;
        return (await trials.works(unit)) ? [note, ...added] : [];
      });
      if (notes.length > 0) return [...changes, ...notes];
    }
  }
  return changes;
}

/** Makes a change, and undoes it if it reports nothing or breaks a unit that shares a payload. */
async function keepIfBetter(
  unit: Unit,
  trials: TrialRunner,
  change: () => Promise<string[]>,
): Promise<string[]> {
  const { draft } = trials.job;
  const undo = draft.checkpoint();
  const old = new Map(draft.zips);
  const notes = await change();
  const redo = draft.checkpoint();
  const changed = (zip: string): boolean => old.get(zip.toLowerCase()) !== draft.fileOf(zip);
  const sharing =
    notes.length === 0 ? [] : trials.units.filter((other) => other !== unit && other.payload.some(changed));
  const broken = [];
  for (const other of sharing) if (!(await trials.works(other))) broken.push(other);
  undo();
  for (const other of broken) if (await trials.works(other)) return [];
  if (notes.length > 0) redo();
  return notes;
}

/** Adds the files that a unit asks for, for as long as that gets it further. */
async function addUntilItWorks(unit: Unit, trials: TrialRunner): Promise<string[]> {
  const notes: string[] = [];
  for (let round = 0; round < MAX_ROUNDS && !(await trials.works(unit)); round++) {
    const undo = trials.job.draft.checkpoint();
    const before = await trials.verdictOn(unit);
    const added = await addMissing(before.missing, unit, trials.job);
    const after = await trials.verdictOn(unit);
    // A data file that changes nothing may only share its name with the one that was meant.
    const helped =
      [...added.keys()].some((name) => LIBRARY.test(name)) ||
      after.failure !== before.failure ||
      after.missing.some(({ name }) => !before.missing.some((file) => file.name === name));
    if (!helped) {
      undo();
      break;
    }
    for (const [name, from] of added)
      notes.push(`${unit.name} asked for ${name}, and got a copy from ${from}.`);
  }
  return notes;
}

/** Copies what can be found into the unit's own payload, so that it depends on no other. Returns each one's origin. */
async function addMissing(missing: MissingFile[], unit: Unit, job: ImportJob): Promise<Map<string, string>> {
  const zip = unit.payload.at(-1)!;
  let payload = await job.draft.read(zip);
  const added = new Map<string, string>();
  for (const file of missing) {
    const [path, offer] = [placeFor(file), await findCopy(file.name, unit, job)];
    if (!payload || !path || !offer || payload.files.has(path)) continue;
    if (offer.runtime) payload = withRuntime(payload, offer.runtime);
    if (!offer.runtime || !path.startsWith('WINDOWS/')) await payload.add(path, offer.member);
    added.set(file.name, offer.from);
  }
  if (added.size > 0) job.draft.put(zip, await payload!.zip(), 'update');
  return added;
}

/** Looks for a missing file in the input and in the owner's payloads. */
export async function findCopy(name: string, unit: Unit, job: ImportJob): Promise<Offer | undefined> {
  if (WINDOWS_OWN.test(name)) return undefined;
  for await (const offer of offers(name, unit, job)) {
    const { kind } = readProgram(await offer.member.read());
    if (!['32-bit', '64-bit', 'os2', 'truncated'].includes(kind)) return offer;
  }
  return undefined;
}

/** The unit's own payloads and the runtimes, then the input from the nearest folder outwards, then other payloads. */
async function* offers(name: string, unit: Unit, job: ImportJob): AsyncGenerator<Offer> {
  const { draft, tree, packages, origins } = job;
  async function* inPayload(zip: string, isRuntime: boolean): AsyncGenerator<Offer> {
    const paths = await draft.list(zip);
    const path = paths.find((each) => fileNameOf(each) === name && !each.startsWith(LINES_FOLDER));
    const payload = path === undefined ? undefined : await draft.read(zip);
    const member = payload?.members().find((each) => each.path === path);
    if (member) yield { member, from: basename(draft.pathOf(zip)), ...(isRuntime && { runtime: payload }) };
  }

  const runtimes = packages.filter(({ shared, folder }) => shared && folder).map(({ zip }) => zip);
  const first = [...unit.payload, ...runtimes];
  for (const zip of first) yield* inPayload(zip, !unit.payload.includes(zip));
  const origin = origins.get(unit.name) ?? '';
  const files = tree.files.filter(({ path }) => fileNameOf(path) === name);
  for (const member of files.sort((a, b) => commonLength(b.path, origin) - commonLength(a.path, origin)))
    yield { member, from: JSON.stringify(member.spelling) };
  for (const zip of [...draft.zips.keys()].sort())
    if (![MAIN_ZIP, ...first].some((each) => sameName(each, zip))) yield* inPayload(zip, false);
}

/** Where the guest looked. A search of several folders includes WINDOWS, which does not depend on the current one. */
function placeFor({ name, paths }: MissingFile): string | undefined {
  const places = paths.filter((path) => /^C:/.test(path) && !path.includes('..')).map(dosPath);
  return paths.length === 0 || places.some((path) => folderOf(path) === 'WINDOWS/')
    ? `WINDOWS/${name}`
    : places[0];
}

function withRuntime(payload: Payload, runtime: Payload): Payload {
  const both = payload.over(runtime);
  for (const [path, lines] of runtime.files)
    if (path.startsWith(LINES_FOLDER)) both.addLines(fileNameOf(path), lines);
  return both;
}

function commonLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}
