import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { publicSections } from '../../config/schema.js';
import { loggerFrom } from '../../system/context.js';
import { UsageError } from '../../system/errors.js';
import type { ReplyTo } from '../destinations/destination.js';
import { checkDestination, guardDestination } from './destination.js';
import { hookNamed, type LoadedExtension } from './driver.js';
import type { Bot } from './extension.js';
import type { Extensions } from './extensions.js';
import { ExtensionFailure, guard, withoutTimeout } from './guard.js';
import { Store } from './store.js';

/** Creates the `Bot` that an extension is given, and the handle through which dotscr calls its code. */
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
    handlers: [],
    disabled: new Set(),
    call: (what, work) =>
      guard(name, what, extensions.config.extensions.timeout, () => store.around(async () => work())),
  };
  extensions.hooks.owners.push(owner);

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
    disable: (hook) => void owner.disabled.add(hookNamed(hook)),
    enable: (hook) => void owner.disabled.delete(hookNamed(hook)),
    after: (seconds, work) => startTimer({ seconds, repeat: false, work }, owner, extensions),
    every: (seconds, work) => startTimer({ seconds, repeat: true, work }, owner, extensions),
    addCommand(command) {
      const existing = extensions.commands.find((other) => other.name === command.name);
      if (existing)
        throw new UsageError(`"${existing.owner.name}" has added the command "${command.name}" already`);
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

/** The calls that start work. Each is queued, and its time does not count against the calling hook's time-out. */
function callsFor(
  extension: string,
  extensions: Extensions,
): Pick<Bot, 'modules' | 'run' | 'post' | 'reply'> {
  const { queue, services } = extensions;
  const queued = <T>(work: () => Promise<T>): Promise<T> => withoutTimeout(() => queue.run(work));
  const own = (key: string | undefined): string | undefined => key && `${extension}:${key}`;
  const postText = async (text: string, key: string | undefined, replyTo?: ReplyTo): Promise<void> => {
    const inside = queue.inside;
    const sent = queued(() => services.postText({ text, replyTo, key: own(key) }));
    if (!inside) return sent;
    // A hook of the running job would deadlock if it waited for the queue, so its post is sent after that job.
    sent.catch((error) => extensions.report(new ExtensionFailure({ extension, what: 'a post' }, error)));
  };

  return {
    post: (text, { key } = {}) => postText(text, key),
    reply: (to, text, { key } = {}) => postText(text, key, to),
    async run({ unit, module, settings, seed, duration, post, replyTo, key } = {}) {
      if (queue.inside) throw new Error('a run cannot start within another; use a timer or "cycleEnd"');
      return queued(() =>
        services.run({ unit, module, settings, seed, duration, post, replyTo, key: own(key) }),
      );
    },
    modules: () => withoutTimeout(services.modules),
  };
}

function perRun<T>(create: () => T, extensions: Extensions): () => T {
  let state: { run: number; value: T } | undefined;
  return () => {
    if (state?.run !== extensions.runs) state = { run: extensions.runs, value: create() };
    return state.value;
  };
}

/** setTimeout fires at once beyond 2^31 milliseconds. */
const MAX_SECONDS = 24 * 24 * 60 * 60;

interface Timer {
  seconds: number;
  repeat: boolean;
  work(): unknown;
}

/** Starts an extension's timer, and returns what cancels it. A repeat is timed from the end of the work. */
function startTimer(
  { seconds, repeat, work }: Timer,
  owner: LoadedExtension,
  extensions: Extensions,
): () => void {
  if (!(seconds >= 0 && seconds <= MAX_SECONDS)) {
    throw new Error(`a timer takes 0 to ${MAX_SECONDS} seconds, found ${seconds}`);
  }
  let timeout: NodeJS.Timeout | undefined;
  const cancel = (): void => {
    clearTimeout(timeout);
    extensions.timers.delete(cancel);
  };
  const fire = async (): Promise<void> => {
    await owner
      .call('a timer', work)
      .catch((error) => (extensions.context.signal.aborted ? undefined : extensions.report(error)));
    if (repeat && extensions.timers.has(cancel)) arm();
    else cancel();
  };
  const arm = (): void => {
    timeout = setTimeout(() => extensions.queue.outside(fire), seconds * 1000);
  };
  if (!extensions.closed) {
    extensions.timers.add(cancel);
    arm();
  }
  return cancel;
}
