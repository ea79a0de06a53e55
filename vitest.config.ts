import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const files = readdirSync(path('test'), { recursive: true })
  .filter((name) => name.endsWith('.test.ts') && !name.includes('node_modules'))
  .map((name) => `test/${name}`);
const isSlow = (file) => file.endsWith('.slow.test.ts');
const mocksModules = (file) => readFileSync(path(file), 'utf8').includes('vi.mock(');

/** Test files share a worker and the modules that it has loaded. Only a file that mocks a module loads its own. */
const projects = (name, included) => [
  { extends: true, test: { name, isolate: false, include: included.filter((file) => !mocksModules(file)) } },
  { extends: true, test: { name: `${name}-isolated`, include: included.filter(mocksModules) } },
];

export default defineConfig({
  resolve: { alias: { dotscr: path('src/index.ts') } },
  test: {
    projects: [
      ...projects(
        'main',
        files.filter((file) => !isSlow(file)),
      ),
      ...projects('slow', files.filter(isSlow)),
    ],
    // Generous: these only end a hang. Speed is the benchmark's business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 3,
  },
});
