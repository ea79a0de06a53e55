import type { Config } from '../../config/config.js';
import { type Library, loadLibrary } from '../../plugins/units/library.js';
import type { Unit } from '../../plugins/units/validate.js';
import type { Logger } from '../../system/context.js';
import { Failure } from '../../system/errors.js';
import { demoImage, findImage, type Image } from '../../windows/image.js';
import { availableModules } from './availability.js';
import type { UnitModule } from './picked.js';
import { failedUnits } from './trials.js';

/** The units that exist, and the image that they would run on. */
export interface Catalogue extends Library {
  image: Image;
  /** The units that failed their trial at import, and why. Random picks leave them out. */
  failed: Map<Unit, string>;
}

export async function openCatalogue(config: Config, log: Logger): Promise<Catalogue> {
  const [library, image] = await Promise.all([loadLibrary(config.paths.units), findImage(config.paths, log)]);
  return { ...library, image, failed: await failedUnits(library.units, image, log) };
}

/** The image on which a unit runs when it is asked for by name. */
export async function imageFor(unit: Unit | undefined, image: Image): Promise<Image> {
  return unit?.demoOnly ? demoImage(image.folder) : image;
}

/** Every module that can be recorded. A unit with an unreadable zip is skipped with a warning. */
export async function allAvailableModules({ units, image }: Catalogue, log: Logger): Promise<UnitModule[]> {
  const problems = new Set<string>();
  const byUnit = await Promise.all(
    units.map(async (unit) => {
      try {
        return (await availableModules(unit, image)).map((module) => ({ unit, module }));
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        problems.add(error.message);
        return [];
      }
    }),
  );
  if (problems.size > 0 && byUnit.flat().length === 0) throw new Failure([...problems].join(' '));
  for (const problem of problems) log.warn(`${problem} The units that need it are skipped.`);
  return byUnit.flat();
}
