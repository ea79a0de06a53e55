import type { AddOns, ModuleFile, PackageDefinition } from '../../../plugins/units/package.js';
import type { Member } from '../../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../../system/containers/paths.js';
import { messageOf } from '../../../system/errors.js';
import { type ImportJob, useFiles } from '../job.js';
import { Payload } from '../payload.js';
import { matchesAny, InputTree } from '../tree.js';
import { storePayload } from '../versions.js';
import { companionsOf, countMissingLibraries } from './companions.js';
import type { FoundPackage } from './known.js';
import { moduleFile } from './module-file.js';
import { addOnFile, addUnit, authorOf, claimDosName, nameUnit } from './unit.js';

/** The folder in the payload of a module whose engine has not been imported yet. */
const WAITING = 'WAITING/';

type AddOnEngine = PackageDefinition & { addOns: AddOns };

/** A module that no unit declares, for an engine: a program that plays modules, such as After Dark. */
interface UnlistedModule {
  member: Member;
  file: ModuleFile;
  /** The engines that it may be for. */
  engines: AddOnEngine[];
  /** The packages in whose folders it was found. */
  within: FoundPackage[];
}

export async function findUnlistedModules(found: FoundPackage[], job: ImportJob): Promise<UnlistedModule[]> {
  const all = job.packages.filter((each): each is AddOnEngine => each.addOns !== undefined);
  const declared = new Set(
    found.flatMap(({ definition, home, marks }) => [
      ...marks.map(({ path }) => path),
      ...(definition.files ?? []).map((name) => home + name),
    ]),
  );
  const patterns = [...new Set(all.flatMap(({ addOns }) => addOns.files))];
  const windowsFiles = all.flatMap(({ windows = [] }) => windows);
  const unlisted: UnlistedModule[] = [];
  for (const member of job.tree.files) {
    const name = fileNameOf(member.path);
    if (declared.has(member.path) || !matchesAny(patterns, name)) continue;
    const ini = await job.tree.inis(windowsFiles, folderOf(member.path));
    const file = moduleFile(claimDosName(name, new Set()), await member.read(), ini);
    const engines = all.filter(({ addOns }) => matchesAny(addOns.files, name) && addOns.read(file));
    const within = found.filter(({ home }) => member.path.startsWith(home));
    if (engines.length > 0) unlisted.push({ member, file, engines, within });
  }
  return unlisted;
}

/** Gives each module a payload and a unit, using the most suitable of the owner's engines. */
export async function importAddOns(unlisted: UnlistedModule[], job: ImportJob): Promise<void> {
  const seen: ModuleFile[] = [];
  for (const each of unlisted) {
    const { member, file } = each;
    const isCopy = seen.some(({ name, bytes }) => name === file.name && bytes.equals(file.bytes));
    if (!useFiles([member], job) || isCopy) continue;
    seen.push(file);
    const [engine] = await enginesFor(each, job);
    await (engine ? addModule(each, engine, job) : storeUntilEngineArrives(each, job));
  }
}

/** Gives a unit to each module of an earlier import whose engine has now arrived. */
export async function importWaitingModules(job: ImportJob): Promise<void> {
  if (!job.packages.some(({ zip, addOns }) => addOns && job.draft.touches(zip))) return;
  for (const zip of [...job.draft.payloads.zips.keys()]) {
    if (!(await job.draft.payloads.list(zip))[0]?.startsWith(WAITING)) continue;
    const members = (await job.draft.payloads.read(zip))?.members() ?? [];
    const own = { ...job, tree: new InputTree([{ path: zip, members }]) };
    for (const each of await findUnlistedModules([], own)) {
      const [engine] = await enginesFor(each, own);
      if (engine) await addModule(each, engine, own);
    }
  }
}

interface EnginePayload {
  engine: AddOnEngine;
  /** The engine's own files. */
  payload: Payload;
  /** The engine's folder in the input, if the module was found in it. */
  home?: string;
}

/** The engine that it was installed with comes first, and then the one that has most of its libraries. */
async function enginesFor(
  { file, engines, within }: UnlistedModule,
  job: ImportJob,
): Promise<EnginePayload[]> {
  const usable: EnginePayload[] = [];
  for (const engine of engines) {
    const payload = await job.draft.payloads.read(engine.zip);
    if (!payload || engine.addOns.plays?.(file, payload.files) === false) continue;
    usable.push({ engine, payload, home: within.find(({ definition }) => definition === engine)?.home });
  }
  const lacks = ({ payload }: EnginePayload): number => countMissingLibraries(file.bytes, payload.files);
  return usable.sort(
    (a, b) => Number(a.home === undefined) - Number(b.home === undefined) || lacks(a) - lacks(b),
  );
}

async function storeUntilEngineArrives(
  { member, file, engines }: UnlistedModule,
  job: ImportJob,
): Promise<void> {
  const payload = new Payload();
  for (const each of [member, ...(await companionsOf(member, job.tree))])
    await payload.add(WAITING + fileNameOf(each.path), each);
  const { name, zip } = await nameUnit(member.spelling, file.bytes, job);
  await storePayload(zip, await payload.zip(), job);
  const { engine } = engines[0]!.addOns;
  job.report.notReady.push({
    unit: name,
    reason: `needs a version of ${engine} that plays it. Import that, and it gets its unit`,
  });
}

async function addModule(
  { member, file }: UnlistedModule,
  { engine, payload: base, home }: EnginePayload,
  job: ImportJob,
): Promise<void> {
  const { module, author } = engine.addOns.read(file)!;
  const path = `${engine.folder}/${module.file}`;
  const payload = new Payload();
  await payload.add(path, member);
  const inEngine = new Set([...base.files.keys()].map(fileNameOf));
  for (const other of await companionsOf(member, job.tree, home === undefined ? [] : [home])) {
    const name = fileNameOf(other.path);
    const beside = folderOf(other.path) === folderOf(member.path) && !name.endsWith('.DLL');
    if (!inEngine.has(name)) await payload.add((beside ? folderOf(path) : 'WINDOWS/') + name, other);
  }
  const whole = payload.over(base);
  try {
    for (const list of whole.register(engine, module)) payload.files.set(list, whole.files.get(list)!);
  } catch (error) {
    job.refusals.push(
      `${JSON.stringify(member.spelling)} cannot be added to ${engine.zip}: ${messageOf(error)}.`,
    );
    return;
  }
  const { name, zip } = await nameUnit(member.spelling, file.bytes, job);
  const wasWaiting = (await job.draft.payloads.read(zip))?.files.has(WAITING + fileNameOf(member.path));
  if (wasWaiting) job.draft.put(zip, await payload.zip(), 'update');
  else await storePayload(zip, await payload.zip(), job);
  const normal = job.options.still ? { still: true, blank: true } : undefined;
  const unit = { name, fullname: module.name, author: authorOf(author, job.options) };
  const code = addOnFile({ ...unit, addOnFor: engine.zip, payload: [zip], module: { ...module, normal } });
  addUnit(unit, code, member, job);
  job.report.found.push(
    `Found ${JSON.stringify(module.name)} (author: ${unit.author}), a module for ${engine.addOns.engine}. Its unit is ${name}.`,
  );
}
