import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { App } from '../../pipeline/app.js';
import type { Destination, Incoming } from '../../plugins/destinations/destination.js';
import { Fault } from '../../plugins/destinations/fault.js';
import { readInbox } from '../../steps/post/probe.js';
import { messageOf } from '../../system/errors.js';
import { type Bookmark, readBookmark, writeBookmark } from './bookmark.js';

const IDS_KEPT = 500;
const LONGEST_PAUSE_MS = 24 * 60 * 60 * 1000;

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
  private failing = false;
  private notBefore = 0;

  constructor(
    private readonly destination: Destination,
    private readonly app: App,
  ) {
    this.file = join(app.config.paths.data, 'state', 'bookmarks', `${destination.name}.json`);
  }

  /** Never throws. A trouble is reported once, until a poll has succeeded. */
  async poll(): Promise<void> {
    const { log, signal, now } = this.app.context;
    if (!wantsMentions(this.app) || now().getTime() < this.notBefore) return;
    try {
      await this.readOn();
      this.failing = false;
    } catch (error) {
      if (signal.aborted) return;
      const retryAt = error instanceof Fault ? (error.retryAt?.getTime() ?? 0) : 0;
      this.notBefore = Math.min(retryAt, now().getTime() + LONGEST_PAUSE_MS);
      const message = `Cannot read the mentions on ${this.destination.name}: ${messageOf(error)}`;
      log[this.failing ? 'debug' : 'warn'](message);
      if (!this.failing) await this.app.extensions.failed(message);
      this.failing = true;
    }
  }

  private async readOn(): Promise<void> {
    const { config, context } = this.app;
    const saved = readBookmark(this.file, context.log);
    const inbox = await readInbox(this.destination, saved?.position, config, context);
    const next: Bookmark = { position: inbox.bookmark, handled: saved?.handled ?? [] };
    for (const message of saved ? inbox.messages : []) {
      if (message.own || next.handled.includes(message.id)) continue;
      context.signal.throwIfAborted();
      await this.handOver(message);
      next.handled = [...next.handled, message.id].slice(-IDS_KEPT);
      await writeBookmark(this.file, { ...next, position: saved?.position ?? null });
    }
    if (!isDeepStrictEqual(next, saved)) await writeBookmark(this.file, next);
    if (!saved) context.log.info(`Reading the mentions on ${this.destination.name} from now on.`);
  }

  private async handOver({ id, ref, author, text, kind, visibility }: Incoming): Promise<void> {
    const { hooks } = this.app.extensions;
    const { context } = this.app;
    const destination = this.destination.name;
    const replyTo = { destination, message: ref, author: author.handle, visibility };
    const mention = { destination, id, author, text, kind, visibility, replyTo };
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
