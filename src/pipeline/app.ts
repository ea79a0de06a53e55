import type { Config } from '../config/config.js';
import { Extensions } from '../plugins/extensions/extensions.js';
import type { Context } from '../system/context.js';
import { WorkQueue } from '../system/work-queue.js';

/** The running dotscr. Commands, tools and the pipeline get it whole; a step gets only the values that it needs. */
export interface App {
  config: Config;
  context: Context;
  extensions: Extensions;
  /** Runs and drains of the outbox go through it, one at a time. */
  queue: WorkQueue;
  /** Prints a result: `json` under `--json`, else `text` unless `--quiet`. */
  print(text: string, json: unknown): void;
}
