import { type Bot, defineExtension, type Mention, type RunRequest, TryLater } from 'dotscr';
import { understand } from './requests/understand.js';

const DAY_MS = 24 * 60 * 60 * 1000;
/** A request that was started this often without finishing may be crashing the daemon, so it is dropped. */
const MAX_TRIES = 3;
/** How long to wait while another dotscr is posting. */
const BUSY_SECONDS = 5;

interface State {
  queue: { request: RunRequest; tries: number }[];
  /** The requests taken in the last 24 hours. */
  taken: { key: string; person: string; at: number }[];
}

/** Answers a mention such as "starfield density 200" with that clip. */
export default defineExtension({
  name: 'requests',
  needs: 'daemon',
  keys: { per_person: 'number', per_day: 'number', queue: 'number', duration: 'number', block: 'text' },
  setup(bot) {
    const state = bot.store<State>({ queue: [], taken: [] });
    const duration = Number(bot.settings.duration ?? 30);

    let serving = false;
    const serveIn = (seconds: number): void => {
      if (serving || state.queue.length === 0) return;
      serving = true;
      bot.after(seconds, async () => {
        let served = false;
        try {
          served = await serveNext(state, bot);
        } finally {
          serving = false;
          serveIn(served ? 0 : BUSY_SECONDS);
        }
      });
    };

    bot.on('mention', async (mention) => {
      if (mention.optedOut || mention.author.bot || isBlocked(mention, bot.settings.block ?? ''))
        return false;
      const wanted = understand(mention.text, await bot.modules());
      if (!wanted) return false;
      const key = `${mention.destination}:${mention.id}`;
      const person = `${mention.destination}:${mention.author.id}`;
      state.taken = state.taken.filter(({ at }) => Math.abs(Date.now() - at) < DAY_MS);
      if (state.taken.some((earlier) => earlier.key === key)) return true;
      const limit = limitReached(state, person, bot.settings);
      if (limit) {
        bot.log.info(`a request on ${mention.destination} is past the limit "${limit}"`);
        return true;
      }
      state.taken.push({ key, person, at: Date.now() });
      // With the same key, a retry resumes the earlier run, so the reply is posted only once.
      state.queue.push({ request: { ...wanted, duration, replyTo: mention.replyTo, key }, tries: 0 });
      serveIn(1);
      return true;
    });
    bot.on('start', () => serveIn(1));
  },
});

/** Records and posts the oldest request. Returns false if it has to wait. */
async function serveNext({ queue }: State, bot: Bot): Promise<boolean> {
  const [job] = queue;
  if (!job) return true;
  try {
    if (++job.tries > MAX_TRIES) throw new Error(`it was interrupted ${MAX_TRIES} times`);
    await bot.save();
    await bot.run(job.request);
  } catch (error) {
    if (bot.signal.aborted || error instanceof TryLater) {
      job.tries -= 1;
      return false;
    }
    bot.log.warn(
      `gave up a request for ${job.request.module ?? job.request.unit}: ${(error as Error).message}`,
    );
  }
  queue.shift();
  return true;
}

function limitReached({ queue, taken }: State, person: string, limits: Bot['settings']): string | undefined {
  const own = taken.filter((earlier) => earlier.person === person);
  if (own.length >= Number(limits.per_person ?? 3)) return 'per_person';
  if (taken.length >= Number(limits.per_day ?? 20)) return 'per_day';
  if (queue.length >= Number(limits.queue ?? 5)) return 'queue';
  return undefined;
}

/** An entry is a handle, an account's id, or `*` and the end of a handle. */
function isBlocked({ author }: Mention, list: string): boolean {
  const [handle, id] = [author.handle.toLowerCase(), author.id.toLowerCase()];
  return (list.toLowerCase().match(/[^\s,]+/g) ?? []).some((entry) =>
    entry.startsWith('*') ? handle.endsWith(entry.slice(1)) : [handle, id].includes(entry.replace(/^@/, '')),
  );
}
