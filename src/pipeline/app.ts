import type { Config } from '../config/config.js';
import { Extensions } from '../plugins/extensions/extensions.js';
import type { Context } from '../system/context.js';
import { WorkQueue } from '../system/work-queue.js';

/** The running application. Commands, tools and the pipeline get all of it; a step gets only what it needs. */
export interface App {
  config: Config;
  context: Context;
  extensions: Extensions;
  /** Runs and sends of queued posts wait in this queue, so that only one goes on at a time. */
  queue: WorkQueue;
  /** Prints a result: `json` under `--json`, else `text` unless `--quiet`. */
  print(text: string, json: unknown): void;
}
