import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ensureEmulator } from '../../emulator/ensure.js';
import { outputTail, startChild } from '../../system/child.js';
import { folderOf } from '../../system/containers/paths.js';
import { Failure, UsageError } from '../../system/errors.js';
import { Drive } from '../../windows/drive.js';
import { machineFor } from '../../windows/drivers.js';
import type { ImportJob } from '../import/job.js';
import { guestConf } from '../import/windows/guest.js';
import type { Installer } from './disks.js';

/** About a fast 486, which a small server emulates in real time. */
const CYCLES = 30_000;
const DESKTOP_VARIABLES = ['DISPLAY', 'WAYLAND_DISPLAY', 'XAUTHORITY', 'XDG_RUNTIME_DIR', 'PULSE_SERVER'];
const ADVICE =
  'Run it on a desktop, or log in with "ssh -X"; or run it on another machine, and copy the payloads and units folders here.';

export function requireDisplay(): void {
  if (process.env.DISPLAY || process.env.WAYLAND_DISPLAY) return;
  throw new UsageError(
    `"dotscr install" opens a window, and there is no display (DISPLAY is not set). ${ADVICE}`,
  );
}

/** Shows the machine whose drives are `c` and `a` in `dir`, until Windows ends or the window is closed. */
export async function showWindow({ app, dir }: ImportJob, installer?: Installer): Promise<void> {
  const { config, context } = app;
  const dosbox = await ensureEmulator(config.paths, context);
  const conf = guestConf({
    dosbox: { machine: config.record.machine ?? machineFor(new Drive(join(dir, 'c'))) },
    cycles: CYCLES,
    audible: true,
    mounts: ['c c', ...(installer ? [`a a -t floppy -label ${installer.label}`] : [])],
    commands: ['set PATH=C:\\WINDOWS;Z:\\', 'set TEMP=C:\\WINDOWS\\TEMP', ...commands(installer), 'exit'],
  });
  writeFileSync(join(dir, 'dosbox.conf'), conf);
  const { signal } = context;
  const end = await startChild(dosbox, ['-conf', 'dosbox.conf'], { cwd: dir, env: environment(dir), signal })
    .ended;
  signal.throwIfAborted();
  // DOSBox may exit with 0 when it cannot open a window. It exits with an error when an installer reboots, which is fine.
  if (!end.ok || /^Exit to error: (Can't init SDL|Could not)/m.test(end.output)) {
    if (/Reboot requested/.test(end.output)) return;
    throw new Failure(`DOSBox could not show its window, or crashed (${outputTail(end, 1)}). ${ADVICE}`);
  }
}

/** Windows starts after an installer for DOS as well, since that may finish its work under Windows. */
function commands(installer: Installer | undefined): string[] {
  const windows = ['c:', 'cd \\WINDOWS'];
  if (!installer) return [...windows, 'win :'];
  const program = `A:\\${installer.path.replaceAll('/', '\\')}`;
  if (installer.needsWindows) return [...windows, `win ${program}`];
  const folder = folderOf(installer.path).slice(0, -1).replaceAll('/', '\\');
  return ['a:', `cd \\${folder}`, `call ${program}`, ...windows, 'win :'];
}

/** DOSBox and its libraries leave folders in HOME and TMPDIR. X still needs the .Xauthority in the real HOME. */
function environment(dir: string): Record<string, string> {
  const own = DESKTOP_VARIABLES.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : []));
  return {
    XAUTHORITY: join(process.env.HOME ?? dir, '.Xauthority'),
    ...Object.fromEntries(own),
    HOME: dir,
    TMPDIR: dir,
  };
}
