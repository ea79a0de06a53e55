import * as v from 'valibot';
import { UsageError } from '../../system/errors.js';
import { findByName } from '../../system/names.js';
import type { AskingHooks, ChainedHooks, HookName, ObservingHooks } from './hooks.js';

const seconds = v.optional(v.pipe(v.number(), v.finite()));
const edits = v.optional(v.record(v.string(), v.union([v.function(), v.array(v.function())])));
const corners = ['top-left', 'top-right', 'bottom-left', 'bottom-right', 'center'];

/** Every hook, with what its handler may return. */
const RESULT_SCHEMAS: Record<HookName, v.GenericSchema> = {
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
  extension: LoadedExtension;
  hook: HookName;
  run(...args: unknown[]): unknown;
}

/**
 * Calls the handlers of hooks, in the order in which their extensions were loaded. `hooks.ts` describes the three
 * kinds of hook, which are called by `emit`, `chain` and `firstResult`.
 */
export class HookDriver {
  readonly extensions: LoadedExtension[] = [];
  private readonly suspended = new Set<Handler>();

  constructor(private readonly report: (error: unknown, hook: HookName) => Promise<void>) {}

  add(extension: LoadedExtension, name: string, run: Handler['run']): void {
    const hook = hookNamed(name);
    const other = this.handlersOf(hook).find((handler) => handler.extension !== extension)?.extension.name;
    if (hook === 'secret' && other)
      throw new UsageError(`only one extension may have the "${hook}" hook, and "${other}" has it already`);
    extension.handlers.push({ extension, hook, run });
  }

  has(hook: HookName): boolean {
    return this.handlersOf(hook).some(isEnabled);
  }

  /** Skips these hooks, of one extension or of all, until `resume`. Returns whether any was enabled. */
  suspend(hooks: HookName[], extensionName?: string): boolean {
    const handlers = hooks
      .flatMap((hook) => this.handlersOf(hook))
      .filter(isEnabled)
      .filter(({ extension }) => extensionName === undefined || extension.name === extensionName);
    for (const handler of handlers) this.suspended.add(handler);
    return handlers.length > 0;
  }

  resume(): void {
    this.suspended.clear();
  }

  /** Calls every handler. A failure is reported, and does not stop the others. */
  async emit<K extends keyof ObservingHooks>(hook: K, event: ObservingHooks[K]): Promise<void> {
    for (const handler of this.handlersOf(hook)) {
      await invoke(handler, [structuredClone(event)]).catch((error) => this.report(error, hook));
    }
  }

  /** Passes a value through each handler in turn. `onResult` is called with the value after each of them. */
  async chain<K extends keyof ChainedHooks>(
    hook: K,
    value: ChainedHooks[K]['value'],
    about: ChainedHooks[K]['about'],
    onResult?: (value: ChainedHooks[K]['value'], extensionName: string) => void,
  ): Promise<ChainedHooks[K]['value']> {
    for (const handler of this.handlersOf(hook)) {
      const result = await invoke(handler, [value, structuredClone(about)], value);
      if (result) value = result as typeof value;
      onResult?.(value, handler.extension.name);
    }
    return value;
  }

  /**
   * The first result that a handler gives. A handler that fails is reported and skipped, except that a failure of
   * `secret` is thrown.
   */
  async firstResult<K extends keyof AskingHooks>(
    hook: K,
    about: AskingHooks[K]['about'],
  ): Promise<AskingHooks[K]['answer'] | undefined> {
    for (const handler of this.handlersOf(hook)) {
      const answer = await invoke(handler, [structuredClone(about)]).catch(async (error) => {
        if (hook === 'secret') throw error;
        await this.report(error, hook);
      });
      if (answer) return answer as AskingHooks[K]['answer'];
    }
    return undefined;
  }

  private handlersOf(hook: HookName): Handler[] {
    return this.extensions
      .flatMap(({ handlers }) => handlers)
      .filter((handler) => handler.hook === hook && !this.suspended.has(handler));
  }
}

export function hookNamed(name: string): HookName {
  return findByName(Object.keys(RESULT_SCHEMAS) as HookName[], (hook) => hook, name, 'hook');
}

function isEnabled({ extension, hook }: Handler): boolean {
  return !extension.disabled.has(hook);
}

/** `chained` is the value of a chained hook. A handler may change it in place and return nothing. */
async function invoke(handler: Handler, args: unknown[], chained?: object): Promise<unknown> {
  if (!isEnabled(handler)) return undefined;
  return handler.extension.call(`its "${handler.hook}" hook`, async () => {
    const result = await handler.run(...args);
    checkResult(handler.hook, chained ? result || chained : result);
    return result;
  });
}

/** Throws unless a hook's result is usable, so that the error names the hook rather than a later step. */
function checkResult(hook: HookName, result: unknown): void {
  if (result === undefined || result === false) return;
  const [issue] = v.safeParse(RESULT_SCHEMAS[hook], result, { abortEarly: true }).issues ?? [];
  if (!issue) return;
  // The message does not quote the value, which may be a secret.
  const path = v.getDotPath(issue);
  throw new Error(`its result is invalid${path ? ` at ${path}` : ''}, expected ${issue.expected}`);
}
