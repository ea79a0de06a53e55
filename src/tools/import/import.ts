import { resolve } from 'node:path';
import type { App } from '../../pipeline/app.js';
import { loadLibrary } from '../../plugins/units/library.js';
import { Failure, UsageError } from '../../system/errors.js';
import { windowsFolders } from '../../windows/layout.js';
import { checkoutFolder, planCheckout } from './checkout.js';
import { nothingToImport } from './nothing.js';
import { decide, writeAll } from './outputs.js';
import { planPackages } from './packages/plan.js';
import { readiness } from './packages/readiness.js';
import { knownZips, planPayloads } from './payloads.js';
import type { ImportOptions, Plan, Report } from './report.js';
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
  const { ready, warnings } = await readiness(
    files.map(({ path }) => path),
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
  if (!isWindows && checkout === undefined && (zips.length === 0 || named)) {
    const { found, changes, warnings, units, outputs, refusals } = await planPackages(
      source,
      options,
      app.config,
    );
    if (outputs.length > 0) return { kind: 'screensavers', found, changes, warnings, units, outputs };
    if (refusals.length > 0)
      throw new Failure(`Cannot import ${source.path}: ${refusals.slice(0, 5).join(' ')}`);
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
