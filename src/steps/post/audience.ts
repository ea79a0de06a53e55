import { Fault } from '../../plugins/destinations/fault.js';
import { Failure } from '../../system/errors.js';
import { isBegun } from '../archive/record.js';
import type { Job } from './job.js';
import { OptOuts } from './opt-outs.js';

/** A reply to someone who wants none. It is dropped, and the owner has nothing to mend. */
export class Unwanted extends Failure {}

/** Throws unless the message that a run answers may be answered. */
export function checkAudience({ outbox, run, delivery, destination }: Job): void {
  const { replyTo } = run.record;
  if (!replyTo) return;
  if (destination.publicOnly && (replyTo.visibility === 'private' || replyTo.visibility === 'direct')) {
    throw new Fault('refused', 'it answers a private message, and every post there is public');
  }
  if (new OptOuts(outbox.config.paths.data, destination.name).hasHandle(replyTo.author)) {
    throw new Unwanted('the account that it answers has said "stop"');
  }
  if (!destination.oneReply || isBegun(delivery)) return;
  const rival = outbox.archive.answering(replyTo).find(({ record }) => record.posts.some(isBegun));
  if (rival)
    throw new Fault('refused', `a bot may answer a message there only once, and run ${rival.id} did`);
}
