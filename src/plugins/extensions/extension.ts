import type { Description, Recipe } from '../../recipe.js';
import type { Logger } from '../../system/context.js';
import type { Destination, PostSummary, ReplyTo } from '../destinations/destination.js';
import type { Setting } from '../units/settings.js';
import type { HookName, Hooks, Mode } from './hooks.js';

export type KeyKind = 'text' | 'number' | 'yes-no' | 'url';

export interface ExtensionDefinition {
  /** Names its `[ext.NAME]` section, its store and its folder: lower-case letters, digits and hyphens. */
  name: string;
  /** The only mode in which it works. In the other mode it is skipped, or is an error if `--ext` names it. */
  needs?: Mode;
  /** The keys of its section, and their types. If given, an unknown key or an invalid value is an error at load. */
  keys?: Readonly<Record<string, KeyKind>>;
  /** The keys of its section that must never be shown. */
  secrets?: readonly string[];
  /** Called once, when the file is loaded. */
  setup(bot: Bot): unknown;
}

/** Gives an extension its types. An extension's file has the result as its default export. */
export function defineExtension(definition: ExtensionDefinition): ExtensionDefinition {
  return definition;
}

export interface Notice {
  kind: 'posted' | 'rejected' | 'failed' | 'mention' | 'upcoming';
  /** A readable message. It contains no secrets, and no text that a stranger wrote. */
  message: string;
}

export interface Subcommand {
  name: string;
  summary: string;
  /** Gets the arguments after the command's name, without the flags that every command takes. */
  run(args: string[]): unknown;
}

export interface ModuleInfo {
  unit: string;
  fullname: string;
  module: string;
  settings: readonly Setting[];
}

type RunChoices = Pick<Recipe, 'unit' | 'module' | 'settings' | 'seed'>;

/** What to record. Whatever is left out is picked. */
export interface RunRequest extends Partial<RunChoices> {
  /** Seconds. */
  duration?: number;
  /** False archives the clip without queueing it. */
  post?: boolean;
  /** Posts the clip as an answer to this message, and nowhere else. */
  replyTo?: ReplyTo;
  /**
   * An idempotency key. If the archive already has a run with this key, that run is finished and no new one is
   * made.
   */
  key?: string;
}

/** What `run --json` prints. */
export interface RunResult extends RunChoices, Pick<Description, 'caption' | 'followup'> {
  id: string;
  image: Recipe['image'];
  /** The path of the archived MP4. */
  video: string;
  posts: PostSummary[];
}

/** What an extension is given. */
export interface Bot {
  /** Its own `[ext.NAME]` section, with the keys in lower case. */
  readonly settings: Readonly<Record<string, string | undefined>>;
  /** dotscr's own sections, by name, without their secrets. */
  readonly config: Readonly<Record<string, Readonly<Record<string, unknown>> | undefined>>;
  /** Its own folder, which is created on first use. */
  readonly dataDir: string;
  readonly log: Logger;
  /** Aborted when dotscr stops. */
  readonly signal: AbortSignal;
  /** Prints a result on standard output: `json` under `--json`, else `text`. */
  print(text: string, json?: unknown): void;

  /** Its own JSON object, kept between runs. Changes are saved after each hook, timer and subcommand. */
  store<T extends object>(initial: T): T;
  /** Saves the store now, as before a step that cannot be undone. */
  save(): Promise<void>;
  /** State that starts afresh with each run. */
  perRun<T>(create: () => T): () => T;

  on<K extends HookName>(hook: K, handler: Hooks[K]): void;
  disable(hook: HookName): void;
  enable(hook: HookName): void;
  /** Timers never overlap themselves, and end when dotscr does. Each returns a function that cancels it. */
  after(seconds: number, work: () => unknown): () => void;
  every(seconds: number, work: () => unknown): () => void;

  addCommand(command: Subcommand): void;
  addDestination(destination: Destination): void;
  /** Adds a function that gets the kinds of notice for which `[notify]` names this extension. */
  addNotifier(notify: (notice: Notice) => unknown): void;

  /** The modules that a random pick could choose. */
  modules(): Promise<ModuleInfo[]>;
  /** Records and posts a clip, once the run that is under way has ended. */
  run(request?: RunRequest): Promise<RunResult>;
  /** Posts a text everywhere, through the outbox. A `key` that was used before posts nothing new. */
  post(text: string, options?: { key?: string }): Promise<void>;
  reply(to: ReplyTo, text: string, options?: { key?: string }): Promise<void>;
  /** Ends dotscr cleanly, with this message in the log. */
  stop(message: string): void;
}
