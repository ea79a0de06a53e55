import type { App } from '../pipeline/app.js';
import type { Report } from '../tools/import/report.js';
import { table } from './command.js';

/** What `import` and `install` print. It ends with what is ready, and what is not. */
export function printReport(report: Report, app: App): void {
  const { found, changes, files, backups, ready, notReady, notTried } = report;
  const written = table(files.map(({ action, path }) => [action, path]));
  const undo = backups.map(({ path, copy }) => `  mv ${quoted(copy)} ${quoted(path)}`);
  if (undo.length > 0) undo.unshift('The old files are kept. To go back to them:');
  const outcome = [
    ...(ready.length > 0 ? [`Ready: ${ready.join(', ')}`] : []),
    ...notReady.map(
      ({ unit, reason, picture }) =>
        `Not ready: ${unit} ${reason}.${picture ? `\n  Its screen: ${picture}` : ''}`,
    ),
    ...(notTried.length > 0 ? [`Not tried: ${notTried.join(', ')}`] : []),
    ...(ready.length > 0
      ? [`Try: dotscr run --unit ${ready[0]} --duration 10 --no-post --out clip.mp4`]
      : []),
  ];
  for (const warning of report.warnings) app.context.log.warn(warning);
  app.print(
    [found.join('\n'), changes.join('\n'), written, undo.join('\n'), outcome.join('\n')]
      .filter(Boolean)
      .join('\n\n'),
    report,
  );
}

function quoted(path: string): string {
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
