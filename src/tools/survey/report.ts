import { join } from 'node:path';
import { replaceFile } from '../../system/replace-file.js';
import { type ModuleResult, REPORT_VERSION, type SurveyReport } from './results.js';
import { contactSheet } from './sheet.js';

export function reportOf(
  about: Pick<SurveyReport, 'image' | 'seed' | 'seconds' | 'shard'>,
  modules: ModuleResult[],
): SurveyReport {
  const count = (verdict: string): number => modules.filter((each) => each.verdict === verdict).length;
  const totals = {
    modules: modules.length,
    passed: count('passed'),
    rejected: count('rejected'),
    error: count('error'),
    flashing: modules.filter(({ flashing }) => flashing).length,
  };
  const inert = modules.flatMap(({ unit, module, settings }) =>
    (settings ?? []).flatMap(({ key, values, changes }) =>
      changes === false ? { unit, module, key, values } : [],
    ),
  );
  return { version: REPORT_VERSION, ...about, totals, inert, modules };
}

/** A shard's files have names of their own, so that shards can share a folder. */
export async function writeReport(
  dir: string,
  report: SurveyReport,
): Promise<{ json: string; sheet: string }> {
  const suffix = report.shard ? `-${report.shard.index}-of-${report.shard.count}` : '';
  const paths = { json: join(dir, `report${suffix}.json`), sheet: join(dir, `sheet${suffix}.html`) };
  await replaceFile(paths.json, `${JSON.stringify(report, null, 2)}\n`);
  await replaceFile(paths.sheet, contactSheet(report));
  return paths;
}
