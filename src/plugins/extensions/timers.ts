import type { LoadedExtension } from './driver.js';
import type { Extensions } from './extensions.js';

/** setTimeout fires at once beyond 2^31 milliseconds. */
const LONGEST_SECONDS = 24 * 24 * 60 * 60;

interface Timer {
  seconds: number;
  repeat: boolean;
  work(): unknown;
}

/** Starts an extension's timer, and returns what cancels it. A repeat is timed from the end of the work. */
export function startTimer(
  { seconds, repeat, work }: Timer,
  owner: LoadedExtension,
  extensions: Extensions,
): () => void {
  if (!(seconds >= 0 && seconds <= LONGEST_SECONDS)) {
    throw new Error(`a timer takes 0 to ${LONGEST_SECONDS} seconds, found ${seconds}`);
  }
  let timeout: NodeJS.Timeout | undefined;
  const cancel = (): void => {
    clearTimeout(timeout);
    extensions.timers.delete(cancel);
  };
  const fire = async (): Promise<void> => {
    await owner
      .call('a timer', work)
      .catch((error) => (extensions.context.signal.aborted ? undefined : extensions.report(error)));
    if (repeat && extensions.timers.has(cancel)) arm();
    else cancel();
  };
  const arm = (): void => {
    timeout = setTimeout(() => extensions.queue.outside(fire), seconds * 1000);
  };
  if (!extensions.closed) {
    extensions.timers.add(cancel);
    arm();
  }
  return cancel;
}
