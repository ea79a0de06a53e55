import { join } from 'node:path';
import type { ImageKind } from '../../recipe.js';
import { replaceFile } from '../../system/replace-file.js';
import { type ModuleResult, REPORT_VERSION } from './results.js';
import type { Shard } from './shard.js';
import { contactSheet } from './sheet.js';

export interface Report {
  version: number;
  image: ImageKind;
  seed: number;
  seconds: number;
  shard: Shard | null;
  totals: Record<'modules' | ModuleResult['verdict'] | 'flashing', number>;
  /** The settings that changed nothing. */
  inert: { unit: string; module: string; key: string; values: (string | number)[] }[];
  modules: ModuleResult[];
}

export function reportOf(
  about: Pick<Report, 'image' | 'seed' | 'seconds' | 'shard'>,
  modules: ModuleResult[],
): Report {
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
export async function writeReport(dir: string, report: Report): Promise<{ json: string; sheet: string }> {
  const suffix = report.shard ? `-${report.shard.index}-of-${report.shard.count}` : '';
  const paths = { json: join(dir, `report${suffix}.json`), sheet: join(dir, `sheet${suffix}.html`) };
  await replaceFile(paths.json, `${JSON.stringify(report, null, 2)}\n`);
  await replaceFile(paths.sheet, contactSheet(report));
  return paths;
}
