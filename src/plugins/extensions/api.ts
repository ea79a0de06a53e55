import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { publicSections } from '../../config/schema.js';
import type { Logger } from '../../system/context.js';
import { UsageError } from '../../system/errors.js';
import { callsFor } from './calls.js';
import { checkDestination, guardDestination } from './destination.js';
import { hookNamed, type Owner } from './driver.js';
import type { Bot } from './extension.js';
import { guard } from './guard.js';
import type { Host } from './extensions.js';
import { Store } from './store.js';
import { startTimer } from './timers.js';

/** Makes one extension's view of dotscr, and the owner through which its code is called. */
export function createApi(name: string, settings: Bot['settings'], host: Host): { api: Bot; owner: Owner } {
  const { context, print, stop } = host.surroundings;
  const home = join(host.config.paths.data, 'state', 'extensions');
  const store = new Store(join(home, `${name}.json`));
  host.stores.push(() => store.save());
  const owner: Owner = {
    name,
    switchedOff: new Set(),
    call: (what, work) =>
      guard(name, what, host.config.extensions.timeout, async () => {
        try {
          return await work();
        } finally {
          await store.save();
        }
      }),
  };
  host.hooks.enrol(owner);

  const api: Bot = {
    settings,
    get config() {
      return publicSections(host.config);
    },
    get dataDir() {
      mkdirSync(join(home, name), { recursive: true });
      return join(home, name);
    },
    log: prefixed(context.log, name),
    signal: context.signal,
    print: (text, json = text) => print(text, json),
    store: (initial) => store.open(initial),
    save: () => store.save(),
    perRun: (create) => perRun(create, host),
    on: (hook, handler) => host.hooks.add(owner, hook, handler as (...args: unknown[]) => unknown),
    disable: (hook) => void owner.switchedOff.add(hookNamed(hook)),
    enable: (hook) => void owner.switchedOff.delete(hookNamed(hook)),
    after: (seconds, work) => startTimer({ seconds, repeat: false, work }, owner, host),
    every: (seconds, work) => startTimer({ seconds, repeat: true, work }, owner, host),
    addCommand(command) {
      const rival = host.commands.find((other) => other.name === command.name);
      if (rival)
        throw new UsageError(`"${rival.owner.name}" has added the command "${command.name}" already`);
      host.commands.push({
        name: command.name,
        summary: command.summary,
        run: (args) => command.run(args),
        owner,
      });
    },
    addDestination(destination) {
      checkDestination(destination, host.destinations);
      host.destinations.push(guardDestination(destination, name));
    },
    addNotifier: (notify) => void host.notifiers.push({ owner, notify }),
    ...callsFor(name, host),
    stop: (message) => stop(`The extension "${name}" stopped dotscr: ${message}`),
  };
  return { api, owner };
}

function perRun<T>(create: () => T, host: Host): () => T {
  let state: { run: number; value: T } | undefined;
  return () => {
    if (state?.run !== host.runs) state = { run: host.runs, value: create() };
    return state.value;
  };
}

function prefixed(log: Logger, name: string): Logger {
  const to = (level: keyof Logger) => (message: string) => log[level](`${name}: ${message}`);
  return { debug: to('debug'), info: to('info'), warn: to('warn'), error: to('error') };
}
