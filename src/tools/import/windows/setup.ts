import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FAST_MACHINE_CYCLES } from '../../../emulator/dosbox-conf.js';
import { GuestCrash } from '../../../emulator/dosbox.js';
import { ensureEmulator } from '../../../emulator/ensure.js';
import { StopRecording } from '../../../emulator/frame.js';
import { record } from '../../../steps/record/record.js';
import { readFolder } from '../../../system/containers/folder.js';
import { type Member, writeMembers } from '../../../system/containers/members.js';
import type { Progress } from '../../../system/context.js';
import { Failure } from '../../../system/errors.js';
import type { ImportJob } from '../job.js';
import { guestConf, saveScreenshot, UnattendedGuest } from './guest.js';

/** Every file gets this date, so that the same disks give the same image. */
const DATE = '1994-01-01T12:00:00';
const MAX_MS = 600_000;
/** About how many of the disks' files Setup reads. */
const FILES_READ = 220;
/** The batch file opens this after Setup has exited, which tells the watcher to stop the emulator. */
const LAST_FILE = 'DOTSCR.END';

/**
 * The answers for `setup /h`. Setup adds no sound driver, so all drivers are added afterwards, as for any
 * installed Windows. Only Workgroups reads `[network]`.
 */
const ANSWERS = `[sysinfo]
showsysinfo=no
[configuration]
machine=ibm_compatible
display=vga
mouse=ps2mouse
network=nonet
[network]
network=nonet
multinet=nonet
shownames=no
[windir]
c:\\windows
[userinfo]
"dotscr"
[endinstall]
configfiles=save
endopt=exit
`;

/** Runs Windows' own Setup, with no window, and returns drive C:. */
export async function runSetup(files: Member[], { app, dir }: ImportJob): Promise<Member[]> {
  const { config, context } = app;
  const dosbox = await ensureEmulator(config.paths, context);
  const [drive, disks] = [join(dir, 'c'), join(dir, 'd')];
  mkdirSync(drive);
  await writeMembers(files, disks, context.signal);
  writeFileSync(join(disks, 'DOTSCR.SHH'), ANSWERS.replaceAll('\n', '\r\n'));
  writeFileSync(join(disks, LAST_FILE), '');
  writeFileSync(join(dir, 'dosbox.conf'), setupConf());

  context.log.info('Installing Windows from its setup disks');
  const progress = context.progress('Installing Windows', FILES_READ);
  const guest = new SetupWatcher(progress);
  const job = { dosbox, dir, timeoutMs: config.record.watchdog * 1000, watchers: [guest], sinks: [] };
  try {
    await record(job, context);
  } catch (error) {
    if (!(error instanceof StopRecording || error instanceof GuestCrash)) throw error;
  } finally {
    progress.stop();
  }
  const { members } = readFolder(drive);
  if (guest.ended && members.some(({ path }) => path === 'WINDOWS/PROGMAN.INI')) {
    return members.map((member) => ({ ...member, time: new Date(`${DATE}Z`) }));
  }
  const picture = guest.screen && (await saveScreenshot('boot', guest.screen, config));
  throw new Failure(
    `Windows' Setup stopped before it was done${picture ? `, as ${picture} shows` : ''}. The last file that it ` +
      `read from the disks was ${guest.lastOnDisks}, so that or the next may be damaged.`,
  );
}

function setupConf(): string {
  return guestConf({
    dosbox: {
      machine: 'svga_et4000',
      demostart: MAX_MS,
      demolength: 1,
      demosound: false,
      demodate: DATE,
    },
    cycles: FAST_MACHINE_CYCLES,
    audible: false,
    mounts: ['c c', 'd d'],
    commands: ['d:', 'setup /h:d:\\dotscr.shh', `type d:\\${LAST_FILE}`],
  });
}

class SetupWatcher extends UnattendedGuest {
  ended = false;
  lastOnDisks = 'none';
  private readonly read = new Set<string>();

  constructor(private readonly progress: Progress) {
    super({ text: 6000, graphics: 15_000 });
  }

  override opened(path: string, uptime: number): void {
    this.ended = path.endsWith(LAST_FILE);
    if (this.ended) throw new StopRecording();
    super.opened(path, uptime);
    if (!path.startsWith('D:')) return;
    this.lastOnDisks = path.slice(3);
    this.progress.update(Math.min(this.read.add(path).size, FILES_READ));
  }
}
