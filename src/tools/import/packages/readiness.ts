import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { App } from '../../../pipeline/app.js';
import { loadLibrary } from '../../../plugins/units/library.js';
import type { Unit } from '../../../plugins/units/validate.js';
import { availableModules, whyUnavailable } from '../../../steps/pick/availability.js';
import { Failure } from '../../../system/errors.js';
import { sameName } from '../../../system/names.js';
import { findImage, type Image, MAIN_ZIP, zipsIn } from '../../../windows/image.js';
import { listZip } from '../../../windows/payload.js';

interface Readiness {
  ready: string[];
  /** The reason is words that follow the unit's name. */
  notReady: { unit: string; reason: string }[];
  warnings: string[];
}

/** Which units can run on the files that were just written. Trouble with other files is only a warning. */
export async function readiness(
  files: string[],
  { config, context }: Pick<App, 'config' | 'context'>,
): Promise<Readiness> {
  const { payloads } = config.paths;
  const result: Readiness = { ready: [], notReady: [], warnings: [] };
  const zips = files.map((path) => basename(path)).filter((name) => /\.zip$/i.test(name));
  if (!existsSync(payloads) || zips.length === 0) return result;
  if (!zipsIn(payloads, false).has(MAIN_ZIP)) {
    const warning = `There is no ${MAIN_ZIP} in ${payloads} yet: import Windows 3.1 to run this on.`;
    return { ...result, warnings: [warning] };
  }
  try {
    const image = await findImage(config.paths, context.log);
    const { units } = await loadLibrary(config.paths.units);
    for (const unit of units) {
      if (!unit.payload.some((zip) => zips.some((name) => sameName(name, zip)))) continue;
      if ((await availableModules(unit, image)).length > 0) result.ready.push(unit.name);
      else if (await wasMeant(unit, image))
        result.notReady.push({ unit: unit.name, reason: await whyUnavailable(unit, image) });
    }
    result.warnings.push(...zips.flatMap((zip) => idleEngine(zip, units, result)));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    result.warnings.push(error.message);
  }
  return result;
}

/** Says what an engine or a runtime is for, if no unit that needs it has been named. */
function idleEngine(zip: string, units: Unit[], { ready, notReady }: Readiness): string[] {
  const users = units.filter(({ payload }) => payload.slice(0, -1).some((name) => sameName(name, zip)));
  const named = [...ready, ...notReady.map(({ unit }) => unit)];
  const inUse = units.some(
    ({ name, payload }) => named.includes(name) && payload.some((each) => sameName(each, zip)),
  );
  if (users.length === 0 || inUse) return [];
  const titles = users.map(({ fullname }) => fullname).join('; ');
  return [`${zip} has no screensaver of its own. Import the modules of one of these to use it: ${titles}.`];
}

/** An engine or a zip of several savers brings to mind units of which the owner has nothing. */
async function wasMeant({ payload, packages = [] }: Unit, image: Image): Promise<boolean> {
  const own = payload.at(-1) ?? '';
  const path = image.zips.get(own.toLowerCase());
  if (path === undefined) return false;
  const files = await listZip(path);
  const parts = packages.filter(({ zip }) => zip === own);
  return (
    parts.length === 0 ||
    parts.some(
      ({ folder, marks }) => folder !== undefined || marks.some((mark) => files.includes(`WINDOWS/${mark}`)),
    )
  );
}
