import type { App } from '../../pipeline/app.js';
import { loadLibrary, shippedUnits } from '../../plugins/units/library.js';
import type { TreeFilter } from '../../system/containers/trees.js';
import { windowsFolders } from '../../windows/layout.js';
import { checkoutFolder } from './checkout.js';
import { leftOut } from './left-out.js';
import { decide, writeAll } from './outputs.js';
import { readiness } from './packages/readiness.js';
import { knownZips } from './payloads.js';
import { planInput } from './plan.js';
import type { ImportOptions, Plan, Report } from './report.js';
import { withInput } from './source.js';

/** Finds out what the paths hold, prepares everything aside, and then writes all of it or nothing. */
export async function importPaths(paths: string[], options: ImportOptions, app: App): Promise<Report> {
  const shipped = await shippedUnits();
  const all = (await loadLibrary(app.config.paths.units)).units;
  const forSaver = (options.name ?? options.author ?? options.still) !== undefined;
  const payloadsIn: TreeFilter = (source) =>
    forSaver || windowsFolders(source.members).length > 0 ? [] : knownZips(source, shipped, all);
  const keepShut: TreeFilter = (source) => {
    const zips = payloadsIn(source);
    const isCheckout = windowsFolders(source.members).length === 0 && checkoutFolder(source) !== undefined;
    return isCheckout || zips[0] === (source.file ?? null) ? source.members : zips;
  };
  const plan = await withInput(
    paths,
    app.context.signal,
    async (input) => {
      const planned = await planInput(input, payloadsIn, options, app);
      const { changes, warnings } = leftOut(input);
      return {
        ...planned,
        changes: [...changes, ...planned.changes],
        warnings: [...planned.warnings, ...warnings],
      };
    },
    keepShut,
  );
  return carryOut(plan, paths, app);
}

/** Writes a plan's files, and tells which units can now be recorded. `inputs` are never written over. */
export async function carryOut({ outputs, ...plan }: Plan, inputs: string[], app: App): Promise<Report> {
  const decided = decide(outputs, inputs);
  await writeAll(decided, app.context.signal);
  const files = decided.map(({ path, action }) => ({ path, action }));
  const { ready, notReady, warnings } = await readiness(
    files.map(({ path }) => path),
    app,
  );
  return { ...plan, files, ready, notReady, warnings: [...plan.warnings, ...warnings] };
}
