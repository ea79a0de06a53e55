import { existsSync } from 'node:fs';
import { text } from '../../config/fields.js';
import { type Environment, resolvePath } from '../../config/folders.js';
import type { ConfigFlags } from '../../config/load.js';
import { ensureEmulator } from '../../emulator/ensure.js';
import { ensureX264 } from '../../emulator/x264-build.js';
import type { App } from '../../pipeline/app.js';
import { openOutbox } from '../../pipeline/post.js';
import { locateFfmpeg } from '../../steps/encode/ffmpeg.js';
import { EXIT, exitCodeOf } from '../../system/errors.js';
import { MAIN_ZIP, zipsIn } from '../../windows/image.js';
import type { Report } from '../import/report.js';
import { offerAccounts } from './accounts.js';
import { Cancelled, Dialog } from './dialog.js';
import { hasPosted, offerClipsAhead, offerFirstPost, type WithBot } from './first-post.js';
import { describeJob } from './job.js';
import { NETWORKS } from './networks.js';
import { offerSchedule } from './schedule.js';

/** What `init` needs from the command line. */
interface CommandLine {
  environment: Environment;
  flags: ConfigFlags;
  printReport(report: Report): void;
  /** Opens the application again, with the configuration as it is now. */
  reopen(): Promise<App>;
  withBot: WithBot;
}

const EXIT_SIGINT = 130;

/** Sets up a bot by asking its owner. Each step is saved when it ends. Resolves to the exit code. */
export async function init(app: App, cli: CommandLine): Promise<number> {
  const dialog = new Dialog(app);
  try {
    return await runSteps(dialog, cli);
  } catch (error) {
    const { signal } = app.context;
    if (!(error instanceof Cancelled || signal.aborted)) throw error;
    dialog.end('Stopped. The finished steps are saved, and "dotscr init" goes on from there.');
    return signal.aborted ? exitCodeOf(signal.reason) : EXIT_SIGINT;
  }
}

async function runSteps(dialog: Dialog, cli: CommandLine): Promise<number> {
  const { environment } = cli;
  const inContainer = isContainer(environment);
  dialog.begin('dotscr init');
  dialog.say('This sets up a bot that posts Windows 3.1 screensavers. Ctrl-C stops at any time.');
  if (process.getuid?.() === 0 && !inContainer) {
    dialog.warn(
      'You are root, so the bot will run as root. It needs no privileges: to give it to an ordinary user, ' +
        'stop and run "dotscr init" as that user, without sudo.',
    );
  }

  await prepareTools(dialog);
  await offerImport(dialog, cli);
  await offerAccounts(dialog, environment);

  const bot = await cli.reopen();
  const networks = (await openOutbox(bot)).destinations.map(
    ({ name }) => NETWORKS.find((network) => network.name === name)?.label ?? name,
  );
  if (networks.length === 0) {
    dialog.end(
      'With no account there is nothing to schedule. Run "dotscr init" again to add one.\n' +
        'To see a clip: dotscr run --no-post --duration 10 --out clip.mp4',
    );
    return EXIT.done;
  }
  if (inContainer) {
    dialog.say(
      `The container posts by itself while it runs, on the schedule "${bot.config.daemon.schedule}" ` +
        `([daemon] schedule in ${bot.config.file}). When this is done, start it ("docker compose up -d"), or restart it if it is running.`,
    );
  } else {
    await offerSchedule(dialog, describeJob(bot.config, cli.flags, environment), environment);
  }

  const exitCode = (await hasPosted(bot))
    ? EXIT.done
    : await cli.withBot((each) => offerFirstPost(dialog, networks, each));
  if (bot.config.post.ahead === 0) await offerClipsAhead(dialog, cli.withBot);
  dialog.end('The bot is set up. "dotscr history" lists its posts, and "dotscr doctor" checks it.');
  return exitCode;
}

function isContainer(environment: Environment): boolean {
  return environment.DOTSCR_CONTAINER === '1';
}

async function prepareTools(dialog: Dialog): Promise<void> {
  const { config, context } = dialog.app;
  locateFfmpeg(config.paths.ffmpeg);
  await ensureEmulator(config.paths, { ...context, log: { ...context.log, info: dialog.say } });
  const { problem } = await ensureX264(config.paths.cache, context.signal);
  if (problem) dialog.warn(problem);
  dialog.success('The emulator is ready.');
}

async function offerImport(dialog: Dialog, cli: CommandLine): Promise<void> {
  const { payloads } = dialog.app.config.paths;
  dialog.say(
    zipsIn(payloads, false).has(MAIN_ZIP)
      ? 'Your Windows is imported. You can add screensavers: a disk image, an archive, a folder or a .SCR file.'
      : 'dotscr comes with re-creations of five screensavers. For the real ones, import your own Windows 3.1 ' +
          'and screensavers: disk images, archives or folders. "dotscr import" does that later, too.',
  );
  if (isContainer(cli.environment)) dialog.say('The container sees only the folders that you mount with -v.');
  for (;;) {
    const typed = await dialog.ask('Path to import (leave empty to go on)', text);
    if (!typed) return;
    try {
      const path = pathFrom(typed, cli.environment);
      const { importPaths } = await import('../import/import.js');
      dialog.say(`Importing ${path}\n`);
      cli.printReport(await importPaths([path], { boot: true }, dialog.app));
    } catch (error) {
      dialog.showFailure(error);
    }
  }
}

/** A path that was pasted, or dragged onto the terminal, may be quoted as for a shell. */
function pathFrom(typed: string, environment: Environment): string {
  const literal = resolvePath(typed, '.', environment);
  if (existsSync(literal)) return literal;
  return resolvePath(typed.replace(/'([^']*)'|"([^"]*)"|\\(.)/g, '$1$2$3'), '.', environment);
}
