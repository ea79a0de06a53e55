import { existsSync, readFileSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { type Environment, xdgFolder } from '../../config/folders.js';
import { EXIT, Failure } from '../../system/errors.js';
import { replaceFile } from '../../system/replace-file.js';
import { type ScheduledJob, runSchedulerCommand, type Scheduler } from './job.js';

/** How `systemctl --user` finds the user's own systemd. */
const BUS_VARIABLES = ['XDG_RUNTIME_DIR', 'DBUS_SESSION_BUS_ADDRESS'];

/** The user's own systemd. Throws a `Failure` that says why, if it cannot be used. */
export async function openSystemd(job: ScheduledJob, environment: Environment): Promise<Scheduler> {
  const env = Object.fromEntries(
    BUS_VARIABLES.flatMap((name) => (environment[name] ? [[name, environment[name]]] : [])),
  );
  const systemctl = (...args: string[]): Promise<Buffer> =>
    runSchedulerCommand(['systemctl', '--user', ...args], { env });
  const succeeds = (work: Promise<unknown>): Promise<boolean> =>
    work.then(
      () => true,
      () => false,
    );

  const systemdVariables = await systemctl('show-environment').catch(() => {
    throw new Failure('systemd does not answer for this user (it needs a login of its own, not su or sudo)');
  });
  // systemd does not see an XDG_CONFIG_HOME that only the shell sets.
  const effectiveEnvironment = /^XDG_CONFIG_HOME=/m.test(String(systemdVariables))
    ? environment
    : { HOME: job.variables.HOME };
  const folder = join(dirname(xdgFolder('config', effectiveEnvironment)!), 'systemd', 'user');
  const timer = `${job.name}.timer`;
  const paths = [join(folder, `${job.name}.service`), join(folder, timer)];
  const units = (hours: number): string[] => [serviceUnit(job), timerUnit(hours)];
  const listing = (texts: string[]): string =>
    texts.map((text, index) => `# ${paths[index]}\n${text}`).join('\n');
  const isEnabled = async (unit: string): Promise<boolean> =>
    existsSync(join(folder, unit)) && succeeds(systemctl('is-enabled', unit));
  const isInstalled = paths.every((path) => existsSync(path)) && (await isEnabled(timer));
  const texts = isInstalled ? paths.map((path) => readFileSync(path, 'utf8')) : undefined;

  return {
    label: 'a systemd timer',
    preview: (hours) => listing(units(hours)),
    installed: texts && listing(texts),
    installedCommand: commandOf(texts?.[0] ?? ''),
    otherJobs: (await isEnabled('dotscr.service')) ? ['the systemd service "dotscr"'] : [],
    async install(hours) {
      await mkdir(folder, { recursive: true });
      for (const [index, text] of units(hours).entries()) await replaceFile(paths[index]!, text);
      await systemctl('daemon-reload');
      await systemctl('enable', '--now', timer);
      const note = `To read the bot's log: journalctl --user -u ${job.name}`;
      if (await succeeds(enableLingering())) return { note };
      const warning =
        'The timer stops when you log out. To keep it running: ' +
        `sudo loginctl enable-linger ${userInfo().username}`;
      return { note, warning };
    },
    async remove() {
      await systemctl('disable', '--now', timer);
      for (const path of paths) await rm(path);
      await systemctl('daemon-reload');
    },
  };
}

/** Without lingering, a user's timers run only while that user is logged in. */
async function enableLingering(): Promise<void> {
  const state = await runSchedulerCommand([
    'loginctl',
    'show-user',
    String(userInfo().uid),
    '--property=Linger',
  ]);
  if (String(state).trim() !== 'Linger=yes')
    await runSchedulerCommand(['loginctl', '--no-ask-password', 'enable-linger']);
}

function serviceUnit({ command, variables }: ScheduledJob): string {
  // systemd refuses a program whose path has a quote or a backslash, but takes that path as an argument.
  const words = /["'\\$]/.test(command[0]!) ? ['/usr/bin/env', ...command] : command;
  const settings = Object.entries(variables).map(([key, value]) => quote(`${key}=${value}`));
  return `[Unit]
Description=Post a screensaver

[Service]
Type=oneshot
${settings.map((setting) => `Environment=${setting}`).join('\n')}
ExecStart=${words.map((word) => quote(word).replaceAll('$', () => '$$')).join(' ')}
SuccessExitStatus=${EXIT.tryLater}
KillMode=mixed
`;
}

/** Reads the command back from a unit file that `serviceUnit` wrote. */
function commandOf(service: string): string[] {
  const words = /^ExecStart=(.*)/m.exec(service)?.[1]?.match(/"(?:\\.|[^"\\])*"|\S+/g) ?? [];
  return words.map((word) => word.replace(/^"|"$|\\(.)|([%$])\2/g, '$1$2'));
}

function timerUnit(hours: number): string {
  return `[Unit]
Description=Post screensavers on a schedule

[Timer]
OnCalendar=${hours === 24 ? '12' : `00/${hours}`}:00
Persistent=true

[Install]
WantedBy=timers.target
`;
}

/** Quotes a word for a unit file, where `%` starts a specifier even within quotes. */
function quote(word: string): string {
  return /^[\w/.,:=@+-]+$/.test(word) ? word : `"${word.replace(/["\\]/g, '\\$&').replaceAll('%', '%%')}"`;
}
