/** The exit codes of the command line. 75 is EX_TEMPFAIL of sysexits.h. */
export const EXIT = { done: 0, failed: 1, usage: 2, tryLater: 75 } as const;

/**
 * An expected failure, shown without a stack trace. Its message names the thing, what was expected, what
 * was found and what to do. Any other error is a bug.
 */
export class Failure extends Error {
  readonly exitCode: number = EXIT.failed;
}

/** Wrong usage or configuration: running the same command again cannot help. */
export class UsageError extends Failure {
  override readonly exitCode: number = EXIT.usage;
}

/** Work is left that a later run will finish. */
export class TryLater extends Failure {
  override readonly exitCode: number = EXIT.tryLater;
}

/** A failure of this machine or of a program on it, which trying another screensaver would not avoid. */
export class HostFailure extends Failure {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function exitCodeOf(error: unknown): number {
  return error instanceof Failure ? error.exitCode : EXIT.failed;
}

/** What to tell the owner: the message of an expected failure, and a stack trace only for a bug. */
export function explain(error: unknown): string {
  // A system error, such as a full disk or a denied permission, is not a bug, and its message names the path.
  if (error instanceof Failure || /^E[A-Z]+$/.test(codeOf(error) ?? '')) return messageOf(error);
  return `This is a bug in dotscr: ${(error as Error | undefined)?.stack ?? error}`;
}

export function diskFull(folder: string, advice = 'Free some space and try again'): Failure {
  return new HostFailure(`The disk that holds ${folder} is full. ${advice}.`);
}

/** Runs a write, and names the folder if its disk is full. */
export function orDiskFull<T>(folder: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT' ? diskFull(folder) : error;
  }
}

/** Redacting a value of a few letters would garble every message and protect nothing. */
const MIN_SECRET_LENGTH = 6;

/** The text with each secret replaced, also where it is URL-encoded or JSON-escaped. */
export function redact(text: string, secrets: readonly string[]): string {
  return secrets
    .filter(({ length }) => length >= MIN_SECRET_LENGTH)
    .flatMap((secret) => [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)])
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, '[secret]'), text);
}
