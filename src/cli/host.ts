import type { Environment } from '../config/folders.js';

type Output = NodeJS.WritableStream & { isTTY?: boolean };

/** What the command line uses of its process. Tests pass their own, so that they need not start a process. */
export interface Host {
  /** Where the configuration's variables are read from. */
  environment: Environment;
  stdout: Output;
  stderr: Output;
  now(): Date;
  /** Aborted when the command is asked to end. */
  signal: AbortSignal;
}
