import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { ensureEmulator } from '../../../emulator/ensure.js';
import { loadLibrary } from '../../../plugins/units/library.js';
import type { Unit } from '../../../plugins/units/validate.js';
import { formatTrials, readTrials, trialsPath } from '../../../steps/pick/trials.js';
import { Failure } from '../../../system/errors.js';
import { sameName } from '../../../system/names.js';
import { MAIN_ZIP } from '../../../windows/image.js';
import { listZip } from '../../../windows/payload.js';
import type { ImportJob } from '../job.js';
import type { Report } from '../report.js';
import { boots } from '../windows/boot.js';
import { Lender } from './borrow.js';
import { explain, skipIfBlank } from './failures.js';
import { repair, works } from './repair.js';
import { Verdicts } from './verdicts.js';
import { profileWinG } from './wing.js';

/** Tries each unit that the draft affects, repairs what it can, and adds the results to the draft and the report. */
export async function tryUnits(job: ImportJob): Promise<Pick<Report, 'ready' | 'notTried'>> {
  const { draft, report, app } = job;
  const records = readTrials(app.config.paths.payloads);
  const lender = new Lender(job);
  const units = await unitsWithPayloads(job);
  const affected: Unit[] = [];
  const hasNewImage = (draft.outputs.get(draft.pathOf(MAIN_ZIP))?.ifPresent ?? 'keep') !== 'keep';
  for (const unit of units) {
    let isAffected = hasNewImage || unit.payload.some((zip) => draft.touches(zip));
    for (const name of records.get(unit.name)?.missing ?? []) isAffected ||= await lender.has(name, unit);
    if (isAffected) affected.push(unit);
  }
  const verdicts = new Verdicts(job, affected.length > 0 && (await canRecord(hasNewImage, job)));
  if (affected.length === 0 || !(await hasImage(verdicts, job)))
    return { ready: [], notTried: affected.map(({ name }) => name) };

  for (const unit of units) {
    const record = records.get(unit.name);
    if (record && draft.outputs.get(draft.unitPath(unit.name))?.ifPresent !== 'replace')
      verdicts.trust(unit, record);
  }
  await inParallel(affected, (unit) => verdicts.of(unit), job);
  for (const unit of affected) {
    if (!works(await verdicts.of(unit))) await repair(unit, { job, verdicts, lender, units });
    const { trial } = await verdicts.of(unit);
    if (trial?.opened.some((path) => path.endsWith('\\WING.DLL'))) await profileWinG(trial.picked, job);
  }

  const result: Pick<Report, 'ready' | 'notTried'> = { ready: [], notTried: [] };
  for (const unit of affected) {
    const verdict = await verdicts.of(unit);
    const { zips, status, failure } = verdict;
    if (await skipIfBlank(unit, verdict, job)) continue;
    const missing: string[] = [];
    // The file that stopped it is most likely the last.
    for (const { name } of verdict.missing.toReversed())
      if (!(await lender.has(name, unit))) missing.push(name);
    if (status === 'not tried') result.notTried.push(unit.name);
    else records.set(unit.name, { zips, failure, missing });
    if (status === 'passed') result.ready.push(unit.name);
    else if (failure) report.notReady.push(await explain(unit, verdict, missing, job));
  }
  if (draft.outputs.size > 0 && records.size > 0) {
    const path = trialsPath(app.config.paths.payloads);
    draft.write({ path, content: Buffer.from(formatTrials(records)), ifPresent: 'update', isRecord: true });
  }
  return result;
}

/** The units of which the owner has the payload. A zip of several savers counts only for those that are in it. */
async function unitsWithPayloads({ draft, library, report }: ImportJob): Promise<Unit[]> {
  const written = (await loadLibrary(draft.unitsFolder)).units.filter(({ name }) => draft.hasNewUnit(name));
  const all = [
    ...library.filter((unit) => !written.some(({ name }) => sameName(name, unit.name))),
    ...written,
  ];
  const units: Unit[] = [];
  for (const unit of all.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const zip = unit.payload.at(-1) ?? '';
    const file = draft.zips.get(zip.toLowerCase());
    if (file === undefined) continue;
    const parts = (unit.packages ?? []).filter((part) => part.zip === zip);
    const marks = parts.some(({ folder }) => folder) ? [] : parts.flatMap((part) => part.marks);
    const files = marks.length > 0 ? await listZip(file).catch(() => []) : [];
    if (marks.length === 0 || marks.some((mark) => files.includes(`WINDOWS/${mark}`))) units.push(unit);
  }
  for (const zip of new Set(all.flatMap(({ payload }) => payload.slice(0, -1)))) {
    const users = all.filter(({ payload }) => payload.includes(zip));
    const titles = users.map(({ fullname }) => fullname).join('; ');
    if (draft.touches(zip) && !users.some((unit) => units.includes(unit)))
      report.found.push(`${zip} has no screensaver of its own. It is for: ${titles}.`);
  }
  return units;
}

async function canRecord(hasNewImage: boolean, { options, draft, app, report }: ImportJob): Promise<boolean> {
  const main = draft.zips.get(MAIN_ZIP);
  if (options.boot === false || main === undefined) return false;
  try {
    await ensureEmulator(app.config.paths, app.context);
  } catch (error) {
    if (!(error instanceof Failure) || app.context.signal.aborted) throw error;
    report.warnings.push(`${error.message} Import the same files again to try them.`);
    return false;
  }
  // An image that was copied as it is has not been booted yet, and its fault is not each unit's.
  if (!hasNewImage || report.windows?.boot || (await boots(main, app))) return true;
  report.warnings.push(
    `${MAIN_ZIP} does not boot, so nothing was tried. Import a Windows that does, and it takes its place.`,
  );
  return false;
}

async function hasImage(verdicts: Verdicts, { draft, report, app }: ImportJob): Promise<boolean> {
  try {
    if (draft.zips.has(MAIN_ZIP)) return Boolean(await verdicts.image());
    report.warnings.push(
      `There is no ${MAIN_ZIP} in ${app.config.paths.payloads} yet. Import Windows 3.1, and these are tried on it.`,
    );
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    report.warnings.push(error.message);
  }
  return false;
}

/** One at a time on each core. A failure ends the work once those under way are done. */
async function inParallel(
  units: Unit[],
  work: (unit: Unit) => Promise<unknown>,
  { app }: ImportJob,
): Promise<void> {
  const queue = [...units];
  const progress = app.context.progress('Trying the screensavers', units.length);
  // Each recording listens for the end of the process.
  setMaxListeners(0, app.context.signal, process);
  let done = 0;
  const worker = async (): Promise<void> => {
    try {
      for (let unit; (unit = queue.shift()); progress.update(++done)) await work(unit);
    } finally {
      queue.length = 0;
    }
  };
  const ends = await Promise.allSettled(Array.from({ length: availableParallelism() }, worker));
  progress.stop();
  for (const end of ends) if (end.status === 'rejected') throw end.reason;
}
