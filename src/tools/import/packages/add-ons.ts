import { existsSync } from 'node:fs';
import type { AddOns, ModuleFile, PackageDefinition } from '../../../plugins/units/package.js';
import type { Member } from '../../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../../system/containers/paths.js';
import { messageOf } from '../../../system/errors.js';
import { payloadPath } from '../outputs.js';
import { claimDosName, stemOf } from '../saver-names.js';
import { imageFiles } from '../saver-warnings.js';
import { addOnFile } from '../unit-file.js';
import { companionsOf, libraryFile, missingLibraries } from './companions.js';
import { definitionsOf, type Found } from './find.js';
import type { Job } from './job.js';
import { moduleFile } from './module-file.js';
import { Payload } from './payload.js';
import { matchesAny } from './tree.js';

type Engine = PackageDefinition & { addOns: AddOns };

/** A module that no unit declares. */
export interface Unlisted {
  member: Member;
  file: ModuleFile;
  /** Those that it may be for. */
  engines: Engine[];
}

export async function findUnlisted(found: Found[], { tree, units }: Job): Promise<Unlisted[]> {
  const all = definitionsOf(units).filter(
    (definition): definition is Engine => definition.addOns !== undefined,
  );
  const declared = new Set(
    found.flatMap(({ definition, home, marks }) => [
      ...marks.map(({ path }) => path),
      ...(definition.files ?? []).map((name) => home + name),
    ]),
  );
  const endings = [...new Set(all.flatMap(({ addOns }) => addOns.files))];
  const unlisted: Unlisted[] = [];
  for (const member of tree.files) {
    const name = fileNameOf(member.path);
    if (declared.has(member.path) || !matchesAny(endings, name)) continue;
    const ini = await tree.inis(
      all.flatMap(({ windows = [] }) => windows),
      folderOf(member.path),
    );
    const file = moduleFile(claimDosName(name, new Set()), await member.read(), ini);
    const engines = all.filter(({ addOns }) => matchesAny(addOns.files, name) && addOns.read(file));
    if (engines.length > 0) unlisted.push({ member, file, engines });
  }
  return unlisted;
}

/** Gives each module a payload and a unit, on the engine that suits it best of those that the owner has. */
export async function planAddOns(unlisted: Unlisted[], found: Found[], job: Job): Promise<void> {
  for (const each of unlisted) {
    job.claim([each.member]);
    if (!job.isNew([each.member]) || !(await job.isFirst(each.member))) continue;
    const name = JSON.stringify(each.member.spelling);
    const [best] = await hostsFor(each, found, job);
    if (best) await addModule(each, best, job);
    else {
      const { engine } = each.engines[0]!.addOns;
      job.refuse(
        `${name} is a module for ${engine}, and no payload has a version that plays it. Import ${engine} first.`,
      );
    }
  }
}

interface Host {
  engine: Engine;
  /** The engine's own files. */
  payload: Payload;
  /** Where it is installed, if the module was found in there. */
  home?: string;
}

/** The engine that it was installed with comes first, and then the one that has most of its libraries. */
async function hostsFor({ member, file, engines }: Unlisted, found: Found[], job: Job): Promise<Host[]> {
  const hosts: Host[] = [];
  for (const engine of engines) {
    const path = payloadPath(job.config.paths.payloads, engine.zip);
    // A zip that cannot be read is no engine; the run that needs it says why.
    const payload =
      job.batch.payloads.get(engine.zip) ??
      (existsSync(path) ? await Payload.read(path).catch(() => undefined) : undefined);
    if (!payload || engine.addOns.plays?.(file, payload.files) === false) continue;
    job.batch.payloads.set(engine.zip, payload);
    const home = found.find(
      ({ definition, home }) => definition === engine && member.path.startsWith(home),
    )?.home;
    hosts.push({ engine, payload, home });
  }
  const lacks = ({ payload }: Host): number => missingLibraries(file.bytes, payload.files).length;
  return hosts.sort(
    (a, b) => Number(a.home === undefined) - Number(b.home === undefined) || lacks(a) - lacks(b),
  );
}

async function addModule(
  { member, file }: Unlisted,
  { engine, payload: base, home }: Host,
  job: Job,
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
    return job.refuse(
      `${JSON.stringify(member.spelling)} cannot be added to ${engine.zip}: ${messageOf(error)}.`,
    );
  }
  const image = await imageFiles(job.config);
  const requires = missingLibraries(file.bytes, whole.files).map((name) => libraryFile(name, image));
  const normal = job.options.still ? { still: true, blank: true } : undefined;
  const unit = {
    name: await job.unitName(stemOf(member.spelling)),
    fullname: module.name,
    author: job.author(author),
  };
  const zip = await job.addPayload(unit.name, payload);
  job.addUnit(
    unit,
    addOnFile({ ...unit, addOnFor: engine.zip, payload: [zip], module: { ...module, requires, normal } }),
  );
  job.plan.found.push(
    `Found ${JSON.stringify(module.name)} (author: ${unit.author}), a module for ${engine.addOns.engine}. Its unit is ${unit.name}.`,
  );
}
