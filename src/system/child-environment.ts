const INHERITED = ['PATH', 'HOME', 'TMPDIR', 'LD_LIBRARY_PATH'];

/**
 * The whole environment of a child process (use it with `extendEnv: false`). It is an allow-list, so that
 * no secret reaches a child, and the host's language and time zone change nothing.
 */
export function childEnvironment(extra: Record<string, string> = {}): Record<string, string> {
  const environment: Record<string, string> = { PATH: '/usr/bin:/bin', LC_ALL: 'C', TZ: 'UTC' };
  for (const name of INHERITED) {
    const value = process.env[name];
    if (value) environment[name] = value;
  }
  return { ...environment, ...extra };
}
