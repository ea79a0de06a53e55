import { UsageError } from '../../system/errors.js';
import { findByName } from '../../system/names.js';
import {
  type AskingHooks,
  type ChainedHooks,
  HOOK_KINDS,
  type HookName,
  type ObservingHooks,
} from './hooks.js';
import { checkResult } from './results.js';

/** The driver's view of an extension. */
export interface LoadedExtension {
  name: string;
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
  private readonly handlers = new Map<LoadedExtension, Handler[]>();
  private readonly suspended = new Set<Handler>();

  constructor(private readonly report: (error: unknown, hook: HookName) => Promise<void>) {}

  /** Fixes an extension's place in the order, even if it adds its hooks later. */
  register(owner: LoadedExtension): void {
    this.handlers.set(owner, []);
  }

  add(owner: LoadedExtension, name: string, run: Handler['run']): void {
    const hook = hookNamed(name);
    const existing = this.all(hook).find((handler) => handler.owner !== owner)?.owner.name;
    if (HOOK_KINDS[hook] === 'exclusive' && existing !== undefined) {
      throw new UsageError(
        `only one extension may have the "${hook}" hook, and "${existing}" has it already`,
      );
    }
    this.handlers.get(owner)?.push({ owner, hook, run });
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

  async tell<K extends keyof ObservingHooks>(hook: K, event: ObservingHooks[K]): Promise<void> {
    for (const handler of this.all(hook)) {
      await invoke(handler, structuredClone(event)).catch((error) => this.report(error, hook));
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
      value = ((await invoke(handler, value, structuredClone(about))) as typeof value | undefined) || value;
      seen?.(value, handler.owner.name);
    }
    return value;
  }

  /** The first answer, if any. A consuming hook that fails has not answered; an exclusive one throws. */
  async ask<K extends keyof AskingHooks>(
    hook: K,
    about: AskingHooks[K]['about'],
  ): Promise<AskingHooks[K]['answer'] | undefined> {
    for (const handler of this.all(hook)) {
      const answer = await invoke(handler, structuredClone(about)).catch(async (error) => {
        if (HOOK_KINDS[hook] === 'exclusive') throw error;
        await this.report(error, hook);
      });
      if (answer) return answer as AskingHooks[K]['answer'];
    }
    return undefined;
  }

  private all(hook: HookName): Handler[] {
    return [...this.handlers.values()]
      .flat()
      .filter((handler) => handler.hook === hook && !this.suspended.has(handler));
  }
}

export function hookNamed(name: string): HookName {
  return findByName(Object.keys(HOOK_KINDS) as HookName[], (hook) => hook, name, 'hook');
}

function isEnabled({ owner, hook }: Handler): boolean {
  return !owner.disabled.has(hook);
}

async function invoke(handler: Handler, ...args: unknown[]): Promise<unknown> {
  if (!isEnabled(handler)) return undefined;
  return handler.owner.call(`its "${handler.hook}" hook`, async () => {
    const result = await handler.run(...args);
    // A chained hook may also change the value in place.
    checkResult(handler.hook, HOOK_KINDS[handler.hook] === 'chained' ? result || args[0] : result);
    return result;
  });
}
