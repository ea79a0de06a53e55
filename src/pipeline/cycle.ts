import { exitCodeOf, messageOf } from '../system/errors.js';
import type { Host } from '../plugins/extensions/extensions.js';
import type { RunOptions } from '../plugins/extensions/run-request.js';
import { type Outcome, run } from './run.js';

/** One round of the bot's life, by cron or by the daemon's schedule: a run, and the news of how it went. */
export async function cycle(options: RunOptions, host: Host): Promise<Outcome> {
  try {
    const outcome = await host.turns.take(() => run(options, host));
    await host.hooks.tell('cycleEnd', { exitCode: outcome.exitCode, run: outcome.result.id });
    return outcome;
  } catch (error) {
    if (host.context.signal.aborted) throw host.context.signal.reason;
    await host.failed(messageOf(error));
    await host.hooks.tell('cycleEnd', { exitCode: exitCodeOf(error), run: null });
    throw error;
  }
}
