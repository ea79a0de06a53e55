import { join } from 'node:path';
import { type ModuleName, nameOf } from '../../plugins/units/module.js';
import type { ImageKind, Recipe } from '../../recipe.js';
import type { Flashing } from '../../steps/check/flashing.js';
import { type Html, html } from '../../system/html.js';
import { replaceFile } from '../../system/replace-file.js';
import type { SettingResult } from './settings.js';

export const VERDICTS = ['passed', 'rejected', 'error'] as const;

export interface ModuleResult extends ModuleName {
  /** `error`: the module could not be staged or recorded at all. */
  verdict: (typeof VERDICTS)[number];
  reason: { code: string; message: string } | null;
  flashing: Flashing | null;
  seconds: number;
  recipe: Recipe | null;
  /** A PNG, relative to the report. */
  picture: string | null;
  /** Null unless the settings were tried. */
  settings: SettingResult[] | null;
}

/** Part `index` of `count`, counted from 1. */
export interface Shard {
  index: number;
  count: number;
}

export interface SurveyReport {
  version: 1;
  image: ImageKind;
  seed: number;
  seconds: number;
  shard: Shard | null;
  totals: Record<'modules' | ModuleResult['verdict'] | 'flashing', number>;
  /** The settings that changed nothing. */
  inert: { unit: string; module: string; key: string; values: (string | number)[] }[];
  modules: ModuleResult[];
}

// prettier-ignore
const STYLE = html`<style>
body { margin: 16px; background: #c0c0c0; color: #000; font: 13px/1.35 system-ui, sans-serif; }
h1 { margin: 0; font-size: 20px; }
h2 { margin: 20px 0 8px; font-size: 16px; }
section { display: grid; gap: 10px; grid-template-columns: repeat(auto-fill, minmax(230px, 1fr)); }
figure { margin: 0; border: 1px solid #000; background: #fff; overflow-wrap: anywhere; }
img { display: block; width: 100%; aspect-ratio: 4 / 3; background: #000; }
figcaption > * { display: block; padding: 2px 6px; }
b { background: #000080; color: #fff; }
.rejected b, .error b { background: #a00000; }
</style>`;

const HEADINGS = { error: 'Could not be recorded', rejected: 'Rejected', passed: 'Passed' };

export function reportOf(
  options: Pick<SurveyReport, 'image' | 'seed' | 'seconds' | 'shard'>,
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
  return { version: 1, ...options, totals, inert, modules };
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

/** A page with each module's picture and verdict, failures first. */
function contactSheet({ image, seed, seconds, totals, modules }: SurveyReport): string {
  const sections = Object.entries(HEADINGS).flatMap(([verdict, heading]) => {
    const figures = modules.filter((each) => each.verdict === verdict).map(figure);
    if (figures.length === 0) return [];
    return html`<h2>${heading}: ${figures.length}</h2>
      <section>${figures}</section>`;
  });
  return html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <title>dotscr survey</title>
      ${STYLE}
      <h1>dotscr survey</h1>
      <p>Modules: ${totals.modules}. Image: ${image}. Seed: ${seed}. At least ${seconds} s of each.</p>
      ${sections}
    </html>`.text;
}

function figure(result: ModuleResult): Html {
  const { verdict, reason, flashing, picture, settings } = result;
  const inert = (settings ?? []).filter(({ changes }) => changes === false).map(({ key }) => key);
  const notes = [
    reason ? `${reason.code}: ${reason.message}` : verdict,
    ...(flashing ? [flashing.kind === 'red' ? 'flashes red' : 'flashes'] : []),
    ...(inert.length > 0 ? [`no effect: ${inert.join(', ')}`] : []),
  ];
  return html`<figure class="${verdict}">
    ${picture && html`<a href="${picture}"><img src="${picture}" alt="${nameOf(result)}" loading="lazy" /></a>`}
    <figcaption><b>${nameOf(result)}</b><span>${notes.join('; ')}</span></figcaption>
  </figure>`;
}
