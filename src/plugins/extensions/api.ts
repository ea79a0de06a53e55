import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { publicSections } from '../../config/schema.js';
import { loggerFrom } from '../../system/context.js';
import { UsageError } from '../../system/errors.js';
import { sleep } from '../../system/time.js';
import type { ReplyTo } from '../destinations/destination.js';
import { checkDestination, guardDestination } from './destination.js';
import { hookNamed, type LoadedExtension } from './driver.js';
import type { Bot } from './extension.js';
import type { Extensions } from './extensions.js';
import { ExtensionFailure, guard, withoutTimeout } from './guard.js';
import { Store } from './store.js';

/** setTimeout fires at once beyond 2^31 milliseconds. */
const MAX_TIMER_SECONDS = 24 * 24 * 60 * 60;

/** Creates the `Bot` that an extension is given, and the object through which dotscr calls the extension. */
export function createApi(
  name: string,
  settings: Bot['settings'],
  extensions: Extensions,
): { api: Bot; extension: LoadedExtension } {
  const { config, context, hooks, queue, services } = extensions;
  const home = join(config.paths.data, 'state', 'extensions');
  const store = new Store(join(home, `${name}.json`));
  const extension: LoadedExtension = {
    name,
    handlers: [],
    disabled: new Set(),
    call: (what, work) => guard(name, what, config.extensions.timeout, () => store.runAndSave(work)),
  };
  extensions.stores.push(store);
  hooks.extensions.push(extension);

  const queued = <T>(work: () => Promise<T>): Promise<T> => withoutTimeout(() => queue.run(work));
  const namespacedKey = (key: string | undefined): string | undefined => key && `${name}:${key}`;

  async function postText(text: string, key: string | undefined, replyTo?: ReplyTo): Promise<void> {
    if (extensions.previewing) return;
    const { inside } = queue;
    const sent = queued(() => services.postText({ text, replyTo, key: namespacedKey(key) }));
    if (!inside) return sent;
    // The caller is a hook within the running job, and would deadlock if it waited for the queue. So the post is
    // sent after that job, and is not awaited.
    sent.catch((error) => extensions.report(new ExtensionFailure(name, 'a post', error)));
  }

  /** Returns a function that cancels the timer. A repeating timer waits `seconds` after each call has ended. */
  function startTimer(seconds: number, work: () => unknown, repeat: boolean): () => void {
    if (!(seconds >= 0 && seconds <= MAX_TIMER_SECONDS))
      throw new Error(`a timer takes 0 to ${MAX_TIMER_SECONDS} seconds, found ${seconds}`);
    const timer = new AbortController();
    void queue.outside(async () => {
      do {
        await sleep(seconds * 1000, timer.signal);
        if (timer.signal.aborted || extensions.closed) return;
        await extension.call('a timer', work).catch(async (error) => {
          if (!context.signal.aborted) await extensions.report(error);
        });
      } while (repeat);
    });
    return () => timer.abort();
  }

  const api: Bot = {
    settings,
    get config() {
      return publicSections(config);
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
    on: (hook, handler) => hooks.add(extension, hook, handler as (...args: unknown[]) => unknown),
    disable: (hook) => void extension.disabled.add(hookNamed(hook)),
    enable: (hook) => void extension.disabled.delete(hookNamed(hook)),
    after: (seconds, work) => startTimer(seconds, work, false),
    every: (seconds, work) => startTimer(seconds, work, true),
    addCommand(command) {
      const other = extensions.commands.get(command.name)?.extension;
      if (other) throw new UsageError(`"${other}" has already added the command "${command.name}"`);
      const run = (args: string[]): Promise<unknown> => store.runAndSave(() => command.run(args));
      extensions.commands.set(command.name, { summary: command.summary, run, extension: name });
    },
    addDestination(destination) {
      checkDestination(destination, extensions.destinations);
      extensions.destinations.push(guardDestination(destination, name));
    },
    addNotifier: (notify) => void extensions.notifiers.push({ extension, notify }),
    modules: () => withoutTimeout(services.modules),
    async run({ unit, module, settings, seed, duration, post, replyTo, key } = {}) {
      if (queue.inside || extensions.previewing)
        throw new Error('a run cannot start within another; use a timer or "cycleEnd"');
      const request = { unit, module, settings, seed, duration, post, replyTo, key: namespacedKey(key) };
      return queued(() => services.run(request));
    },
    post: (text, { key } = {}) => postText(text, key),
    reply: (to, text, { key } = {}) => postText(text, key, to),
    stop: (message) => services.stop(`The extension "${name}" stopped dotscr: ${message}`),
  };
  return { api, extension };
}

function perRun<T>(create: () => T, extensions: Extensions): () => T {
  let state: { run: number; value: T } | undefined;
  return () => {
    if (state?.run !== extensions.runsStarted) state = { run: extensions.runsStarted, value: create() };
    return state.value;
  };
}
