import type { PackageDefinition } from '../../../plugins/units/package.js';
import type { Member } from '../../../system/containers/members.js';
import { fileNameOf } from '../../../system/containers/paths.js';
import { Failure, messageOf } from '../../../system/errors.js';
import { sameName } from '../../../system/names.js';
import { readProgram } from '../../../windows/program.js';
import { type ImportJob, useFiles } from '../job.js';
import { Payload } from '../payload.js';
import { containerOf, containsText, type InputTree, matchesAny } from '../tree.js';
import { storePayload } from '../versions.js';
import { filesOverLimit } from './companions.js';
import { followPaths, keepLines, relocate } from './ini-lines.js';

/** A shipped unit's package, found in the input. */
export interface FoundPackage {
  definition: PackageDefinition;
  /** The folder that it was installed in. */
  home: string;
  /** The files by which it was recognised. */
  marks: Member[];
  /** The marks, and the other files in its folder that its definition lists. */
  named: Member[];
}

/** Every copy of every package, the most complete first. */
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
  // After Dark 1 and 3 have modules with the same names as version 2's, so packages that take a whole folder go first.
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

/** After Dark 3 has a subfolder with version 2's modules, which must not be taken for a copy of After Dark 2. */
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
    if (member && (signature === undefined || !isUnrelatedFile(name, await member.read(), signature)))
      marks.push(member);
  }
  return marks;
}

/**
 * Whether a file only shares its name with the package's. The demo's `.SCR` files are not programs, and match by
 * name.
 */
function isUnrelatedFile(name: string, bytes: Buffer, signature: string): boolean {
  if (name.endsWith('.SCR')) {
    const { kind } = readProgram(bytes);
    if (kind !== '16-bit') return kind !== 'unknown';
  }
  return !containsText(bytes, signature);
}

/**
 * Makes the payload of each package that a shipped unit declares. `claimed` files belong to a known package or a
 * module.
 */
export async function importKnown(
  found: FoundPackage[],
  claimed: Set<Member>,
  job: ImportJob,
): Promise<void> {
  for (const first of found.toSorted((a, b) => a.definition.zip.localeCompare(b.definition.zip, 'en'))) {
    const { definition, home } = first;
    const { zip, shared, folder } = definition;
    const parts = found.filter((other) => other.definition.zip === zip && other.home === home);
    if (parts[0] !== first) continue;
    const { payload, members } = await gather(parts, claimed, job);
    const isNew = useFiles(members, job);
    // Files that are marked as used are left out of the image, and other programs may need these.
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
    // A zip with no folder of its own holds unrelated savers, so --force on one of them must not remove the others.
    await storePayload(zip, await payload.zip(), job, folder !== undefined);
    for (const { name } of users) if (!job.origins.has(name)) job.origins.set(name, home);
    const titles = users.map(({ fullname }) => fullname).join(', ');
    job.report.found.push(`Found ${titles || 'shared files'}${where}. The payload is ${zip}.`);
  }
}

/**
 * Builds one payload, with each file where its units expect it. It takes a `claimed` file only if its definition
 * lists it.
 */
async function gather(
  parts: FoundPackage[],
  claimed: Set<Member>,
  job: ImportJob,
): Promise<{ payload: Payload; members: Member[] }> {
  const { tree } = job;
  const payload = new Payload();
  const members: Member[] = [];
  for (const part of parts) {
    const { definition, home } = part;
    const folder = `${definition.folder ?? 'WINDOWS'}/`;
    const rest = otherFilesInFolder(part, claimed, tree);
    const excess = filesOverLimit(rest, job);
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

/** The files that a package gets without listing them. It gets none from a folder that it shares with Windows. */
function otherFilesInFolder(
  { definition, home }: FoundPackage,
  claimed: Set<Member>,
  tree: InputTree,
): Member[] {
  if (!definition.wholeFolder || (tree.isOnDrive(home) && tree.isShared(home))) return [];
  const apart = ({ path }: Member): boolean =>
    path.endsWith('.SCR') || (tree.inWindows(path) && !tree.inWindows(home));
  return tree.below(home).filter((member) => !claimed.has(member) && !apart(member));
}

/** The names of a package's files below WINDOWS, with each `*` expanded. */
function windowsFileNames({ definition, home }: FoundPackage, tree: InputTree): string[] {
  const folder = tree.windowsFor(home) ?? home;
  const present = tree.below(folder).map(({ path }) => path.slice(folder.length));
  return (definition.windows ?? []).flatMap((pattern) =>
    pattern.includes('*') ? present.filter((name) => matchesAny([pattern], name)) : pattern,
  );
}
