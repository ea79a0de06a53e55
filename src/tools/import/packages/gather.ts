import type { Member } from '../../../system/containers/members.js';
import { sameName } from '../../../system/names.js';
import type { Found } from './find.js';
import { followPaths, keepLines, relocate } from './ini-lines.js';
import { Payload } from './payload.js';
import { matchesAny, type Tree } from './tree.js';

export interface Gathered {
  payload: Payload;
  /** The owner's files that went into it. */
  members: Member[];
  /** Where its marks are on drive C:. */
  marks: string[];
}

/** Puts the parts of one zip where its units expect them. `foreign` files are in it only if it names them. */
export async function gather(parts: Found[], foreign: Set<Member>, tree: Tree): Promise<Gathered> {
  const gathered: Gathered = { payload: new Payload(), members: [], marks: [] };
  const { payload, members, marks } = gathered;
  for (const part of parts) {
    const { definition, home } = part;
    const folder = `${definition.folder ?? 'WINDOWS'}/`;
    const placed = [
      ...[...part.named, ...restOf(part, foreign, tree)].map((member) => ({
        member,
        path: folder + member.path.slice(home.length),
      })),
      ...windowsFiles(part, tree),
    ];
    for (const { path, member } of placed) await payload.add(path, member);
    members.push(...placed.map(({ member }) => member));
    marks.push(...part.marks.map(({ path }) => folder + path.slice(home.length)));

    const { lines = [] } = definition;
    for (const name of new Set(lines.map(({ file }) => file))) {
      await keepLines(payload, tree.windowsFile(name, home), (found, line) =>
        lines.some(
          ({ file, section, matching }) =>
            file === name && sameName(section, found) && (matching?.test(line) ?? true),
        ),
      );
    }
    if (definition.followPaths) members.push(...(await followPaths(payload, home, tree, true)));
    if (!tree.isShared(home)) relocate(payload, home, folder);
    relocate(payload, tree.windowsFor(home) ?? '', 'WINDOWS/');
  }
  return gathered;
}

/** In a folder that it shares with Windows, a package has only what it names. */
function restOf({ definition, home }: Found, foreign: Set<Member>, tree: Tree): Member[] {
  if (!definition.wholeFolder || (tree.hasWindows && tree.isShared(home))) return [];
  const apart = ({ path }: Member): boolean =>
    path.endsWith('.SCR') || (tree.inWindows(path) && !tree.inWindows(home));
  return tree.below(home).filter((member) => !foreign.has(member) && !apart(member));
}

function windowsFiles({ definition, home }: Found, tree: Tree): { path: string; member: Member }[] {
  const folder = tree.windowsFor(home) ?? home;
  return (definition.windows ?? []).flatMap((pattern) => {
    const names = pattern.includes('*')
      ? tree
          .below(folder)
          .map(({ path }) => path.slice(folder.length))
          .filter((name) => matchesAny([pattern], name))
      : [pattern];
    return names.flatMap((name) => {
      const member = tree.windowsFile(name, home);
      return member ? { path: `WINDOWS/${name}`, member } : [];
    });
  });
}
