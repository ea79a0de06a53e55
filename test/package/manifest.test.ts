import { expect, test } from 'vitest';
import { PAGES, read } from '../docs/pages.js';

// A global install from git loses any dependency that is not bundled. dependency-cruiser fails on "true".
test('every dependency is bundled', () => {
  const { dependencies, bundleDependencies } = JSON.parse(read('package.json'));
  expect(bundleDependencies).toEqual(Object.keys(dependencies));
});

test("the manual installs only with the README's command, which install.slow.test.ts runs", () => {
  const commands = PAGES.flatMap((page) => read(page).match(/^npm install -g.*/gm) ?? []);
  expect(commands.length).toBeGreaterThan(1);
  expect(new Set(commands).size).toBe(1);
});
