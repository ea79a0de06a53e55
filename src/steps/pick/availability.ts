import type { Module, Unit } from '../../plugins/units/validate.js';
import { dosPath } from '../../system/containers/paths.js';
import { type Image, MAIN_ZIP } from '../../windows/image.js';
import { listZip } from '../../windows/payload.js';
import { zipsFor } from './picked.js';
import { missingFiles, presentModules } from './presence.js';

export type UnitStatus = 'ready' | 'demo' | 'missing';

/** Judged from the zips' names alone, so that it is quick. */
export function statusOf(unit: Unit, image: Image): UnitStatus {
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
  const listings = await Promise.all(
    zipsFor(unit, image)
      .slice(1)
      .map(({ path }) => listZip(path)),
  );
  return new Set([...image.files, ...listings.flat()]);
}

function recreated(unit: Unit, demo: Image): Module[] {
  return unit.modules.filter(({ requires }) =>
    requires.length === 0
      ? unit.payload.length === 0
      : requires.every((file) => demo.files.has(dosPath(file))),
  );
}
