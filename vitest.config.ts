import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const path = (name) => fileURLToPath(new URL(name, import.meta.url));

const files = readdirSync(path('test'), { recursive: true })
  .filter((name) => name.endsWith('.test.ts') && !name.includes('node_modules'))
  .map((name) => `test/${name}`);
const isSlow = (file) => file.endsWith('.slow.test.ts');
const mocksModules = (file) => readFileSync(path(file), 'utf8').includes('vi.mock(');

/** The file in `dist/` that an import of a source file stands for. */
function builtFile(id, importer) {
  const file = id.startsWith('../') && importer ? relative(path('.'), join(importer, '..', id)) : '';
  return /^(src|units|extensions)\//.test(file) ? path(`dist/${file}`) : undefined;
}

// Generous: these only end a hang. Speed is the benchmark's business.
const TIMEOUTS = { testTimeout: 180_000, hookTimeout: 180_000 };

/** A test's import of the source gets the build, which Node loads once for each worker and runs at full speed. */
const onBuild = (name, include) => ({
  plugins: [{ name: 'build', enforce: 'pre', resolveId: builtFile }],
  test: { ...TIMEOUTS, name, include, isolate: false, server: { deps: { external: [path('dist/')] } } },
});

/** A module can be mocked only if Vitest transforms the source and loads it anew for that file, which is slow. */
const onSource = (name, include) => ({
  resolve: { alias: { dotscr: path('src/index.ts') } },
  test: { ...TIMEOUTS, name, include },
});

function suite(name, belongs) {
  const included = files.filter(belongs);
  const plain = included.filter((file) => !mocksModules(file));
  return [onBuild(name, plain), onSource(`${name}-mocked`, included.filter(mocksModules))];
}

export default defineConfig({
  test: {
    projects: [...suite('main', (file) => !isSlow(file)), ...suite('slow', isSlow)],
    globalSetup: 'test/support/build-if-stale.ts',
    // More than the cores of a small machine, since many tests wait for the disk or a child process.
    maxWorkers: Math.max(4, availableParallelism()),
  },
});
