import type { App } from '../pipeline/app.js';
import type { Report } from '../tools/import/report.js';
import { table } from './table.js';

/** What `import` and `install` print. It ends with what is ready, and what is not. */
export function printReport(report: Report, app: App): void {
  const { found, changes, files, ready, notReady } = report;
  const written = table(files.map(({ action, path }) => [action, path]));
  const outcome = [
    ...(ready.length > 0 ? [`Ready: ${ready.join(', ')}`] : []),
    ...notReady.map(({ unit, reason }) => `Not ready: ${unit} ${reason}.`),
    ...(ready.length > 0
      ? [`Try: dotscr run --unit ${ready[0]} --duration 10 --no-post --out clip.mp4`]
      : []),
  ];
  for (const warning of report.warnings) app.context.log.warn(warning);
  app.print(
    [found.join('\n'), changes.join('\n'), written, outcome.join('\n')].filter(Boolean).join('\n\n'),
    report,
  );
}
