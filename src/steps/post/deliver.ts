import type { Limits, Sent } from '../../plugins/destinations/destination.js';
import { Fault } from '../../plugins/destinations/fault.js';
import { Failure, messageOf } from '../../system/errors.js';
import { isClip } from '../archive/archive.js';
import type { Part, Thread } from '../archive/record.js';
import { checkAudience } from './audience.js';
import { invoke, storable } from './call.js';
import { composeThread, draftPost, fitting } from './compose.js';
import { toldApart } from './duplicate.js';
import type { Job } from './job.js';
import { fetchLimits } from './limits.js';
import { type Sending, sendPart } from './send-part.js';
import { clipOf, prepareClip } from './upload.js';

/** Asks the server the first time that it is called, since a retry often does without. */
type LimitsOf = () => Promise<Limits>;

/** Sends whatever is unsent of a run's thread, saving after each message. The last save is the caller's. */
export async function deliver(job: Job): Promise<void> {
  const { delivery, destination } = job;
  checkAudience(job);
  await invoke('logging in', job, (call) => destination.connect?.(call));
  let known: Promise<Limits> | undefined;
  const limits = (): Promise<Limits> => (known ??= fetchLimits(job));
  const thread = (delivery.thread ??= await compose(job, await limits()));
  for (const part of thread.parts.filter(({ sent }) => !sent)) {
    const sent = await sendMending(job, thread, part, limits);
    part.sent = { ref: storable(sent?.ref), url: typeof sent?.url === 'string' ? sent.url : null };
    delete part.attempt;
    delete delivery.upload;
    if (part !== thread.parts.at(-1)) await job.save();
  }
}

async function compose({ run, destination, outbox }: Job, limits: Limits): Promise<Thread> {
  const { hooks, config } = outbox;
  const draft = draftPost(run.record, destination, config.post.caption);
  if (!hooks?.filterPost) return composeThread(draft, destination, limits);
  try {
    const post = await hooks.filterPost(draft);
    if (typeof post?.caption !== 'string') throw new Error('it returned no post');
    return composeThread({ ...post, replyTo: run.record.replyTo }, destination, limits);
  } catch (error) {
    throw new Failure(`the filter before posting failed: ${messageOf(error)}`);
  }
}

/** Mends the two refusals that are ours to mend: an upload that is gone, and words that were said before. */
async function sendMending(job: Job, thread: Thread, part: Part, limits: LimitsOf): Promise<Sent> {
  const { run, delivery, destination } = job;
  const sending = sendingOf(job, thread, part, limits);
  for (let renewed = false; ;) {
    try {
      return await sendPart(sending);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      if (error.kind === 'expired' && delivery.upload && !renewed) {
        renewed = true;
        delete delivery.upload;
        continue;
      }
      // While an earlier try is in doubt, the duplicate may be that try.
      if (error.kind !== 'duplicate' || part.attempt) throw error;
      const fits = fitting({ ...thread, replyTo: run.record.replyTo }, destination, await limits());
      const text = toldApart(part.text, run.record, fits);
      if (text === undefined) throw error;
      part.text = text;
    }
  }
}

function sendingOf(job: Job, thread: Thread, part: Part, limits: LimitsOf): Sending {
  const { run, delivery, rules } = job;
  const { parts, sensitive, warning } = thread;
  const previous = parts[parts.indexOf(part) - 1];
  const withClip = !previous && isClip(run) ? { ...job, run } : undefined;
  return {
    ...job,
    part,
    prepare: async () => withClip && prepareClip(withClip, thread, limits),
    content: () => ({
      text: part.text,
      language: rules.language,
      sensitive,
      warning,
      replyTo: run.record.replyTo,
      clip: withClip && clipOf(withClip, thread),
      media: withClip && delivery.upload?.media,
      thread: previous && { root: parts[0]?.sent?.ref ?? null, parent: previous.sent?.ref ?? null },
    }),
  };
}
