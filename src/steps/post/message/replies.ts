import { join } from 'node:path';
import * as v from 'valibot';
import type { Incoming } from '../../../plugins/destinations/destination.js';
import { Fault } from '../../../plugins/destinations/fault.js';
import { Failure, messageOf } from '../../../system/errors.js';
import { sameName } from '../../../system/names.js';
import { readVersioned, writeVersioned } from '../../../system/versioned-file.js';
import { isBegun } from '../../archive/run-record.js';
import type { PostJob } from '../job.js';

const account = v.object({ id: v.string(), handle: v.string() });
const format = v.object({ version: v.literal(1), accounts: v.array(account) });

const POLITE = '(?:(?:please|pls|plz|just|now|ok|okay|hey|no|bot|(?:can|could|will|would) you) )*';
/** "Stop" counts only at the start of a sentence or after "please", since "I cannot stop watching" is no opt-out. */
const STOP = new RegExp(
  `^${POLITE}(?:stop|unsubscribe|opt ?(?:me )?out|leave me alone)\\b|\\bplease stop\\b`,
);
const START = new RegExp(`^${POLITE}start(?: again)?(?: please)?$`);

/** The accounts at one destination that have said "stop". Only the daemon writes them. */
export class OptOuts {
  private readonly file: string;

  constructor(dataFolder: string, destination: string) {
    this.file = join(dataFolder, 'state', 'opt-outs', `${destination}.json`);
  }

  hasHandle(handle: string): boolean {
    return this.read().some((each) => sameName(each.handle, handle));
  }

  /** Records a "stop" or a "start" in a message, and returns whether its author is now opted out of replies. */
  async updateOptOut({ author: { id, handle }, text }: Pick<Incoming, 'author' | 'text'>): Promise<boolean> {
    const accounts = this.read();
    const known = accounts.find((each) => each.id === id);
    const sentences = sentencesOf(text);
    const optedOut = known
      ? !START.test(sentences.join(' '))
      : sentences.some((sentence) => STOP.test(sentence));
    // A queued reply stores only its recipient's handle, so a changed handle is saved too.
    if (known?.handle !== (optedOut ? handle : undefined)) {
      const others = accounts.filter((each) => each !== known);
      const content = { version: 1, accounts: optedOut ? [...others, { id, handle }] : others };
      await writeVersioned(this.file, content, 'private');
    }
    return optedOut;
  }

  /** Throws if the file is damaged, which keeps replies queued. Ignoring it could answer someone who has opted out. */
  private read(): v.InferOutput<typeof account>[] {
    try {
      return readVersioned(this.file, format)?.accounts ?? [];
    } catch (error) {
      throw new Failure(`cannot read who has said "stop" in ${this.file} (${messageOf(error)}). Fix it`);
    }
  }
}

/** Splits a text into lower-case sentences that have only words and single spaces. */
function sentencesOf(text: string): string[] {
  return text
    .toLowerCase()
    .replace(/@\S+/g, ' ')
    .split(/[.,;:!?\n]/)
    .flatMap((sentence) => sentence.match(/[\p{L}\d]+/gu)?.join(' ') ?? []);
}

/** The recipient of a reply has opted out. The reply is dropped, and the owner has nothing to fix. */
export class OptedOut extends Failure {}

/** Throws unless the message that a run answers may be answered. */
export function checkReplyAllowed({ archive, config, run, delivery, destination }: PostJob): void {
  const { replyTo } = run.record;
  if (!replyTo) return;
  if (destination.publicOnly && (replyTo.visibility === 'private' || replyTo.visibility === 'direct')) {
    throw new Fault('refused', 'it answers a private message, and every post there is public');
  }
  if (new OptOuts(config.paths.data, destination.name).hasHandle(replyTo.author)) {
    throw new OptedOut('the account that it answers has said "stop"');
  }
  if (!destination.oneReply || isBegun(delivery)) return;
  const earlier = archive.answering(replyTo).find(({ record }) => record.posts.some(isBegun));
  if (earlier)
    throw new Fault('refused', `a bot may answer a message there only once, and run ${earlier.id} did`);
}
