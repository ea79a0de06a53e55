import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import type { App } from '../../pipeline/app.js';
import type { Destination, Incoming } from '../../plugins/destinations/destination.js';
import { Fault } from '../../plugins/destinations/fault.js';
import { OptOuts } from '../../steps/post/message/replies.js';
import { accountIdOf, readInbox } from '../../steps/post/probe.js';
import { type Logger, WarningThrottle } from '../../system/context.js';
import { messageOf } from '../../system/errors.js';
import { readVersioned, writeVersioned } from '../../system/versioned-file.js';

const IDS_KEPT = 500;
/** A message is skipped after this many unfinished attempts, since it may be what makes the daemon crash. */
const MAX_TRIES = 3;

/** How far the daemon has read one account's mentions. */
const bookmark = v.object({
  version: v.literal(1),
  /** The id of the account whose mentions these are. Bookmarks from 0.3 and earlier lack it. */
  account: v.optional(v.string()),
  /** The destination's cursor, which is opaque to the daemon. */
  position: v.any(),
  /** The ids of the latest messages that were handled. Some may be newer than `position`. */
  handled: v.array(v.string()),
  /** The message that is being handled, and the number of attempts so far. */
  begun: v.optional(v.object({ id: v.string(), times: v.number() })),
});
type Bookmark = v.InferOutput<typeof bookmark>;

/**
 * The destinations that have an inbox. X bills for each post that is read, so it is polled only if the owner opts
 * in.
 */
export function destinationsToPoll(destinations: Destination[], app: App): Destination[] {
  const skipX = !app.config.daemon.x_mentions;
  if (skipX && app.config.x && wantsMentions(app))
    app.context.log.info('Mentions on X are not read. "[daemon] x_mentions = yes" switches that on.');
  return destinations.filter(({ name, inbox }) => inbox && !(name === 'x' && skipX));
}

/** Reads one account's mentions, and hands each to the extensions once. */
export class Listener {
  private readonly file: string;
  private readonly optOuts: OptOuts;
  private readonly errors = new WarningThrottle();
  /**
   * When the server's rate limit ends. It uses `performance.now()`, which is not affected by changes to the clock.
   */
  private notBefore = 0;

  constructor(
    private readonly destination: Destination,
    private readonly app: App,
  ) {
    this.file = bookmarkFile(app.config.paths.data, destination.name);
    this.optOuts = new OptOuts(app.config.paths.data, destination.name);
  }

  /** Never throws. An error is reported once a week, until a poll has succeeded. */
  async poll(): Promise<void> {
    const { log, signal, now } = this.app.context;
    if (!wantsMentions(this.app) || performance.now() < this.notBefore) return;
    try {
      await this.readNewMessages();
      this.errors.clear();
    } catch (error) {
      if (signal.aborted) return;
      const retryAt = error instanceof Fault ? error.retryAt : undefined;
      if (retryAt) this.notBefore = performance.now() + retryAt.getTime() - now().getTime();
      const until = retryAt ? `. The server asks for no request before ${retryAt.toISOString()}.` : '';
      const message = `Cannot read the mentions on ${this.destination.name}: ${messageOf(error)}${until}`;
      if (!this.errors.shouldWarn('reading', now())) return log.debug(message);
      log.warn(message);
      await this.app.extensions.failed(message);
    }
  }

  private async readNewMessages(): Promise<void> {
    const { context } = this.app;
    const { name } = this.destination;
    const account = await accountIdOf(this.destination, this.app);
    const stored = readBookmark(this.file, context.log);
    const saved = (stored?.account ?? account) === account ? stored : undefined;
    const inbox = await readInbox(this.destination, this.app, saved?.position);
    const next: Bookmark = {
      version: 1,
      ...(account && { account }),
      position: inbox.bookmark,
      handled: saved?.handled ?? [],
    };
    const position = saved?.position ?? null;
    for (const message of saved ? inbox.messages : []) {
      const { id, own } = message;
      if (own || next.handled.includes(id)) continue;
      context.signal.throwIfAborted();
      const optedOut = await this.optOuts.updateOptOut(message);
      const times = (saved?.begun?.id === id ? saved.begun.times : 0) + 1;
      await writeVersioned(this.file, { ...next, position, begun: { id, times } });
      if (times <= MAX_TRIES) await this.dispatch(message, optedOut);
      else
        context.log.warn(
          `Skipping message ${id} on ${name}: dotscr stopped ${MAX_TRIES} times while handling it.`,
        );
      next.handled = [...next.handled, id].slice(-IDS_KEPT);
      await writeVersioned(this.file, { ...next, position });
    }
    if (!isDeepStrictEqual(next, saved)) await writeVersioned(this.file, next);
    if (!saved) context.log.info(`Reading the mentions on ${name} from now on.`);
  }

  private async dispatch(message: Incoming, optedOut: boolean): Promise<void> {
    const { id, ref, author, text, kind, visibility } = message;
    const { context, extensions } = this.app;
    const destination = this.destination.name;
    const replyTo = { destination, message: ref, author: author.handle, visibility };
    const mention = { destination, id, author, text, kind, visibility, optedOut, replyTo };
    const chosen = (await extensions.hooks.firstResult('classify', mention)) ?? kind;
    if (chosen === 'ignore') return;
    const notice = `A ${kind === 'direct' ? 'direct message' : 'mention'} has come in on ${destination}.`;
    await extensions.notify('mention', notice);
    if (!(await extensions.hooks.firstResult('mention', { ...mention, class: chosen })))
      context.log.info(`${notice} No extension took it.`);
  }
}

export function bookmarkFile(dataFolder: string, destination: string): string {
  return join(dataFolder, 'state', 'bookmarks', `${destination}.json`);
}

export function wantsMentions({ extensions }: App): boolean {
  const { hooks } = extensions;
  return hooks.has('mention') || hooks.has('classify') || extensions.notifiersFor('mention').length > 0;
}

/**
 * A damaged bookmark is treated as missing, since it is better to miss some mentions than to answer old ones again.
 */
function readBookmark(file: string, log: Logger): Bookmark | undefined {
  try {
    return readVersioned(file, bookmark);
  } catch (error) {
    log.warn(`Cannot read ${file} (${messageOf(error)}). Mentions are read from now on.`);
    return undefined;
  }
}
