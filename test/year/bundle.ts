import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { checkout, scratch } from '../support/sandbox.js';

const here = (file) => join(checkout, 'test/year', file);

/** All that is not the real thing, by the end of the path that is imported. */
const REPLACED = [
  [/^node:fs(\/promises)?$/, 'disk.ts'],
  [/\/time\.js$/, 'machine.ts'],
  [
    /^node:async_hooks$|\/(pipeline|pick|replay|encode|dosbox|image|built-in-networks|lock|package-root)\.js$/,
    'substitutes.ts',
  ],
];

/** Loads world.ts with dotscr in one file. Through the test runner's own mocks it would be several times slower. */
export async function loadWorld() {
  const outfile = join(scratch(), 'world.cjs');
  const setup = ({ onResolve }) => {
    for (const [filter, file] of REPLACED) {
      // A substitute may import the module that it replaces.
      onResolve({ filter }, ({ importer }) => (importer === here(file) ? undefined : { path: here(file) }));
    }
  };
  await build({
    entryPoints: [here('world.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    define: { 'performance.now': 'globalThis.simulatedNow' },
    plugins: [{ name: 'simulation', setup }],
    logLevel: 'error',
  });
  return createRequire(import.meta.url)(outfile);
}
