import { configuredDestinations } from '../../../src/steps/post/built-in-networks.js';
import { checkAccount, readInbox } from '../../../src/steps/post/probe.js';
import { webhookStandIn } from '../../stand-ins/webhook.js';
import { postingSandbox } from '../../support/archived.js';
import { testContext } from '../../support/sandbox.js';

export const later = (seconds) => ({ now: () => new Date(Date.now() + seconds * 1000) });
export const texts = (standIn) => standIn.posts().map(({ text }) => text);
/** What a drain logged that cron would mail. */
export const loud = ({ lines }) => lines.filter((line) => /^(warn|error)/.test(line));
export const single = (caption) => ({ description: { caption, followup: null } });

/** A destination such as an extension adds, with `extras` for its further methods. */
export async function withHook(extras) {
  const hook = await webhookStandIn(extras);
  const box = postingSandbox([hook]);
  return { hook, box, drain: (options) => box.drain({ extra: [hook.destination], ...options }) };
}

/** One network's stand-in, and a dotscr that is set up for it. Each helper acts as a new process would. */
export async function scene(start, env) {
  const standIn = await start();
  const box = postingSandbox([standIn], env);
  const destination = async () => (await configuredDestinations(box.config()))[0];
  return {
    standIn,
    box,
    /** How many requests went to routes that end so. */
    count: (end) => standIn.server.requests.filter(({ route }) => route.endsWith(end)).length,
    check: async () => checkAccount(await destination(), { config: box.config(), context: testContext() }),
    read: async (bookmark) =>
      readInbox(await destination(), { config: box.config(), context: testContext() }, bookmark),
    /** Queues a clip and drains. Returns its delivery. */
    async outcome(overrides, options) {
      const { id } = await box.queue(overrides);
      await box.drain({ fresh: [id], ...options });
      return box.archive.find(id).record.posts[0];
    },
  };
}
