import * as v from 'valibot';
import { UsageError } from '../../system/errors.js';
import { findByName } from '../../system/names.js';
import type { AskingHooks, ChainedHooks, HookName, ObservingHooks } from './hooks.js';

const seconds = v.optional(v.pipe(v.number(), v.finite()));
const edits = v.optional(v.record(v.string(), v.union([v.function(), v.array(v.function())])));
const corners = ['top-left', 'top-right', 'bottom-left', 'bottom-right', 'center'];

/** Every hook, with what its handler may return. */
const RESULTS: Record<HookName, v.GenericSchema> = {
  start: v.unknown(),
  emulatorStart: v.unknown(),
  emulatorExit: v.unknown(),
  posted: v.unknown(),
  heartbeat: v.unknown(),
  cycleEnd: v.unknown(),
  error: v.unknown(),
  shutdown: v.unknown(),
  candidates: v.array(
    v.object({ unit: v.string(), module: v.string(), weight: v.pipe(v.number(), v.finite(), v.minValue(0)) }),
  ),
  files: v.array(v.object({ files: edits, filesCustom: v.optional(v.record(v.string(), v.function())) })),
  video: v.object({
    overlays: v.array(
      v.object({
        text: v.string(),
        position: v.optional(v.picklist(corners)),
        from: seconds,
        until: seconds,
      }),
    ),
    filters: v.array(v.string()),
  }),
  post: v.object({
    caption: v.string(),
    followup: v.nullable(v.string()),
    altText: v.string(),
    sensitive: v.boolean(),
    warning: v.nullable(v.string()),
  }),
  verdict: v.variant('accept', [
    v.object({ accept: v.literal(true) }),
    v.object({ accept: v.literal(false), reason: v.string() }),
  ]),
  classify: v.string(),
  mention: v.unknown(),
  secret: v.string(),
};

/** The driver's view of an extension. */
export interface LoadedExtension {
  name: string;
  handlers: Handler[];
  disabled: Set<HookName>;
  /** Runs the extension's code with a time-out, and names the extension in any error. */
  call<T>(what: string, work: () => T | Promise<T>): Promise<T>;
}

interface Handler {
  owner: LoadedExtension;
  hook: HookName;
  run(...args: unknown[]): unknown;
}

/** Calls hooks by the rule of their kind, in the order in which their extensions were loaded. */
export class HookDriver {
  readonly owners: LoadedExtension[] = [];
  private readonly suspended = new Set<Handler>();

  constructor(private readonly report: (error: unknown, hook: HookName) => Promise<void>) {}

  add(owner: LoadedExtension, name: string, run: Handler['run']): void {
    const hook = hookNamed(name);
    const other = this.all(hook).find((handler) => handler.owner !== owner)?.owner.name;
    if (hook === 'secret' && other)
      throw new UsageError(`only one extension may have the "${hook}" hook, and "${other}" has it already`);
    owner.handlers.push({ owner, hook, run });
  }

  has(hook: HookName): boolean {
    return this.all(hook).some(isEnabled);
  }

  /** Skips these hooks, of one extension or of all, until `resume`. Returns whether any was enabled. */
  suspend(hooks: HookName[], extension?: string): boolean {
    const handlers = hooks
      .flatMap((hook) => this.all(hook))
      .filter((handler) => isEnabled(handler) && handler.owner.name === (extension ?? handler.owner.name));
    for (const handler of handlers) this.suspended.add(handler);
    return handlers.length > 0;
  }

  resume(): void {
    this.suspended.clear();
  }

  async emit<K extends keyof ObservingHooks>(hook: K, event: ObservingHooks[K]): Promise<void> {
    for (const handler of this.all(hook)) {
      await invoke(handler, [structuredClone(event)]).catch((error) => this.report(error, hook));
    }
  }

  /** `seen` is called with each extension's result. */
  async chain<K extends keyof ChainedHooks>(
    hook: K,
    value: ChainedHooks[K]['value'],
    about: ChainedHooks[K]['about'],
    seen?: (value: ChainedHooks[K]['value'], extension: string) => void,
  ): Promise<ChainedHooks[K]['value']> {
    for (const handler of this.all(hook)) {
      const result = await invoke(handler, [value, structuredClone(about)], value);
      if (result) value = result as typeof value;
      seen?.(value, handler.owner.name);
    }
    return value;
  }

  /** The first answer, if any. A hook that fails has not answered, but a failure of `secret` is thrown. */
  async firstResult<K extends keyof AskingHooks>(
    hook: K,
    about: AskingHooks[K]['about'],
  ): Promise<AskingHooks[K]['answer'] | undefined> {
    for (const handler of this.all(hook)) {
      const answer = await invoke(handler, [structuredClone(about)]).catch(async (error) => {
        if (hook === 'secret') throw error;
        await this.report(error, hook);
      });
      if (answer) return answer as AskingHooks[K]['answer'];
    }
    return undefined;
  }

  private all(hook: HookName): Handler[] {
    return this.owners
      .flatMap(({ handlers }) => handlers)
      .filter((handler) => handler.hook === hook && !this.suspended.has(handler));
  }
}

export function hookNamed(name: string): HookName {
  return findByName(Object.keys(RESULTS) as HookName[], (hook) => hook, name, 'hook');
}

function isEnabled({ owner, hook }: Handler): boolean {
  return !owner.disabled.has(hook);
}

/** `chained` is the value that a chained hook may change in place, instead of returning one. */
async function invoke(handler: Handler, args: unknown[], chained?: object): Promise<unknown> {
  if (!isEnabled(handler)) return undefined;
  return handler.owner.call(`its "${handler.hook}" hook`, async () => {
    const result = await handler.run(...args);
    checkResult(handler.hook, chained ? result || chained : result);
    return result;
  });
}

/** Throws unless a hook's result is usable, so that the error names the hook rather than a later step. */
function checkResult(hook: HookName, result: unknown): void {
  if (result === undefined || result === false) return;
  const [issue] = v.safeParse(RESULTS[hook], result, { abortEarly: true }).issues ?? [];
  if (!issue) return;
  // What was found is left out: it may be a secret.
  const path = v.getDotPath(issue);
  throw new Error(`its result is wrong${path ? ` at ${path}` : ''}, expected ${issue.expected}`);
}
