import type { ImportOptions, Report } from '../../tools/import/report.js';
import type { CommandDefinition } from '../command.js';
import { table } from '../table.js';

export default {
  summary: 'take in an installed Windows, a screensaver or a dot_scr checkout',
  createsConfig: true,
  configure(command) {
    command
      .argument('<path>', 'a folder, a zip, a .SCR file or a config.pl')
      .option('--force', 'replace files and credentials that are there already')
      .option('--no-boot', 'take a Windows without booting it first')
      .option('--name <name>', "a screensaver's unit name, in place of its file's")
      .option('--author <author>', "a screensaver's author, for captions")
      .option('--still', "a screensaver's picture may stand still or be blank, and is posted all the same");
  },
  async run(app, options, [path = '']) {
    const { importPath } = await import('../../tools/import/import.js');
    const report = await importPath(path, options, app);
    app.print(summary(report), report);
    for (const warning of report.warnings) app.context.log.warn(warning);
  },
} satisfies CommandDefinition<ImportOptions>;

function summary({ found, changes, files, ready }: Report): string {
  const written = table(files.map(({ action, path }) => [action, path]));
  const next =
    ready.length > 0 &&
    `Ready: ${ready.join(', ')}\nTry: dotscr run --unit ${ready[0]} --duration 10 --no-post --out clip.mp4`;
  return [found.join('\n'), changes.join('\n'), written, next].filter(Boolean).join('\n\n');
}
