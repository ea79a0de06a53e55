import {
  adviceIfKilled,
  type ChildEnd,
  findProgram,
  outputTail,
  ranOutOfSpace,
  startChild,
} from '../system/child.js';
import { diskFull, Failure, HostFailure } from '../system/errors.js';
import { within } from '../system/time.js';

export const HEADLESS = { SDL_VIDEODRIVER: 'dummy', SDL_AUDIODRIVER: 'dummy' };

/** The emulated machine ended the recording: the fault lies with the saver or the image, not the host. */
export class GuestCrash extends Failure {}

/** DOSBox itself hung or crashed. The saver may or may not be the cause. */
export class EmulatorFailure extends Failure {}

export interface DosboxRun {
  dosbox: string;
  /** The staged folder. */
  dir: string;
  /** Milliseconds of silence after which the emulator counts as hung. */
  timeoutMs: number;
  /** Adds the files that the guest looks for to the stream. Older builds ignore the request. */
  reportLookups?: boolean;
}

/**
 * Runs the emulator and yields its stream. The emulator blocks while the stream is not read, and is killed when the
 * caller leaves the loop. The caller must leave after the last message, since the end of the stream is an error.
 */
export async function* runDosbox(run: DosboxRun, signal: AbortSignal): AsyncGenerator<Buffer, never> {
  const program = findProgram(run.dosbox);
  if (!program)
    throw new HostFailure(`DOSBox was expected at ${run.dosbox} but is not there. Run "dotscr setup".`);
  const args = ['-conf', 'dosbox.conf', '-demostream', '3', ...(run.reportLookups ? ['-demolookups'] : [])];
  const child = startChild(program, args, {
    cwd: run.dir,
    // DOSBox looks in HOME for a key map, and would make its own folder there.
    env: { ...HEADLESS, HOME: run.dir },
    channel: 3,
    signal,
  });
  const hung = (): Failure =>
    new EmulatorFailure(
      `DOSBox hung: it made no progress for ${run.timeoutMs / 1000} s and was stopped. ` +
        'If this unit does so again, leave it out with a weight of 0.',
    );
  try {
    for (;;) {
      const chunk = await within(run.timeoutMs, child.read(), hung);
      signal.throwIfAborted();
      if (!chunk) throw stoppedEarly(await within(run.timeoutMs, child.ended, hung), run.dir);
      yield chunk;
    }
  } finally {
    await child.kill();
  }
}

function stoppedEarly(end: ChildEnd, dir: string): Failure {
  if (ranOutOfSpace(end)) return diskFull(dir, 'Free some space, or point TMPDIR at another disk');
  const advice = adviceIfKilled(end);
  if (advice)
    return new HostFailure(`DOSBox stopped before the recording was complete (${end.how}). ${advice}`);
  const fault = /^Exit to error: (.*)/m.exec(end.output)?.[1];
  const reason = fault ?? `${end.how}; ${outputTail(end, 1)}`;
  return new (fault === undefined ? EmulatorFailure : GuestCrash)(
    `DOSBox stopped before the recording was complete (${reason}). ` +
      'Try again with the same --seed: if it stops again, the unit or the image is at fault.',
  );
}
