import type { Module, Unit } from '../../plugins/units/validate.js';
import { dosPath } from '../../system/containers/paths.js';
import { withZip } from '../../system/containers/zip.js';
import { type Image, MAIN_ZIP } from '../../windows/image.js';
import { layOut, listZip } from '../../windows/layout.js';
import { zipsFor } from './picked.js';

/** Where Windows looks for a program or library that is named without a folder. */
const SEARCH_PATH = ['', 'WINDOWS/', 'WINDOWS/SYSTEM/'];

/** Judged from the zips' names alone, so that it is quick. */
export function statusOf(unit: Unit, image: Image): 'ready' | 'demo' | 'missing' {
  if (unit.demoOnly) return 'demo';
  if (image.kind === 'windows') return missingZips(unit, image).length === 0 ? 'ready' : 'missing';
  return recreated(unit, image).length > 0 ? 'demo' : 'missing';
}

export function missingZips(unit: Pick<Unit, 'payload'>, image: Image): string[] {
  return unit.payload.filter((name) => !image.zips.has(name.toLowerCase()));
}

/** The modules whose files are all there, and for which the image has the colours. Throws if one of the unit's zips cannot be read. */
export async function availableModules(unit: Unit, image: Image): Promise<Module[]> {
  if (image.kind === 'demo') return recreated(unit, image);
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
    if (listed && !lists.has(listed.file)) lists.set(listed.file, await textOf(dosPath(listed.file), zips));
  return complete.filter(({ listed }) => !listed || lists.get(listed.file)?.includes(listed.as));
}

/** Those of a module's files that the drive lacks. */
export function missingFiles({ requires }: Module, files: ReadonlySet<string>): string[] {
  return requires.filter((file) => !holds(files, dosPath(file)));
}

export function hasColoursFor({ colours }: Module, image: Image): boolean {
  return colours === undefined || colours <= image.colours;
}

/** What keeps the likeliest of these modules from running, as words that follow the unit's name. */
export async function whyUnavailable(unit: Unit, image: Image, modules = unit.modules): Promise<string> {
  const zips = [...(image.kind === 'demo' ? [MAIN_ZIP] : []), ...missingZips(unit, image)];
  if (zips.length > 0) return `needs ${zips.join(' and ')}, missing from ${image.folder}`;
  const files = await filesFor(unit, image);
  const lacks = (module: Module): string[] => missingFiles(module, files);
  const module = modules.reduce((best, each) => (lacks(each).length < lacks(best).length ? each : best));
  const where = `${[MAIN_ZIP, ...unit.payload].join(' and ')} in ${image.folder}`;
  if (lacks(module).length > 0) return `needs ${lacks(module).join(', ')}, missing from ${where}`;
  if (!hasColoursFor(module, image)) return 'needs 256 colours, and this Windows has 16';
  return `needs its module to be listed in ${module.listed?.file}, of ${where}`;
}

async function filesFor(unit: Unit, image: Image): Promise<Set<string>> {
  const payloads = zipsFor(unit, image).slice(1);
  const listings = await Promise.all(payloads.map(({ path }) => listZip(path)));
  return new Set([...image.files, ...listings.flat()]);
}

function recreated(unit: Unit, demo: Image): Module[] {
  return unit.modules.filter(({ requires }) =>
    requires.length === 0
      ? unit.payload.length === 0
      : requires.every((file) => demo.files.has(dosPath(file))),
  );
}

function holds(files: ReadonlySet<string>, path: string): boolean {
  return (path.includes('/') ? [''] : SEARCH_PATH).some((folder) => files.has(folder + path));
}

/** A file as the last zip that has it would leave it, read as Latin-1. */
async function textOf(path: string, zips: readonly string[]): Promise<string> {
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
