import type { Member } from '../../../system/containers/members.js';
import { Failure, messageOf } from '../../../system/errors.js';
import { sameName } from '../../../system/names.js';
import { type ImportJob, useFiles } from '../job.js';
import { Payload } from '../payload.js';
import { containerOf, matchesAny, type InputTree } from '../tree.js';
import { storePayload } from '../versions.js';
import type { Found } from './find.js';
import { followPaths, keepLines, relocate } from './ini-lines.js';

/** Makes the payload of each package that a shipped unit declares. `foreign` files belong to something else. */
export async function importKnown(found: Found[], foreign: Set<Member>, job: ImportJob): Promise<void> {
  const isWith = (a: Found, b: Found): boolean => a.definition.zip === b.definition.zip && a.home === b.home;
  const firsts = found.filter((each) => found.find((other) => isWith(each, other)) === each);
  for (const first of firsts.sort((a, b) => a.definition.zip.localeCompare(b.definition.zip, 'en'))) {
    const { definition, home } = first;
    const { zip, shared, folder } = definition;
    const parts = found.filter((other) => isWith(first, other));
    const { payload, members } = await gather(parts, foreign, job.tree);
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
  parts: Found[],
  foreign: Set<Member>,
  tree: InputTree,
): Promise<{ payload: Payload; members: Member[] }> {
  const payload = new Payload();
  const members: Member[] = [];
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
  return { payload, members };
}

/** In a folder that it shares with Windows, a package has only what it names. */
function restOf({ definition, home }: Found, foreign: Set<Member>, tree: InputTree): Member[] {
  if (!definition.wholeFolder || (tree.isOnDrive(home) && tree.isShared(home))) return [];
  const apart = ({ path }: Member): boolean =>
    path.endsWith('.SCR') || (tree.inWindows(path) && !tree.inWindows(home));
  return tree.below(home).filter((member) => !foreign.has(member) && !apart(member));
}

function windowsFiles({ definition, home }: Found, tree: InputTree): { path: string; member: Member }[] {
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
