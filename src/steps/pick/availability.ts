import type { Module, Unit } from '../../plugins/units/validate.js';
import { dosPath } from '../../system/containers/paths.js';
import type { Image } from '../../windows/image.js';
import { listZip } from '../../windows/payload.js';
import { zipsFor } from './picked.js';
import { presentModules } from './presence.js';

export type Status = 'ready' | 'demo' | 'missing';

/** Judged from the zips' names alone, so that it is quick. */
export function statusOf(unit: Unit, image: Image): Status {
  if (unit.demoOnly) return 'demo';
  if (image.kind === 'windows') return missingZips(unit, image).length === 0 ? 'ready' : 'missing';
  return recreated(unit, image).length > 0 ? 'demo' : 'missing';
}

export function missingZips(unit: Pick<Unit, 'payload'>, image: Image): string[] {
  return unit.payload.filter((name) => !image.zips.has(name.toLowerCase()));
}

/** The modules whose files are all there. Throws if one of the unit's zips cannot be read. */
export async function availableModules(unit: Unit, image: Image): Promise<Module[]> {
  if (image.kind === 'demo') return recreated(unit, image);
  if (statusOf(unit, image) !== 'ready') return [];
  const listings = await Promise.all(
    zipsFor(unit, image)
      .slice(1)
      .map(({ path }) => listZip(path)),
  );
  const files = new Set([...image.files, ...listings.flat()]);
  return presentModules(
    unit.modules,
    files,
    zipsFor(unit, image).map(({ path }) => path),
  );
}

function recreated(unit: Unit, demo: Image): Module[] {
  return unit.modules.filter(({ requires }) =>
    requires.length === 0
      ? unit.payload.length === 0
      : requires.every((file) => demo.files.has(dosPath(file))),
  );
}
