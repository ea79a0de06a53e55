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
  readonly notifiers: { extension: LoadedExtension; notify(notice: Notice): unknown }[] = [];
  readonly stores: Store[] = [];
  /** How many runs have started. Per-run state is reset when it changes. */
  runsStarted = 0;
  /** No timer fires once this is set. */
  closed = false;
  /** True once `startPreview` has been called. */
  previewing = false;
  private readonly reportThrottle = new WarningThrottle();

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
    for (const { extension, notify } of this.notifiersFor(kind)) {
      await extension
        .call('its notifier', () => notify({ kind, message }))
        .catch((error) => this.report(error, false));
    }
  }

  /** The notifiers that `[notify]` selects for this kind of notice. */
  notifiersFor(kind: Notice['kind']): Extensions['notifiers'] {
    const chosen = this.config.notify[kind];
    return this.notifiers.filter(
      ({ extension }) => chosen.includes('all') || chosen.includes(extension.name),
    );
  }

  /**
   * Logs a failure of an extension that dotscr can go on from, and forwards it to the `error` hooks and the
   * notifiers. Pass false for `forward` if one of those may be what failed, which would loop.
   */
  async report(error: unknown, forward = true): Promise<void> {
    const { log, now } = this.context;
    // A timer may fail every second for months, so a repeated message is only rarely logged as a warning.
    if (!this.reportThrottle.shouldWarn(messageOf(error), now())) return log.debug(messageOf(error));
    log.warn(messageOf(error));
    if (forward) await this.failed(messageOf(error));
  }

  /**
   * If the error came from an extension, suspends its `candidates`, `files` and `video` hooks until `hooks.resume`.
   * Returns whether any was suspended, in which case the step is worth trying again.
   */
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
