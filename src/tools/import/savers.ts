import { basename } from 'node:path';
import { filesOf, type Member } from '../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../system/containers/paths.js';
import { librariesOf, libraryFile, missingLibraries } from './packages/companions.js';
import { followPaths, keepSettings, pathsIn, relocate } from './packages/ini-lines.js';
import type { Job } from './packages/job.js';
import { Payload } from './packages/payload.js';
import { type Bundle, bundle, bundleAlone } from './saver-files.js';
import { plainName, stemOf } from './saver-names.js';
import { imageFiles, saverWarnings } from './saver-warnings.js';
import { hasSound, readSaver, type Saver } from './saver.js';
import { type UnitFacts, unitFile } from './unit-file.js';

/** Windows' own Blank Screen, which makes no clip. */
const BLANK = 'SCRNSAVE.SCR';

/** Makes a unit of each 16-bit saver among `files`, and payloads of them with their data and settings. */
export async function planSavers(files: Member[], amongPackages: boolean, job: Job): Promise<void> {
  const { tree, source } = job;
  const savers: Saver[] = [];
  for (const member of files.filter(({ path }) => path.endsWith('.SCR'))) {
    if (tree.hasWindows && fileNameOf(member.path) === BLANK) continue;
    const saver = await readSaver(member);
    if (typeof saver !== 'string') savers.push(saver);
    else if (job.isNew([member])) job.refuse(saver);
  }
  if (savers.length === 0) return;
  if (!tree.hasWindows && !amongPackages) {
    for (const each of bundle(source.members, savers)) {
      const firsts = await Promise.all(each.savers.map(({ member }) => job.isFirst(member)));
      if (firsts.includes(true)) await addBundle(each, job);
    }
    return;
  }
  for (const saver of savers) {
    job.claim([saver.member]);
    if (!job.isNew([saver.member]) || !(await job.isFirst(saver.member))) continue;
    await addBundle(await bundleAlone(saver, savers, tree), job);
  }
}

async function addBundle(each: Bundle, job: Job): Promise<void> {
  const { folder, members, savers, changes } = each;
  const payload = await payloadOf(each, job);
  for (const { file } of savers) reachLibraries(payload, file);
  const names = [];
  for (const { member } of savers) names.push(await job.unitName(stemOf(member.spelling)));
  const label = names.length === 1 ? names[0]! : plainName(basename(folder) || stemOf(job.source.path));
  const zip = await job.addPayload(label, payload);
  const image = await imageFiles(job.config);
  const soundInData = await hasSound(filesOf(members).filter(({ path }) => !path.endsWith('.SCR')));
  const units: UnitFacts[] = [];
  for (const [index, { member, title, program, file }] of savers.entries()) {
    const name = names[index]!;
    const unit = {
      name,
      fullname: title || name,
      author: job.author(program.company),
      zip,
      file,
      libraries: missingLibraries(await member.read(), payload.files).map((each) => libraryFile(each, image)),
      sound: soundInData || (await hasSound([member])),
      still: job.options.still ?? false,
    };
    job.addUnit(unit, unitFile(unit));
    units.push(unit);
  }
  job.plan.found.push(...units.map(announce));
  job.plan.changes.push(...changes);
  job.plan.warnings.push(...saverWarnings(units, [...payload.files.keys()], image));
}

async function payloadOf({ members, savers }: Bundle, job: Job): Promise<Payload> {
  const { tree } = job;
  const payload = new Payload();
  for (const member of filesOf(members)) await payload.add(member.path, member);
  const [{ member, file }] = savers as [Bundle['savers'][number]];
  const folder = folderOf(member.path);
  await keepSettings(
    payload,
    savers.map((saver) => payload.files.get(saver.file)!),
    folder,
    tree,
  );
  const windows = tree.windowsFor(folder);
  if (windows !== undefined) {
    job.claim((await followPaths(payload, folder, tree, false)).filter(({ path }) => !tree.inWindows(path)));
    relocate(payload, windows, 'WINDOWS/');
    return payload;
  }
  // Loose files went into WINDOWS, so the folder that their settings name is now that one.
  const folders = pathsIn(payload).filter(
    (path) => !fileNameOf(path).includes('.') && !path.startsWith('WINDOWS'),
  );
  for (const former of folders.sort().slice(0, 1)) relocate(payload, `${former}/`, folderOf(file));
  return payload;
}

/** The old machine may have had a library's folder on its PATH. Staging has no such path, but Windows looks in its own. */
function reachLibraries({ files }: Payload, saver: string): void {
  const searched = [folderOf(saver), 'WINDOWS/', 'WINDOWS/SYSTEM/'];
  for (const path of librariesOf(files.get(saver)!, files).values()) {
    if (path !== undefined && !searched.some((folder) => files.has(folder + fileNameOf(path))))
      files.set(`WINDOWS/${fileNameOf(path)}`, files.get(path)!);
  }
}

function announce({ name, fullname, author, sound }: UnitFacts): string {
  const kind = `a 16-bit screensaver ${sound ? 'with' : 'without'} sound`;
  return `Found ${JSON.stringify(fullname)} (author: ${author}), ${kind}. Its unit is ${name}.`;
}
