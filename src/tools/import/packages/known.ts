import type { PackageDefinition } from '../../../plugins/units/package.js';
import type { Member } from '../../../system/containers/members.js';
import { fileNameOf } from '../../../system/containers/paths.js';
import { Failure, messageOf } from '../../../system/errors.js';
import { sameName } from '../../../system/names.js';
import { readProgram } from '../../../windows/program.js';
import { type ImportJob, useFiles } from '../job.js';
import { Payload } from '../payload.js';
import { containerOf, holdsText, type InputTree, matchesAny } from '../tree.js';
import { storePayload } from '../versions.js';
import { excessOf } from './companions.js';
import { followPaths, keepLines, relocate } from './ini-lines.js';

/** A package among the owner's files. */
export interface FoundPackage {
  definition: PackageDefinition;
  /** The folder that it was installed in. */
  home: string;
  marks: Member[];
  /** The marks, and the other files in its folder that it names. */
  named: Member[];
}

/** Every copy of every package, the fullest first. */
export async function findPackages(
  tree: InputTree,
  definitions: PackageDefinition[],
): Promise<FoundPackage[]> {
  const candidates: FoundPackage[] = [];
  for (const definition of definitions) {
    for (const home of homesOf(definition, tree)) {
      const marks = await marksIn(home, definition, tree);
      const others = tree
        .below(home)
        .filter(({ path }) => matchesAny(definition.files ?? [], path.slice(home.length)));
      if (marks.length > 0) candidates.push({ definition, home, marks, named: [...marks, ...others] });
    }
  }
  // After Dark 1 and 3 have modules with the names of version 2's, so whole folders are settled first.
  const whole = ({ definition }: FoundPackage): number => Number(definition.wholeFolder ?? false);
  candidates.sort((a, b) => whole(b) - whole(a) || b.marks.length - a.marks.length);
  const found: FoundPackage[] = [];
  const taken = new Set<Member>();
  for (const candidate of candidates) {
    if (candidate.marks.every((mark) => taken.has(mark)) || found.some((other) => isPartOf(candidate, other)))
      continue;
    found.push(candidate);
    for (const member of candidate.named) taken.add(member);
  }
  return found;
}

/** A folder of version 2's modules within After Dark 3 is no second After Dark. */
function isPartOf({ definition, home }: FoundPackage, outer: FoundPackage): boolean {
  const { wholeFolder, folder } = outer.definition;
  const isWithin =
    home !== outer.home && home.startsWith(outer.home) && containerOf(home) === containerOf(outer.home);
  return isWithin && wholeFolder === true && !definition.wholeFolder && definition.folder === folder;
}

function homesOf({ marks, program }: PackageDefinition, tree: InputTree): string[] {
  const names = program === undefined ? marks : [program];
  const last = new Set(names.map(fileNameOf));
  const homes = tree.files
    .filter(({ path }) => last.has(fileNameOf(path)))
    .flatMap(({ path }) =>
      names.filter((name) => `/${path}`.endsWith(`/${name}`)).map((name) => path.slice(0, -name.length)),
    );
  return [...new Set(homes)].sort((a, b) => Number(tree.inWindows(b)) - Number(tree.inWindows(a)));
}

async function marksIn(home: string, definition: PackageDefinition, tree: InputTree): Promise<Member[]> {
  const { signature, listedMarks, windows = [] } = definition;
  const listed = listedMarks?.(await tree.inis(windows, home)) ?? [];
  const marks: Member[] = [];
  for (const name of new Set([...definition.marks, ...listed])) {
    const member = tree.get(home + name);
    if (member && (signature === undefined || !isAnotherMakers(name, await member.read(), signature)))
      marks.push(member);
  }
  return marks;
}

/** A `.SCR` that is no program, such as the demo image's, is taken by its name. */
function isAnotherMakers(name: string, bytes: Buffer, signature: string): boolean {
  if (name.endsWith('.SCR')) {
    const { kind } = readProgram(bytes);
    if (kind !== '16-bit') return kind !== 'unknown';
  }
  return !holdsText(bytes, signature);
}

/** Makes the payload of each package that a shipped unit declares. `foreign` files belong to something else. */
export async function importKnown(
  found: FoundPackage[],
  foreign: Set<Member>,
  job: ImportJob,
): Promise<void> {
  for (const first of found.toSorted((a, b) => a.definition.zip.localeCompare(b.definition.zip, 'en'))) {
    const { definition, home } = first;
    const { zip, shared, folder } = definition;
    const parts = found.filter((other) => other.definition.zip === zip && other.home === home);
    if (parts[0] !== first) continue;
    const { payload, members } = await gather(parts, foreign, job);
    const isNew = useFiles(members, job);
    // The image keeps the files that other programs may use.
    if (shared) for (const { path } of members) job.used.delete(path);
    if (!isNew) continue;

    const users = job.shipped.filter(
      (unit) => unit.payload.at(-1) === zip && parts.some((part) => unit.packages?.includes(part.definition)),
    );
    const place = home.slice(containerOf(home).length, -1);
    const where = place && ` in ${place}`;
    try {
      payload.register(definition);
    } catch (error) {
      if (error instanceof Failure) throw error;
      job.refusals.push(`The files of ${zip}${where} cannot be used: ${messageOf(error)}.`);
      continue;
    }
    // Savers that stand alone in WINDOWS share a zip only by chance, so one never displaces the others.
    await storePayload(zip, await payload.zip(), job, folder !== undefined);
    for (const { name } of users) if (!job.origins.has(name)) job.origins.set(name, home);
    const titles = users.map(({ fullname }) => fullname).join(', ');
    job.report.found.push(`Found ${titles || 'shared files'}${where}. The payload is ${zip}.`);
  }
}

/** Puts the parts of one zip where its units expect them. `foreign` files are in it only if it names them. */
async function gather(
  parts: FoundPackage[],
  foreign: Set<Member>,
  job: ImportJob,
): Promise<{ payload: Payload; members: Member[] }> {
  const { tree } = job;
  const payload = new Payload();
  const members: Member[] = [];
  for (const part of parts) {
    const { definition, home } = part;
    const folder = `${definition.folder ?? 'WINDOWS'}/`;
    const rest = restOf(part, foreign, tree);
    const excess = excessOf(rest, job);
    const own = [...part.named, ...rest.filter((member) => !excess.has(member))];
    for (const member of own) await payload.add(folder + member.path.slice(home.length), member);
    members.push(...own);
    for (const name of windowsFileNames(part, tree)) {
      const member = tree.windowsFile(name, home);
      if (!member) continue;
      await payload.add(`WINDOWS/${name}`, member);
      members.push(member);
    }

    const { lines = [] } = definition;
    for (const name of new Set(lines.map(({ file }) => file))) {
      const wanted = lines.filter(({ file }) => file === name);
      await keepLines(payload, tree.windowsFile(name, home), (found, line) =>
        wanted.some(({ section, matching }) => sameName(section, found) && (matching?.test(line) ?? true)),
      );
    }
    if (definition.followPaths) members.push(...(await followPaths(payload, home, tree, true)));
    if (!tree.isShared(home)) relocate(payload, home, folder);
    relocate(payload, tree.windowsFor(home) ?? '', 'WINDOWS/');
  }
  return { payload, members };
}

/** In a folder that it shares with Windows, a package has only what it names. */
function restOf({ definition, home }: FoundPackage, foreign: Set<Member>, tree: InputTree): Member[] {
  if (!definition.wholeFolder || (tree.isOnDrive(home) && tree.isShared(home))) return [];
  const apart = ({ path }: Member): boolean =>
    path.endsWith('.SCR') || (tree.inWindows(path) && !tree.inWindows(home));
  return tree.below(home).filter((member) => !foreign.has(member) && !apart(member));
}

/** The names of a package's files below WINDOWS, with each `*` expanded. */
function windowsFileNames({ definition, home }: FoundPackage, tree: InputTree): string[] {
  const folder = tree.windowsFor(home) ?? home;
  const present = tree.below(folder).map(({ path }) => path.slice(folder.length));
  return (definition.windows ?? []).flatMap((pattern) =>
    pattern.includes('*') ? present.filter((name) => matchesAny([pattern], name)) : pattern,
  );
}
