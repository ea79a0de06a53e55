import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder that holds `src/` and `units/` in the form that is running: `dist/`, or the checkout in tests. */
export const codeRoot: string = join(dirname(fileURLToPath(import.meta.url)), '..', '..');

const packageRoot = import.meta.url.endsWith('.ts') ? codeRoot : dirname(codeRoot);

/** A path inside the installed package, which is only ever read. */
export function packagePath(...parts: string[]): string {
  return join(packageRoot, ...parts);
}

export function packageInfo(): { version: string; description: string } {
  return JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
}
