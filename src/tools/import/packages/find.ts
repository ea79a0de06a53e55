import type { PackageDefinition } from '../../../plugins/units/package.js';
import type { Unit } from '../../../plugins/units/validate.js';
import type { Member } from '../../../system/containers/members.js';
import { fileNameOf } from '../../../system/containers/paths.js';
import { readProgram } from '../../../windows/program.js';
import { containerOf, holdsText, matchesAny, type InputTree } from '../tree.js';

/** A package among the owner's files. */
export interface Found {
  definition: PackageDefinition;
  /** The folder that it was installed in. */
  home: string;
  marks: Member[];
  /** The marks, and the other files in its folder that it names. */
  named: Member[];
}

export function definitionsOf(units: Unit[]): PackageDefinition[] {
  return [...new Set(units.flatMap(({ packages = [] }) => packages))];
}

/** Every copy of every package, the fullest first. */
export async function findPackages(tree: InputTree, units: Unit[]): Promise<Found[]> {
  const candidates: Found[] = [];
  for (const definition of definitionsOf(units)) {
    for (const home of homesOf(definition, tree)) {
      const marks = await marksIn(home, definition, tree);
      const others = tree
        .below(home)
        .filter(({ path }) => matchesAny(definition.files ?? [], path.slice(home.length)));
      if (marks.length > 0) candidates.push({ definition, home, marks, named: [...marks, ...others] });
    }
  }
  // After Dark 1 and 3 have modules with the names of version 2's, so whole folders are settled first.
  const whole = ({ definition }: Found): number => Number(definition.wholeFolder ?? false);
  candidates.sort((a, b) => whole(b) - whole(a) || b.marks.length - a.marks.length);
  const found: Found[] = [];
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
function isPartOf({ definition, home }: Found, outer: Found): boolean {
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
