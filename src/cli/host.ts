import type { Environment } from '../config/folders.js';

type Output = NodeJS.WritableStream & { isTTY?: boolean };

/** What the command line gets from the process that runs it. Tests pass their own, and so need no new process. */
export interface Host {
  /** Where the configuration's variables are read from. */
  environment: Environment;
  stdout: Output;
  stderr: Output;
  now(): Date;
  /** Aborted when the command is asked to end. */
  signal: AbortSignal;
}
