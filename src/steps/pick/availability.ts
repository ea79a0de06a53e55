import type { Module, Unit } from '../../plugins/units/validate.js';
import { dosPath } from '../../system/containers/paths.js';
import { withZip } from '../../system/containers/zip.js';
import { type Image, MAIN_ZIP } from '../../windows/image.js';
import { layOut, listZip } from '../../windows/layout.js';
import { zipsFor } from './picked.js';

/** Where Windows looks for a program or library that is named without a folder. */
const SEARCH_PATH = ['', 'WINDOWS/', 'WINDOWS/SYSTEM/'];

/** Looks only at which zips exist, without opening them, so that it is quick. */
export function statusOf(unit: Unit, image: Image): 'ready' | 'demo' | 'missing' {
  if (unit.demoOnly) return 'demo';
  if (image.kind === 'windows') return missingZips(unit, image).length === 0 ? 'ready' : 'missing';
  return demoModules(unit, image).length > 0 ? 'demo' : 'missing';
}

export function missingZips(unit: Pick<Unit, 'payload'>, image: Image): string[] {
  return unit.payload.filter((name) => !image.zips.has(name.toLowerCase()));
}

/**
 * The modules that have all their files, and need no more colours than the image has. Throws if one of the unit's
 * zips cannot be read.
 */
export async function availableModules(unit: Unit, image: Image): Promise<Module[]> {
  if (image.kind === 'demo') return demoModules(unit, image);
  if (statusOf(unit, image) !== 'ready') return [];
  return presentModules(
    unit.modules.filter((module) => hasColoursFor(module, image)),
    await filesFor(unit, image),
    zipsFor(unit, image).map(({ path }) => path),
  );
}

/** The modules that a drive with these files could run. `zips` are the paths of its zips, in order. */
export async function presentModules(
  modules: readonly Module[],
  files: ReadonlySet<string>,
  zips: readonly string[],
): Promise<Module[]> {
  const complete = modules.filter((module) => missingFiles(module, files).length === 0);
  const lists = new Map<string, string>();
  for (const { listed } of complete)
    if (listed && !lists.has(listed.file))
      lists.set(listed.file, await readFromZips(dosPath(listed.file), zips));
  return complete.filter(({ listed }) => !listed || lists.get(listed.file)?.includes(listed.as));
}

/** The files that a module requires and that are not among `files`. */
export function missingFiles({ requires }: Module, files: ReadonlySet<string>): string[] {
  return requires.filter((file) => !hasFile(files, dosPath(file)));
}

function hasColoursFor({ colours }: Module, image: Image): boolean {
  return colours === undefined || colours <= image.colours;
}

/**
 * Why none of these modules can run, judging by the one with the fewest missing files. The result completes a
 * sentence that starts with the unit's name.
 */
export async function whyUnavailable(unit: Unit, image: Image, modules = unit.modules): Promise<string> {
  const zips = [...(image.kind === 'demo' ? [MAIN_ZIP] : []), ...missingZips(unit, image)];
  if (zips.length > 0) return `needs ${zips.join(' and ')}, missing from ${image.folder}`;
  const files = await filesFor(unit, image);
  const missingOf = (module: Module): string[] => missingFiles(module, files);
  const module = modules.reduce((best, each) =>
    missingOf(each).length < missingOf(best).length ? each : best,
  );
  const where = `${[MAIN_ZIP, ...unit.payload].join(' and ')} in ${image.folder}`;
  if (missingOf(module).length > 0) return `needs ${missingOf(module).join(', ')}, missing from ${where}`;
  if (!hasColoursFor(module, image)) return 'needs 256 colours, and this Windows has 16';
  return `needs its module to be listed in ${module.listed?.file}, of ${where}`;
}

async function filesFor(unit: Unit, image: Image): Promise<Set<string>> {
  const payloads = zipsFor(unit, image).slice(1);
  const listings = await Promise.all(payloads.map(({ path }) => listZip(path)));
  return new Set([...image.files, ...listings.flat()]);
}

/** The modules that the demo image has a re-creation of. */
function demoModules(unit: Unit, demo: Image): Module[] {
  return unit.modules.filter(({ requires }) =>
    requires.length === 0
      ? unit.payload.length === 0
      : requires.every((file) => demo.files.has(dosPath(file))),
  );
}

function hasFile(files: ReadonlySet<string>, path: string): boolean {
  return (path.includes('/') ? [''] : SEARCH_PATH).some((folder) => files.has(folder + path));
}

/** Reads a file as Latin-1, from the last zip that has it, since later zips overwrite earlier ones. */
async function readFromZips(path: string, zips: readonly string[]): Promise<string> {
  for (const zip of zips.toReversed()) {
    const bytes = await withZip(zip, async ({ members }) =>
      layOut(members)
        .findLast((member) => member.path === path && !member.isFolder)
        ?.read(),
    );
    if (bytes) return bytes.toString('latin1');
  }
  return '';
}
