import type { ImportOptions } from '../../tools/import/job.js';
import type { CommandDefinition } from '../command.js';
import { printReport } from '../import-report.js';

export default {
  summary: 'import Windows or its disks, screensavers, or a dot_scr checkout',
  createsConfig: true,
  configure(command) {
    command
      .argument('<path...>', 'folders, archives, disk images or single files')
      .option('--force', 'replace files and credentials that are there already, and keep a copy of each')
      .option('--no-boot', 'skip the trial of Windows and of each screensaver')
      .option('--name <name>', "a screensaver's unit name, in place of its file's")
      .option('--author <author>', "a screensaver's author, for captions")
      .option('--still', 'post the screensaver even if its picture is still or blank');
  },
  async run(app, options, paths) {
    const { importPaths } = await import('../../tools/import/import.js');
    printReport(await importPaths(paths, options, app), app);
  },
} satisfies CommandDefinition<ImportOptions>;
