import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { checkout, sandbox } from '../support/sandbox.js';

test('a build keeps nothing of a source file that has been deleted', async () => {
  const { home, write } = sandbox();
  for (const name of ['package.json', 'tsconfig.json', 'scripts'])
    cpSync(join(checkout, name), join(home, name), { recursive: true });
  symlinkSync(join(checkout, 'node_modules'), join(home, 'node_modules'));
  write('units/ONE.ts', 'export default {};');
  write('extensions/kept.ts', 'export default {};');
  const doomed = write('extensions/doomed.ts', 'export default {};');
  const built = async () => {
    await execa('npm', ['run', 'build'], { cwd: home });
    return readdirSync(join(home, 'dist/extensions')).filter((name) => name.endsWith('.js'));
  };
  expect(await built()).toEqual(['doomed.js', 'kept.js']);
  rmSync(doomed);
  expect(await built()).toEqual(['kept.js']);
});

// A global install from git loses any dependency that is not bundled. dependency-cruiser fails on "true".
test('every dependency is bundled', () => {
  const { dependencies, bundleDependencies } = JSON.parse(
    readFileSync(join(checkout, 'package.json'), 'utf8'),
  );
  expect(bundleDependencies).toEqual(Object.keys(dependencies));
});
