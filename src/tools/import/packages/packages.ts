import { fileNameOf } from '../../../system/containers/paths.js';
import { readProgram } from '../../../windows/program.js';
import { type ImportJob, hasSaverOptions } from '../job.js';
import { Payload } from '../payload.js';
import { containerOf } from '../tree.js';
import { storePayload } from '../versions.js';
import { findUnlistedModules, importAddOns, importWaitingModules } from './add-ons.js';
import { findPackages, importKnown } from './known.js';
import { importSavers } from './savers.js';

/**
 * The payload of libraries that came without a screensaver. No unit lists it; a unit that misses one of them gets a
 * copy.
 */
const LIBRARIES_ZIP = 'LIBRARIES.zip';

/** Takes every screensaver in the tree: known packages, then modules for their engines, then other `.SCR` files. */
export async function importPackages(job: ImportJob): Promise<void> {
  const { tree, options, draft } = job;
  const before = draft.outputs.size;
  // These options ask for a unit of the owner's own, even where a shipped one would do.
  const found = await findPackages(tree, hasSaverOptions(options) ? [] : job.packages);
  const unlisted = await findUnlistedModules(found, job);
  const claimed = new Set([...found.flatMap(({ named }) => named), ...unlisted.map(({ member }) => member)]);
  await importKnown(found, claimed, job);
  await importAddOns(unlisted, job);
  await importWaitingModules(job);
  await importSavers(claimed, job);
  await importLibraries(new Set([...job.used, ...[...claimed].map(({ path }) => path)]), job);
  if (draft.outputs.size > before) job.report.kind ??= 'screensavers';
}

/** Keeps a download such as VBRUN300.ZIP, which has libraries and no program, for the savers that will ask for it. */
async function importLibraries(used: Set<string>, job: ImportJob): Promise<void> {
  const { files } = job.tree;
  const programs = files.filter(({ path }) => /\.(EXE|COM)$/.test(path));
  const withPrograms = new Set(programs.map(({ path }) => containerOf(path)));
  const payload = new Payload();
  for (const member of files.filter(({ path }) => /\.(DLL|VBX)$/.test(path))) {
    if (used.has(member.path) || withPrograms.has(containerOf(member.path))) continue;
    if (readProgram(await member.read()).kind === '16-bit')
      await payload.add(`WINDOWS/${fileNameOf(member.path)}`, member);
  }
  if (payload.files.size === 0) return;
  await storePayload(LIBRARIES_ZIP, await payload.zip(), job, false);
  const names = [...payload.files.keys()].map(fileNameOf).join(', ');
  job.report.found.push(`Found ${names}. ${LIBRARIES_ZIP} keeps that for any screensaver that asks for it.`);
}
