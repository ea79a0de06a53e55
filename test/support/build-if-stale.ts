import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** The tests run the build, so it must not be older than the source. */
export default function buildIfStale({ config: { root } }) {
  const sources = ['src', 'units', 'extensions'].flatMap((folder) =>
    ['.', ...readdirSync(join(root, folder), { recursive: true })].map((name) => join(root, folder, name)),
  );
  // The build writes this file last.
  if (Math.max(...sources.map(changedAt)) > changedAt(join(root, 'dist/units.js')))
    execFileSync('npm', ['run', '--silent', 'build'], { cwd: root, stdio: 'inherit' });
}
