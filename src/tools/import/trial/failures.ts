import { existsSync } from 'node:fs';
import type { Unit } from '../../../plugins/units/validate.js';
import { fileNameOf } from '../../../system/containers/paths.js';
import { listZip } from '../../../windows/payload.js';
import type { ImportJob } from '../job.js';
import { ONLY_BLANKS } from '../packages/savers.js';
import type { Report } from '../report.js';
import { keepPicture } from '../windows/guest.js';
import type { TrialVerdict } from './verdicts.js';

const MAX_NAMES = 6;
const PROGRAM = /\.(SCR|EXE|DLL|BAT)$/;

/** Drops a new saver that stays blank although it lacks nothing and has no data file that could be damaged. */
export async function skipIfBlank(unit: Unit, verdict: TrialVerdict, job: ImportJob): Promise<boolean> {
  const { draft, report } = job;
  const paths = [draft.unitPath(unit.name), draft.pathOf(unit.payload[0]!)];
  const isNew = draft.hasNewUnit(unit.name) && !paths.some((path) => existsSync(path));
  if (!isNew || verdict.trial?.reason?.code !== 'blank' || verdict.missing.length > 0) return false;
  if (!PROGRAM.test((await lastFileRead(unit, verdict, job)) ?? '.SCR')) return false;
  for (const path of paths) draft.outputs.delete(path);
  report.units = report.units.filter(({ name }) => name !== unit.name);
  job.refusals.push(
    `${unit.name} ${ONLY_BLANKS}. If it draws only after a long wait, import it with --still.`,
  );
  return true;
}

/** Says why a unit is not ready and what to try. `nowhere` are the missing files that import could not find. */
export async function explain(
  unit: Unit,
  verdict: TrialVerdict,
  nowhere: string[],
  job: ImportJob,
): Promise<Report['notReady'][number]> {
  const { failure, trial } = verdict;
  if (!trial) return { unit: unit.name, reason: failure! };
  const last = await lastFileRead(unit, verdict, job);
  const isStill = ['frozen', 'blank'].includes(trial.reason!.code) && !unit.packages;
  const sentences = [
    failure,
    nowhere.length > 0 &&
      `It looked for ${nowhere.slice(0, MAX_NAMES).join(', ')}, which neither the input nor your payloads have. If it needs such a file, import that`,
    last &&
      `The last of its files that it read was ${last}. If that is damaged or cut short, import another copy`,
    !unit.packages && 'If it came with a setup program, try "dotscr install"',
    isStill && 'If that is how it should look, import it again with --still --force',
  ];
  const picture = trial.screen && (await keepPicture(unit.name, trial.screen, job.app.config));
  return { unit: unit.name, reason: sentences.filter(Boolean).join('. '), ...(picture && { picture }) };
}

async function lastFileRead(
  unit: Unit,
  { trial }: TrialVerdict,
  { draft }: ImportJob,
): Promise<string | undefined> {
  const own = (await Promise.all(unit.payload.map((zip) => listZip(draft.zips.get(zip.toLowerCase())!))))
    .flat()
    .map(fileNameOf);
  const read = (trial?.opened ?? [])
    .map((path) => path.slice(path.lastIndexOf('\\') + 1))
    .filter((name) => own.includes(name) && !name.endsWith('.INI'));
  // Windows goes on loading parts of a program, so a data file tells more.
  return read.findLast((name) => !PROGRAM.test(name)) ?? read.at(-1);
}
