import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { App } from '../../pipeline/app.js';
import type { Destination, Incoming } from '../../plugins/destinations/destination.js';
import { Fault } from '../../plugins/destinations/fault.js';
import { OptOuts } from '../../steps/post/opt-outs.js';
import { readInbox } from '../../steps/post/probe.js';
import { messageOf } from '../../system/errors.js';
import { Weekly } from '../../system/weekly.js';
import { type Bookmark, readBookmark, writeBookmark } from './bookmark.js';

const IDS_KEPT = 500;
/** A message whose handling was begun this often and never finished may be what ends the daemon. */
const MOST_TRIES = 3;

/** The destinations that have an inbox. X bills for each post that is read, so it has a switch. */
export function listenedTo(destinations: Destination[], app: App): Destination[] {
  const skipX = !app.config.daemon.x_mentions;
  if (skipX && app.config.x && wantsMentions(app))
    app.context.log.info('Mentions on X are not read. "[daemon] x_mentions = yes" switches that on.');
  return destinations.filter(({ name, inbox }) => inbox && !(name === 'x' && skipX));
}

/** Reads one account's mentions, and hands each to the extensions once. */
export class Listener {
  private readonly file: string;
  private readonly optOuts: OptOuts;
  private readonly troubles = new Weekly();
  /** When the server's rate limit ends, by `performance.now()`, which setting the clock does not move. */
  private notBefore = 0;

  constructor(
    private readonly destination: Destination,
    private readonly app: App,
  ) {
    this.file = join(app.config.paths.data, 'state', 'bookmarks', `${destination.name}.json`);
    this.optOuts = new OptOuts(app.config.paths.data, destination.name);
  }

  /** Never throws. A trouble is reported once a week, until a poll has succeeded. */
  async poll(): Promise<void> {
    const { log, signal, now } = this.app.context;
    if (!wantsMentions(this.app) || performance.now() < this.notBefore) return;
    try {
      await this.readOn();
      this.troubles.clear();
    } catch (error) {
      if (signal.aborted) return;
      const retryAt = error instanceof Fault ? error.retryAt : undefined;
      if (retryAt) this.notBefore = performance.now() + retryAt.getTime() - now().getTime();
      const until = retryAt ? `. It wants no request before ${retryAt.toISOString()}.` : '';
      const message = `Cannot read the mentions on ${this.destination.name}: ${messageOf(error)}${until}`;
      if (!this.troubles.isNews('reading', now())) return log.debug(message);
      log.warn(message);
      await this.app.extensions.failed(message);
    }
  }

  private async readOn(): Promise<void> {
    const { config, context } = this.app;
    const saved = readBookmark(this.file, context.log);
    const inbox = await readInbox(this.destination, saved?.position, config, context);
    const next: Bookmark = { position: inbox.bookmark, handled: saved?.handled ?? [] };
    const position = saved?.position ?? null;
    for (const message of saved ? inbox.messages : []) {
      const { id, own } = message;
      if (own || next.handled.includes(id)) continue;
      context.signal.throwIfAborted();
      const optedOut = await this.optOuts.hear(message);
      const times = (saved?.begun?.id === id ? saved.begun.times : 0) + 1;
      await writeBookmark(this.file, { ...next, position, begun: { id, times } });
      if (times <= MOST_TRIES) await this.handOver(message, optedOut);
      else
        context.log.warn(
          `Skipping message ${id} on ${this.destination.name}: dotscr ended ${MOST_TRIES} times while handling it.`,
        );
      next.handled = [...next.handled, id].slice(-IDS_KEPT);
      await writeBookmark(this.file, { ...next, position });
    }
    if (!isDeepStrictEqual(next, saved)) await writeBookmark(this.file, next);
    if (!saved) context.log.info(`Reading the mentions on ${this.destination.name} from now on.`);
  }

  private async handOver(
    { id, ref, author, text, kind, visibility }: Incoming,
    optedOut: boolean,
  ): Promise<void> {
    const { hooks } = this.app.extensions;
    const { context } = this.app;
    const destination = this.destination.name;
    const replyTo = { destination, message: ref, author: author.handle, visibility };
    const mention = { destination, id, author, text, kind, visibility, optedOut, replyTo };
    const chosen = (await hooks.ask('classify', mention)) ?? kind;
    if (chosen === 'ignore') return;
    const news = `A ${kind === 'direct' ? 'direct message' : 'mention'} has come in on ${destination}.`;
    await this.app.extensions.notify('mention', news);
    if (!(await hooks.ask('mention', { ...mention, class: chosen })))
      context.log.info(`${news} No extension took it.`);
  }
}

function wantsMentions({ extensions }: App): boolean {
  return (
    extensions.hooks.has('mention') ||
    extensions.hooks.has('classify') ||
    extensions.notifiersFor('mention').length > 0
  );
}
