import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { publicSections } from '../../config/schema.js';
import { loggerFrom } from '../../system/context.js';
import { UsageError } from '../../system/errors.js';
import { callsFor } from './calls.js';
import { checkDestination, guardDestination } from './destination.js';
import { hookNamed, type LoadedExtension } from './driver.js';
import type { Bot } from './extension.js';
import type { Extensions } from './extensions.js';
import { guard } from './guard.js';
import { Store } from './store.js';
import { startTimer } from './timers.js';

/** Makes one extension's view of dotscr, and the owner through which its code is called. */
export function createApi(
  name: string,
  settings: Bot['settings'],
  extensions: Extensions,
): { api: Bot; owner: LoadedExtension } {
  const { context, services } = extensions;
  const home = join(extensions.config.paths.data, 'state', 'extensions');
  const store = new Store(join(home, `${name}.json`));
  extensions.stores.push(store);
  const owner: LoadedExtension = {
    name,
    switchedOff: new Set(),
    call: (what, work) =>
      guard(name, what, extensions.config.extensions.timeout, () => store.around(async () => work())),
  };
  extensions.hooks.enrol(owner);

  const api: Bot = {
    settings,
    get config() {
      return publicSections(extensions.config);
    },
    get dataDir() {
      mkdirSync(join(home, name), { recursive: true });
      return join(home, name);
    },
    log: loggerFrom((level, message) => context.log[level](`${name}: ${message}`)),
    signal: context.signal,
    print: (text, json = text) => services.print(text, json),
    store: (initial) => store.open(initial),
    save: () => store.save(),
    perRun: (create) => perRun(create, extensions),
    on: (hook, handler) => extensions.hooks.add(owner, hook, handler as (...args: unknown[]) => unknown),
    disable: (hook) => void owner.switchedOff.add(hookNamed(hook)),
    enable: (hook) => void owner.switchedOff.delete(hookNamed(hook)),
    after: (seconds, work) => startTimer({ seconds, repeat: false, work }, owner, extensions),
    every: (seconds, work) => startTimer({ seconds, repeat: true, work }, owner, extensions),
    addCommand(command) {
      const rival = extensions.commands.find((other) => other.name === command.name);
      if (rival)
        throw new UsageError(`"${rival.owner.name}" has added the command "${command.name}" already`);
      extensions.commands.push({
        name: command.name,
        summary: command.summary,
        run: (args) => store.around(async () => command.run(args)),
        owner,
      });
    },
    addDestination(destination) {
      checkDestination(destination, extensions.destinations);
      extensions.destinations.push(guardDestination(destination, name));
    },
    addNotifier: (notify) => void extensions.notifiers.push({ owner, notify }),
    ...callsFor(name, extensions),
    stop: (message) => services.stop(`The extension "${name}" stopped dotscr: ${message}`),
  };
  return { api, owner };
}

function perRun<T>(create: () => T, extensions: Extensions): () => T {
  let state: { run: number; value: T } | undefined;
  return () => {
    if (state?.run !== extensions.runs) state = { run: extensions.runs, value: create() };
    return state.value;
  };
}
