import type { InstallOptions } from '../../tools/install/install.js';
import { collect, type CommandDefinition } from '../command.js';
import { printReport } from '../import-report.js';

export default {
  summary: "run a screensaver's own installer in a window, or open the desktop",
  configure(command) {
    command
      .argument('[path...]', 'its disks, as images, archives or folders; none opens the desktop')
      .option('--program <file>', 'the program to start, if it is not called SETUP or INSTALL')
      .option('--with <unit>', "put this unit's files on drive C: too, for an add-on or its options", collect)
      .option('--yes', 'keep what was changed on the desktop without asking')
      .option('--force', 'replace files that are there already, and keep a copy of each')
      .option('--no-boot', 'skip the trial of each screensaver');
  },
  async run(app, options, paths) {
    const { install } = await import('../../tools/install/install.js');
    printReport(await install(paths, options, app), app);
  },
} satisfies CommandDefinition<InstallOptions>;
