import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { checkout } from './sandbox.js';

/** The cheapest real run. */
export const SHORT_RUN = ['run', '--unit', 'SSSTARS', '--seed', '1', '--duration', '1'];

/** Puts an extension into the sandbox's own folder. `setup` is the body of that function, with `bot`. */
export function addExtension(box, name, setup, fields = {}) {
  return box.write(
    `.local/share/dotscr/extensions/${name}.js`,
    `import * as dotscr from 'dotscr';
     export default { name: '${name}', ...${JSON.stringify(fields)}, async setup(bot) { ${setup} } };`,
  );
}

/** The whole files that a page of the manual shows, by the name in their first line. */
export function examplesOf(page) {
  const text = readFileSync(join(checkout, 'docs', page), 'utf8');
  const blocks = text.matchAll(/^```ts\n(\/\/ (\S+)\n.*?)^```/gms);
  return Object.fromEntries([...blocks].map(([, source, name]) => [name, source]));
}

export const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 25 });

/** Starts `dotscr daemon`, which makes no scheduled run unless told to. It is killed when the test ends. */
export function startDaemon(box, args = [], env = {}) {
  const child = box.spawn(['daemon', ...args], {
    DOTSCR_DAEMON_SCHEDULE: 'never',
    DOTSCR_DAEMON_POLL: '0.2',
    ...env,
  });
  const daemon = {
    output: '',
    ended: child,
    says: (words) => eventually(() => expect(daemon.output).toContain(words)),
    stop: (signal = 'SIGTERM') => (child.kill(signal), child),
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (daemon.output += data));
  onTestFinished(() => daemon.stop('SIGKILL').then(() => {}));
  return daemon;
}
