import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { ensureEmulator } from '../../../emulator/ensure.js';
import { loadLibrary } from '../../../plugins/units/library.js';
import type { Unit } from '../../../plugins/units/validate.js';
import { formatTrials, trialsPath } from '../../../steps/pick/trials.js';
import { fileNameOf } from '../../../system/containers/paths.js';
import { Failure, messageOf } from '../../../system/errors.js';
import { sameName } from '../../../system/names.js';
import { inParallel } from '../../../system/work-queue.js';
import { type Image, MAIN_ZIP, openImage } from '../../../windows/image.js';
import type { ImportJob } from '../job.js';
import { ONLY_BLANKS } from '../packages/savers.js';
import type { Report } from '../report.js';
import { saveScreenshot } from '../windows/guest.js';
import { findCopy } from './add-missing.js';
import { fixUnit } from './fix.js';
import { TrialRunner, type TrialVerdict } from './runner.js';
import { profileWinG, type Trial } from './trial.js';

const MAX_NAMES = 6;
const PROGRAM = /\.(SCR|EXE|DLL|BAT)$/;

/** Tries each unit that the draft affects, fixes what it can, and adds the results to the draft and the report. */
export async function tryUnits(job: ImportJob): Promise<void> {
  const { draft, records, report, app } = job;
  const units = await unitsWithPayloads(job);
  const affected = await affectedUnits(units, job);
  if (affected.length === 0) return;
  const isRecordable = await canRecord(job);
  const image = await openDraftImage(job);
  if (!image) {
    report.notTried = affected.map(({ name }) => name);
    return;
  }

  const trials = new TrialRunner(job, units, image, isRecordable);
  for (const unit of units) {
    const record = records.get(unit.name);
    const isReplaced = draft.outputs.get(draft.unitPath(unit.name))?.ifPresent === 'replace';
    if (record && !isReplaced) trials.trust(unit, record);
  }
  await tryInParallel(affected, trials);
  const errors = new Map<Unit, string>();
  const catching = <T>(unit: Unit, work: Promise<T>): Promise<T | undefined> =>
    work.catch((error: unknown) => {
      if (!(error instanceof Failure) || app.context.signal.aborted) throw error;
      errors.set(unit, messageOf(error));
      return undefined;
    });
  for (const unit of affected) await catching(unit, prepareUnit(unit, trials));

  for (const unit of affected) {
    // Fixing a later unit may have changed a payload that this one shares.
    const verdict = errors.has(unit) ? undefined : await catching(unit, trials.verdictOn(unit));
    if (!verdict || verdict.notTried) {
      report.notTried.push(unit.name);
      continue;
    }
    const { zips, failure } = verdict;
    if (await skipIfBlank(unit, verdict, job)) continue;
    const missing: string[] = [];
    // The last file that it looked for is the likeliest cause, so that is named first.
    for (const { name } of verdict.missing.toReversed())
      if (!(await findCopy(name, unit, draft.payloads, job))) missing.push(name);
    records.set(unit.name, { zips, failure, missing });
    if (failure === null) report.ready.push(unit.name);
    else report.notReady.push(await explain(unit, verdict, missing, job));
  }
  report.warnings.push(...describeErrors(errors));
  if (draft.outputs.size > 0 && records.size > 0) {
    const path = trialsPath(app.config.paths.payloads);
    draft.write({ path, content: Buffer.from(formatTrials(records)), ifPresent: 'update', isInternal: true });
  }
}

/** The units whose image or payload is part of this import, and those that lacked a file which can now be found. */
async function affectedUnits(units: Unit[], job: ImportJob): Promise<Unit[]> {
  const { draft, records } = job;
  const hasNewImage = (draft.outputs.get(draft.pathOf(MAIN_ZIP))?.ifPresent ?? 'keep') !== 'keep';
  const affected: Unit[] = [];
  for (const unit of units) {
    let isAffected = hasNewImage || unit.payload.some((zip) => draft.touches(zip));
    for (const name of records.get(unit.name)?.missing ?? [])
      isAffected ||= (await findCopy(name, unit, draft.payloads, job)) !== undefined;
    if (isAffected) affected.push(unit);
  }
  return affected;
}

/** Tries to fix a unit that fails, and lets WinG test the display for a unit that uses WinG. */
async function prepareUnit(unit: Unit, trials: TrialRunner): Promise<void> {
  if (!(await trials.works(unit))) await fixUnit(unit, trials);
  const { trial } = await trials.verdictOn(unit);
  if (trial?.opened.some((path) => path.endsWith('\\WING.DLL')))
    trials.job.report.changes.push(...(await profileWinG(trial.picked, trials.job)));
}

/** One warning for each cause, since a failure of this machine stops every trial in the same way. */
function describeErrors(errors: Map<Unit, string>): string[] {
  return [...new Set(errors.values())].map((cause) => {
    const names = [...errors].flatMap(([unit, each]) => (each === cause ? unit.name : []));
    return `Could not try ${names.join(', ')}. ${cause}`;
  });
}

/** The units whose payload the owner has. Where several savers share a zip, only those that are in it count. */
async function unitsWithPayloads({ draft, library, report }: ImportJob): Promise<Unit[]> {
  const written = (await loadLibrary(draft.unitsFolder)).units.filter(({ name }) => draft.hasNewUnit(name));
  const kept = library.filter((unit) => !written.some(({ name }) => sameName(name, unit.name)));
  const all = [...kept, ...written].sort((a, b) => (a.name < b.name ? -1 : 1));
  const units: Unit[] = [];
  for (const unit of all) {
    const zip = unit.payload.at(-1) ?? '';
    if (!draft.payloads.fileOf(zip)) continue;
    const parts = (unit.packages ?? []).filter((part) => part.zip === zip);
    const marks = parts.some(({ folder }) => folder) ? [] : parts.flatMap((part) => part.marks);
    const files = marks.length > 0 ? await draft.payloads.list(zip) : [];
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

async function canRecord({ options, draft, app, report }: ImportJob): Promise<boolean> {
  if (options.boot === false || !draft.payloads.fileOf(MAIN_ZIP)) return false;
  try {
    await ensureEmulator(app.config.paths, app.context);
  } catch (error) {
    if (!(error instanceof Failure) || app.context.signal.aborted) throw error;
    report.warnings.push(`${error.message} Import the same files again to try them.`);
    return false;
  }
  return true;
}

async function openDraftImage({ draft, report, app }: ImportJob): Promise<Image | undefined> {
  const { payloads } = app.config.paths;
  const main = draft.payloads.fileOf(MAIN_ZIP);
  try {
    if (main) return await openImage(payloads, main, new Map(draft.payloads.zips));
    report.warnings.push(
      `There is no ${MAIN_ZIP} in ${payloads} yet. Import Windows 3.1, and these are tried on it.`,
    );
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    report.warnings.push(error.message);
  }
  return undefined;
}

async function tryInParallel(units: Unit[], trials: TrialRunner): Promise<void> {
  const { context } = trials.job.app;
  const progress = context.progress('Trying the screensavers', units.length);
  let done = 0;
  await inParallel(units, availableParallelism(), context.signal, async (unit) => {
    // The runner keeps an error, and throws it again when the unit's verdict is asked for.
    await trials.verdictOn(unit).catch(() => context.signal.throwIfAborted());
    progress.update(++done);
  }).finally(() => progress.stop());
}

/**
 * Leaves out a new saver that only blanks the screen. A saver that lacks a file, or has read a data file, may be
 * broken instead.
 */
async function skipIfBlank(unit: Unit, verdict: TrialVerdict, job: ImportJob): Promise<boolean> {
  const { draft, report } = job;
  const paths = [draft.unitPath(unit.name), draft.pathOf(unit.payload[0]!)];
  const isNew = draft.hasNewUnit(unit.name) && !paths.some((path) => existsSync(path));
  if (!isNew || verdict.trial?.reason?.code !== 'blank' || verdict.missing.length > 0) return false;
  if (!PROGRAM.test((await lastFileRead(unit, verdict.trial, job)) ?? '.SCR')) return false;
  for (const path of paths) draft.outputs.delete(path);
  report.units = report.units.filter(({ name }) => name !== unit.name);
  job.refusals.push(
    `${unit.name} ${ONLY_BLANKS}. If it draws only after a long wait, import it with --still.`,
  );
  return true;
}

/** Says why a unit is not ready and what to try. `notFound` are the missing files that import has no copy of. */
async function explain(
  unit: Unit,
  { failure, trial }: TrialVerdict,
  notFound: string[],
  job: ImportJob,
): Promise<Report['notReady'][number]> {
  if (!trial) return { unit: unit.name, reason: failure! };
  const last = await lastFileRead(unit, trial, job);
  const isStill = ['frozen', 'blank'].includes(trial.reason!.code) && !unit.packages;
  const sentences = [
    failure,
    notFound.length > 0 &&
      `It looked for ${notFound.slice(0, MAX_NAMES).join(', ')}, which neither the input nor your payloads have. If it needs such a file, import that`,
    last &&
      `The last of its files that it read was ${last}. If that is damaged or cut short, import another copy`,
    !unit.packages && 'If it came with a setup program, try "dotscr install"',
    isStill && 'If that is how it should look, import it again with --still --force',
  ];
  const picture = trial.screen && (await saveScreenshot(unit.name, trial.screen, job.app.config));
  return { unit: unit.name, reason: sentences.filter(Boolean).join('. '), ...(picture && { picture }) };
}

async function lastFileRead(unit: Unit, { opened }: Trial, job: ImportJob): Promise<string | undefined> {
  const own = (await job.draft.payloads.list(...unit.payload)).map(fileNameOf);
  const names = opened.map((path) => path.slice(path.lastIndexOf('\\') + 1));
  const read = names.filter((name) => own.includes(name) && !name.endsWith('.INI'));
  // Windows keeps reopening a program to load its segments, so the last data file is the better clue.
  return read.findLast((name) => !PROGRAM.test(name)) ?? read.at(-1);
}
