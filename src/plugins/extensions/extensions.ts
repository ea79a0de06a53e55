import type { Config } from '../../config/config.js';
import { type Context, WarningThrottle } from '../../system/context.js';
import { messageOf, redact } from '../../system/errors.js';
import type { WorkQueue } from '../../system/work-queue.js';
import type { Destination, ReplyTo } from '../destinations/destination.js';
import { HookDriver, type LoadedExtension } from './driver.js';
import type { ModuleInfo, Notice, RunRequest, RunResult, Subcommand } from './extension.js';
import { ExtensionFailure } from './guard.js';
import type { Store } from './store.js';

/** What the application lets extensions do. */
export interface Services {
  print(text: string, json: unknown): void;
  stop(message: string): void;
  run(request: RunRequest): Promise<RunResult>;
  postText(post: { text: string; replyTo?: ReplyTo; key?: string }): Promise<void>;
  modules(): Promise<ModuleInfo[]>;
}

/** The loaded extensions, and all that they have added. With none loaded, every call does nothing. */
export class Extensions {
  readonly hooks = new HookDriver((error, hook) => this.report(error, hook !== 'error'));
  readonly destinations: Destination[] = [];
  readonly commands = new Map<string, Omit<Subcommand, 'name'> & { extension: string }>();
  readonly notifiers: { owner: LoadedExtension; notify(notice: Notice): unknown }[] = [];
  readonly stores: Store[] = [];
  /** How many runs have started. Per-run state is reset when it changes. */
  runs = 0;
  /** No timer fires once this is set. */
  closed = false;
  /** See `startPreview`. */
  previewing = false;
  private readonly reports = new WarningThrottle();

  constructor(
    readonly config: Config,
    readonly context: Context,
    readonly queue: WorkQueue,
    readonly services: Services,
  ) {}

  /** Tells the `error` hooks and the notifiers of a failure that has been, or will be, logged. */
  async failed(message: string): Promise<void> {
    await this.hooks.emit('error', { message: redact(message, this.config.secrets) });
    await this.notify('failed', message);
  }

  async notify(kind: Notice['kind'], text: string): Promise<void> {
    const message = redact(text, this.config.secrets);
    for (const { owner, notify } of this.notifiersFor(kind)) {
      await owner
        .call('its notifier', () => notify({ kind, message }))
        .catch((error) => this.report(error, false));
    }
  }

  /** Those that `[notify]` selects for a class of event. */
  notifiersFor(kind: Notice['kind']): Extensions['notifiers'] {
    const chosen = this.config.notify[kind];
    return this.notifiers.filter(({ owner }) => chosen.includes('all') || chosen.includes(owner.name));
  }

  /** Logs an extension's failure that stops nothing. `forward` is false where calling the hooks and notifiers could loop. */
  async report(error: unknown, forward = true): Promise<void> {
    const { log, now } = this.context;
    // A timer may fail every second for months.
    if (!this.reports.shouldWarn(messageOf(error), now())) return log.debug(messageOf(error));
    log.warn(messageOf(error));
    if (forward) await this.failed(messageOf(error));
  }

  /** If the error came from an extension's hook, suspends its hooks that shape a clip until `hooks.resume`. */
  async suspendFailedExtension(error: unknown): Promise<boolean> {
    if (!(error instanceof ExtensionFailure)) return false;
    if (!this.hooks.suspend(['candidates', 'files', 'video'], error.extension)) return false;
    await this.report(`${error.message} The run goes on without it.`);
    return true;
  }

  /** From now on hooks are called only to see their results, so what they store or post is discarded. */
  startPreview(): void {
    this.previewing = true;
    for (const store of this.stores) store.readOnly = true;
  }

  /** Ends the timers and lets queued work finish. */
  async close(): Promise<void> {
    this.closed = true;
    await this.queue.idle();
    for (const store of this.stores) await store.save().catch((error) => this.report(error, false));
  }
}
