import { UsageError } from '../../system/errors.js';
import { packagePath } from '../../system/package-root.js';
import type { CommandDefinition } from '../command.js';
import { printReport } from '../import-report.js';
import { openApp, runApp } from '../open-app.js';
import { Terminal } from '../terminal.js';

export default {
  summary: 'set up a bot, step by step: emulator, disks, accounts and schedule',
  createsConfig: true,
  skipsAccounts: true,
  async run(app, flags, _args, host) {
    if (!process.stdin.isTTY || !host.stdout.isTTY) {
      throw new UsageError(
        '"dotscr init" asks questions, so it needs a terminal (with ssh add -t, with docker run add -it). ' +
          `To set up without one, see "Without a terminal" in ${packagePath('docs', 'commands.md')}.`,
      );
    }
    const { init } = await import('../../tools/init/init.js');
    return init(app, {
      environment: host.environment,
      flags,
      printReport: (report) => printReport(report, app),
      reopen: () => openApp({ createsConfig: true }, new Terminal(flags, host)),
      async withBot(work) {
        const bot = await openApp({ mode: 'one-shot', createsConfig: true }, new Terminal(flags, host));
        return runApp(bot, 'one-shot', () => work(bot));
      },
    });
  },
} satisfies CommandDefinition;
