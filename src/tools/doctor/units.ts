import type { Config } from '../../config/config.js';
import { nameOf } from '../../plugins/units/module.js';
import { FAILED, suspendedModules } from '../../steps/archive/suspended.js';
import { statusOf } from '../../steps/pick/availability.js';
import { openCatalogue } from '../../steps/pick/catalogue.js';
import { shortlist } from '../../steps/pick/shortlist.js';
import { type Logger, loggerFrom } from '../../system/context.js';
import { ok, type CheckResult, warn } from './finding.js';

/** What a random pick would have to choose from, and what it would warn of. */
export async function unitResults(config: Config, log: Logger): Promise<CheckResult[]> {
  const warnings: CheckResult[] = [];
  const collector = loggerFrom((level, message) =>
    level === 'warn' || level === 'error' ? warnings.push(warn(message)) : log[level](message),
  );
  const catalogue = await openCatalogue(config, collector);
  const { image, candidates } = await shortlist(catalogue, {}, config, collector);
  const lacking = catalogue.units.filter((unit) => statusOf(unit, image) === 'missing').length;
  const found = `${candidates.length} modules can be picked`;
  const summary =
    image.kind === 'demo'
      ? `${found}, on the demo image. "dotscr import" brings in a real Windows.`
      : `${found}, on ${image.main.path}. Units that lack their zips: ${lacking} (see "dotscr list-units").`;
  return [ok(summary), ...warnings];
}

export function suspendedResults(config: Config, now: Date): CheckResult[] {
  return suspendedModules(config, now).map(({ until, rejections, reason, run, ...name }) => {
    const cause =
      reason.code === FAILED
        ? `it failed in run ${run}`
        : `${rejections} rejections in a row (the last: ${reason.code}, in run ${run})`;
    return warn(
      `${nameOf(name)} is suspended until ${until.toISOString().slice(0, 10)}, after ${cause}. A run of it that passes ends the suspension.`,
    );
  });
}
