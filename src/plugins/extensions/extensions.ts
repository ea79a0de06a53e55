import type { Config } from '../../config/config.js';
import type { Context } from '../../system/context.js';
import { messageOf } from '../../system/errors.js';
import type { Destination } from '../destinations/destination.js';
import { HookDriver, type Owner } from './driver.js';
import type { Notice, Subcommand } from './extension.js';
import { Turns } from '../../system/work-queue.js';

/** What the running process offers to extensions besides the steps' context. */
export interface Surroundings {
  context: Context;
  print(text: string, json: unknown): void;
  hide(secrets: string[]): void;
  /** The text with every secret blanked. */
  blank(text: string): string;
  stop(message: string): void;
}

/** The loaded extensions, and all that they have added. With none loaded, every call does nothing. */
export class Host {
  readonly hooks = new HookDriver((error, hook) => this.report(error, hook !== 'error'));
  readonly turns = new Turns();
  readonly destinations: Destination[] = [];
  readonly commands: (Subcommand & { owner: Owner })[] = [];
  readonly notifiers: { owner: Owner; notify(notice: Notice): unknown }[] = [];
  /** Each cancels a timer. */
  readonly timers = new Set<() => void>();
  /** Each saves a store. */
  readonly stores: (() => Promise<void>)[] = [];
  /** How many runs have begun, by which per-run state knows that it is stale. */
  runs = 0;
  closed = false;

  constructor(
    /** It gains the accounts once the extensions, which may supply their secrets, are loaded. */
    public config: Config,
    readonly surroundings: Surroundings,
  ) {}

  get context(): Context {
    return this.surroundings.context;
  }

  /** Tells the `error` hooks and the notifiers of trouble that has been, or will be, logged. */
  async failed(message: string): Promise<void> {
    await this.hooks.tell('error', { message: this.surroundings.blank(message) });
    await this.notify('failed', message);
  }

  async notify(kind: Notice['kind'], text: string): Promise<void> {
    const message = this.surroundings.blank(text);
    for (const { owner, notify } of this.notifiersFor(kind)) {
      await owner
        .call('its notifier', () => notify({ kind, message }))
        .catch((error) => this.report(error, false));
    }
  }

  /** Those that `[notify]` selects for a class of event. */
  notifiersFor(kind: Notice['kind']): Host['notifiers'] {
    const chosen = this.config.notify[kind];
    return this.notifiers.filter(({ owner }) => chosen.includes('all') || chosen.includes(owner.name));
  }

  /** Logs an extension's failure that stops nothing. `spread` is false where telling of it could loop. */
  async report(error: unknown, spread = true): Promise<void> {
    this.context.log.warn(messageOf(error));
    if (spread) await this.failed(messageOf(error));
  }

  /** Ends the timers and lets queued work finish. */
  async windDown(): Promise<void> {
    this.closed = true;
    for (const cancel of this.timers) cancel();
    await this.turns.idle();
    for (const save of this.stores) await save().catch((error) => this.report(error, false));
  }
}
