import type { ReplyTo } from '../destinations/destination.js';
import type { Bot } from './extension.js';
import { ExtensionFailure, offTheClock } from './guard.js';
import type { Host } from './extensions.js';

/** The calls by which an extension sets the bot to work. The steps load only when one is made. */
export function callsFor(extension: string, host: Host): Pick<Bot, 'modules' | 'run' | 'post' | 'reply'> {
  const say = async (text: string, key: string | undefined, replyTo?: ReplyTo): Promise<void> => {
    const inside = host.turns.inside;
    const sent = offTheClock(() =>
      host.turns.take(async () =>
        (await import('../../pipeline/post.js')).postText({ text, replyTo, key: own(key) }, host),
      ),
    );
    if (!inside) return sent;
    // A hook of the work under way cannot wait for the next turn, so its post follows that work.
    sent.catch((error) => host.report(new ExtensionFailure({ extension, what: 'a post' }, error)));
  };
  const own = (key: string | undefined): string | undefined => key && `${extension}:${key}`;

  return {
    post: (text, { key } = {}) => say(text, key),
    reply: (to, text, { key } = {}) => say(text, key, to),
    async run({ unit, module, settings, seed, duration, post, replyTo, key } = {}) {
      if (host.turns.inside) throw new Error('a run cannot start within another; use a timer or "cycleEnd"');
      const request = { unit, module, settings, seed, duration, post, replyTo, key: own(key) };
      return offTheClock(() =>
        host.turns.take(
          async () => (await (await import('../../pipeline/run.js')).run(request, host)).result,
        ),
      );
    },
    modules: () =>
      offTheClock(async () => {
        const { availableEntries, openCatalogue } = await import('../../steps/pick/catalogue.js');
        const { weightOf } = await import('../../steps/pick/weights.js');
        const entries = await availableEntries(
          await openCatalogue(host.config, host.context.log),
          host.context.log,
        );
        return entries
          .filter((entry) => weightOf(entry, host.config) > 0)
          .map(({ unit, module }) => ({
            unit: unit.name,
            fullname: unit.fullname,
            module: module.name,
            settings: module.settings,
          }));
      }),
  };
}
