import { join } from 'node:path';
import { readConfig } from '../config/load.js';
import { Failure } from '../system/errors.js';
import type { Mode } from '../plugins/extensions/hooks.js';
import { Host } from '../plugins/extensions/extensions.js';
import type { App, CommandDefinition, GlobalFlags } from './command.js';
import { abortOnSignals } from './signals.js';
import type { Terminal } from './terminal.js';

/** Reads the configuration and loads the extensions, which come between its settings and its accounts. */
export async function openApp(
  flags: GlobalFlags,
  { mode, createsConfig }: Pick<CommandDefinition, 'mode' | 'createsConfig'>,
  terminal: Terminal,
): Promise<App> {
  const { settings, absentSecrets, withAccounts } = readConfig(
    { ...flags, createsConfig },
    { ...process.env },
  );
  // No child that an extension or a library starts may inherit a secret.
  for (const name of Object.keys(process.env)) if (name.startsWith('DOTSCR_')) delete process.env[name];
  terminal.hide(settings.secrets);

  const controller = abortOnSignals();
  const context = {
    log: terminal,
    signal: controller.signal,
    now: () => new Date(),
    progress: terminal.progress,
  };
  const { print, hide, blank } = terminal;
  const stop = (message: string): void => controller.abort(new Failure(message));
  const host = new Host(settings, { context, print, hide, blank, stop });
  if (settings.extensions.load.length > 0 || flags.ext) {
    await (await import('../plugins/extensions/load.js')).loadExtensions(host, flags.ext ?? [], mode);
  }

  const supplied = [];
  for (const wanted of absentSecrets) {
    const value = await host.hooks.ask('secret', wanted);
    if (value) supplied.push({ ...wanted, value });
  }
  terminal.hide(supplied.map(({ value }) => value));
  host.config = withAccounts(supplied);
  return { config: host.config, context, flags, host, print };
}

/** Does a command's work between the extensions' `start` and `shutdown`. */
export async function runApp<T>({ host }: App, mode: Mode | undefined, work: () => Promise<T>): Promise<T> {
  if (mode !== 'daemon') return live(host, mode, work);
  // Two daemons would overwrite each other's bookmarks and stores.
  const { withLock } = await import('../system/lock.js');
  return withLock(join(host.config.paths.data, 'state', 'daemon.lock'), () => live(host, mode, work));
}

async function live<T>(host: Host, mode: Mode | undefined, work: () => Promise<T>): Promise<T> {
  try {
    if (mode) await host.hooks.tell('start', { mode });
    return await work();
  } finally {
    await host.windDown();
    if (mode) await host.hooks.tell('shutdown', { mode });
  }
}
