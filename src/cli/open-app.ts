import { join } from 'node:path';
import { configFile, readConfig } from '../config/load.js';
import { readLogFormat } from '../config/log-format.js';
import type { App } from '../pipeline/app.js';
import { createApp } from '../pipeline/create-app.js';
import type { Mode } from '../plugins/extensions/hooks.js';
import { Failure } from '../system/errors.js';
import { prepareHttp } from '../system/http.js';
import { withLock } from '../system/lock.js';
import type { CommandDefinition } from './command.js';
import type { Terminal } from './terminal.js';

/**
 * Reads the configuration and loads the extensions. Accounts are read last, since an extension may supply their
 * secrets.
 */
export async function openApp(
  { mode, createsConfig, skipsAccounts }: Pick<CommandDefinition, 'mode' | 'createsConfig' | 'skipsAccounts'>,
  terminal: Terminal,
): Promise<App> {
  const { flags, host } = terminal;
  const { settings, missingSecrets, addAccounts } = openConfig(terminal, createsConfig);
  terminal.secrets = settings.secrets;
  terminal.format ??= settings.log.format;

  const controller = new AbortController();
  const context = {
    log: terminal,
    signal: AbortSignal.any([host.signal, controller.signal]),
    now: host.now,
    progress: terminal.progress,
  };
  const stop = (message: string): void => controller.abort(new Failure(message));
  const app = createApp(settings, context, { print: terminal.print, stop });
  if (settings.extensions.load.length > 0 || flags.ext) {
    // An extension's own `fetch` goes through the proxy too.
    await prepareHttp();
    const { loadExtensions } = await import('../plugins/extensions/load.js');
    await loadExtensions(app.extensions, flags.ext ?? [], mode);
  }

  if (skipsAccounts) return app;

  const supplied = [];
  for (const wanted of missingSecrets) {
    const value = await app.extensions.hooks.firstResult('secret', wanted);
    if (value) supplied.push({ ...wanted, value });
  }
  addAccounts(supplied);
  return app;
}

function openConfig(terminal: Terminal, createsConfig: boolean | undefined): ReturnType<typeof readConfig> {
  const { flags, host } = terminal;
  try {
    return readConfig({ ...flags, createsConfig }, host.environment);
  } catch (error) {
    terminal.format ??= readLogFormat(configFile(flags, host.environment), host.environment);
    throw error;
  }
}

/** Does a command's work between the extensions' `start` and `shutdown`. */
export async function runApp<T>(
  { config, extensions }: App,
  mode: Mode | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const runWithHooks = async (): Promise<T> => {
    try {
      if (mode) await extensions.hooks.emit('start', { mode });
      return await work();
    } finally {
      await extensions.close();
      if (mode) await extensions.hooks.emit('shutdown', { mode });
    }
  };
  if (mode !== 'daemon') return runWithHooks();
  // Two daemons would overwrite each other's bookmarks and stores.
  return withLock(join(config.paths.data, 'state', 'daemon.lock'), runWithHooks);
}
