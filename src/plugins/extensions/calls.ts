import type { ReplyTo } from '../destinations/destination.js';
import type { Bot } from './extension.js';
import type { Extensions } from './extensions.js';
import { ExtensionFailure, offTheClock } from './guard.js';

/** The calls by which an extension sets the bot to work. Each waits its turn, off the calling hook's clock. */
export function callsFor(
  extension: string,
  extensions: Extensions,
): Pick<Bot, 'modules' | 'run' | 'post' | 'reply'> {
  const { queue, services } = extensions;
  const queued = <T>(work: () => Promise<T>): Promise<T> => offTheClock(() => queue.run(work));
  const own = (key: string | undefined): string | undefined => key && `${extension}:${key}`;
  const say = async (text: string, key: string | undefined, replyTo?: ReplyTo): Promise<void> => {
    const inside = queue.inside;
    const sent = queued(() => services.postText({ text, replyTo, key: own(key) }));
    if (!inside) return sent;
    // A hook of the work under way cannot wait for the next turn, so its post follows that work.
    sent.catch((error) => extensions.report(new ExtensionFailure({ extension, what: 'a post' }, error)));
  };

  return {
    post: (text, { key } = {}) => say(text, key),
    reply: (to, text, { key } = {}) => say(text, key, to),
    async run({ unit, module, settings, seed, duration, post, replyTo, key } = {}) {
      if (queue.inside) throw new Error('a run cannot start within another; use a timer or "cycleEnd"');
      return queued(() =>
        services.run({ unit, module, settings, seed, duration, post, replyTo, key: own(key) }),
      );
    },
    modules: () => offTheClock(services.modules),
  };
}
