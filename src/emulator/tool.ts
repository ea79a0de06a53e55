import { type ChildEnd, type ChildOptions, ranOutOfSpace, startChild } from '../system/child.js';
import { diskFull, Failure } from '../system/errors.js';
import { within } from '../system/time.js';

export interface ToolOptions extends ChildOptions {
  minutes: number;
}

/** Runs one of the programs that fetch and build the emulator. Its exit code is the caller's to judge. */
export async function runTool(program: string, args: string[], options: ToolOptions): Promise<ChildEnd> {
  const child = startChild(program, args, options);
  const tooSlow = (): Failure =>
    new Failure(
      `${program} did not finish in ${options.minutes} min and was stopped. Run "dotscr setup" again.`,
    );
  const end = await within(options.minutes * 60_000, child.ended, tooSlow).finally(() => child.kill());
  options.signal.throwIfAborted();
  if (!end.ok && ranOutOfSpace(end)) throw diskFull(`${options.cwd}`, 'Free 200 MB and run "dotscr setup"');
  return end;
}
