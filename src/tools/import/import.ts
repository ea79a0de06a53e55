import type { App } from '../../pipeline/app.js';
import { loadLibrary, shippedUnits } from '../../plugins/units/library.js';
import type { TreeFilter } from '../../system/containers/trees.js';
import { zipsIn } from '../../windows/image.js';
import { leftOut } from './left-out.js';
import { decide, writeAll } from './outputs.js';
import { readiness } from './packages/readiness.js';
import { knownZips } from './payloads.js';
import { hasWindows, isCheckout, planInput } from './plan.js';
import { type ImportOptions, isForSaver, type Plan, type Report } from './report.js';
import { withInput } from './source.js';

/** Finds out what the paths hold, prepares everything aside, and then writes all of it or nothing. */
export async function importPaths(paths: string[], options: ImportOptions, app: App): Promise<Report> {
  const shipped = await shippedUnits();
  const all = (await loadLibrary(app.config.paths.units)).units;
  const payloadsIn: TreeFilter = (source) =>
    isForSaver(options) || hasWindows(source) ? [] : knownZips(source, shipped, all);
  const keepShut: TreeFilter = (source) => {
    const zips = payloadsIn(source);
    return isCheckout(source) || zips.some((zip) => zip === source.file) ? source.members : zips;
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
  const written = files.map(({ path }) => path);
  // Another image may make any payload ready.
  const concerned = plan.windows ? [...zipsIn(app.config.paths.payloads, false).values()] : written;
  const { ready, notReady, warnings } = await readiness(concerned, app);
  return { ...plan, files, ready, notReady, warnings: [...plan.warnings, ...warnings] };
}
