import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout } from '../support/sandbox.js';
import { filesIn, PAGES, read, withoutCode } from './pages.js';

/** As GitHub makes them from headings. */
function anchorsOf(page) {
  return [...withoutCode(read(page)).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function resolves(target) {
  const [path, anchor] = target.split('#');
  return existsSync(join(checkout, path)) && (!anchor || anchorsOf(path).includes(anchor));
}

/** Relative to the checkout. */
function linksOf(page) {
  return [...withoutCode(read(page)).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) =>
    link.startsWith('#') ? page + link : join(dirname(page), link),
  );
}

test.each(PAGES)('every link in %s resolves', (page) => {
  expect(linksOf(page)).not.toEqual([]);
  expect(linksOf(page).filter((link) => !resolves(link))).toEqual([]);
});

test('the README links to every page', () => {
  expect(['README.md', ...linksOf('README.md')]).toEqual(expect.arrayContaining(PAGES));
});

test('every source file that the manual names exists', () => {
  const paths = PAGES.flatMap(
    (page) => read(page).match(/(?<=`)(src|test|patches|scripts)\/[a-z\d./-]+(?=`)/g) ?? [],
  );
  expect(paths).toContain('src/index.ts');
  expect(paths.filter((path) => !resolves(path))).toEqual([]);
});

test('every page that the code names exists', () => {
  const files = filesIn('src', 'units', 'extensions', 'scripts', 'bin');
  const pointers = [...files, 'Containerfile', 'compose.yaml', '.dependency-cruiser.js'].flatMap((file) =>
    [...read(file).matchAll(/\bdocs(?:\/|', ')([\w-]+\.md(?:#[\w-]+)?)/g)].map(([, page]) => ({
      file,
      page,
    })),
  );
  expect(pointers).toContainEqual({ file: 'src/cli/commands/init.ts', page: 'commands.md' });
  expect(pointers.filter(({ page }) => !resolves(`docs/${page}`))).toEqual([]);
});
