import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { App } from '../../pipeline/app.js';
import { loadLibrary } from '../../plugins/units/library.js';
import { availableModules } from '../../steps/pick/availability.js';
import { Failure, UsageError } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import { findImage, MAIN_ZIP, zipsIn } from '../../windows/image.js';
import { windowsFolders } from '../../windows/layout.js';
import { checkoutFolder, planCheckout } from './checkout.js';
import { nothingToImport } from './nothing.js';
import { decide, writeAll } from './outputs.js';
import { knownZips, planPayloads } from './payloads.js';
import type { ImportOptions, Plan, Report } from './report.js';
import { hasSavers, planSavers } from './savers.js';
import { type Source, withSource } from './source.js';
import { planWindows } from './windows.js';

/** An owner's folder of units that does not exist. */
const SHIPPED_ONLY = '';

/** Finds out what a path holds, prepares everything aside, and then writes all of it or nothing. */
export async function importPath(path: string, options: ImportOptions, app: App): Promise<Report> {
  const { signal } = app.context;
  if (path === '') throw new UsageError('Name the folder, zip or .SCR file to import.');
  const { outputs, ...plan } = await withSource(resolve(path), signal, async (source) => {
    const planned = await planFor(source, options, app);
    const links = source.links.map((link) => `Left out ${link}, which is a link or no ordinary file.`);
    return { ...planned, warnings: [...planned.warnings, ...links] };
  });
  const decided = decide(outputs, resolve(path));
  await writeAll(decided, signal);

  const files = decided.map(({ path, action }) => ({ path, action }));
  const { ready, warnings } = await readyUnits(
    files.map(({ path }) => basename(path)),
    app,
  );
  return { ...plan, files, ready, warnings: [...plan.warnings, ...warnings] };
}

async function planFor(source: Source, options: ImportOptions, app: App): Promise<Plan> {
  const { units } = await loadLibrary(SHIPPED_ONLY);
  const isWindows = windowsFolders(source.members).length > 0;
  const checkout = checkoutFolder(source);
  const zips = knownZips(source, units);
  const named = (options.name ?? options.author ?? options.still) !== undefined;
  if (!isWindows && checkout === undefined && (zips.length === 0 || named) && hasSavers(source)) {
    return planSavers(source, units, options, app.config);
  }
  if (!isWindows && checkout === undefined && zips.length === 0) throw nothingToImport(source);
  if (named)
    throw new UsageError(
      `--name, --author and --still are for a screensaver, and ${source.path} is something else.`,
    );
  if (isWindows) return planWindows(source, units, options, app);
  if (checkout !== undefined) return planCheckout(source, checkout, options, app.config);
  return planPayloads(zips, options, app.config);
}

/** The import is done by now, so trouble with other files in the payloads folder is only a warning. */
async function readyUnits(
  names: string[],
  { config, context }: App,
): Promise<Pick<Report, 'ready' | 'warnings'>> {
  const { payloads } = config.paths;
  if (!existsSync(payloads) || !names.some((name) => /\.zip$/i.test(name)))
    return { ready: [], warnings: [] };
  if (!zipsIn(payloads, false).has(MAIN_ZIP)) {
    const warning = `There is no ${MAIN_ZIP} in ${payloads} yet: import an installed Windows 3.1 to run this on.`;
    return { ready: [], warnings: [warning] };
  }
  const ready: string[] = [];
  try {
    const image = await findImage(config.paths, context.log);
    for (const unit of (await loadLibrary(config.paths.units)).units) {
      const concerned = unit.payload.some((zip) => names.some((name) => sameName(name, zip)));
      if (concerned && (await availableModules(unit, image)).length > 0) ready.push(unit.name);
    }
    return { ready, warnings: [] };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { ready, warnings: [error.message] };
  }
}
