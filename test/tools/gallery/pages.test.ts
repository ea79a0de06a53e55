import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { gallerySandbox, idsOn, many, pageOf, saver, textOf } from './site.js';

/** The links in the first element of this class: their paths within the site, by their text. */
function linksIn(box, page, className) {
  const [part = ''] = new RegExp(`<(\\w+) class="${className}".*?</\\1>`, 's').exec(box.read(page)) ?? [];
  const links = [...part.matchAll(/<a\s+href="([^"]*)".*?>(.*?)<\/a/gs)];
  return Object.fromEntries(links.map(([, href, text]) => [textOf(text), join(dirname(page), href)]));
}

test('the index lists every saver by name, and each leads to its own clips', async () => {
  const box = gallerySandbox();
  const savers = [
    saver('ZOO', 'Zoo', 'zebras'),
    saver('ZOO', 'Zoo', 'Owls'),
    saver('ZOO', 'Zoo', 'Owls!'),
    saver('WOODS', 'Woods', 'Owls'),
    saver('ZOO', 'Zoo', 'Éland'),
    saver('ZOO', 'Zoo', '../猫'),
    saver('SSMARQUE', 'Marquee', 'Marquee'),
  ];
  const ids = many(box, 15, (i) => savers[i % 7]);
  await box.build();
  const index = linksIn(box, linksIn(box, 'index.html', 'menu-bar').Index, 'list-box');
  const shown = Object.entries(index).map(([text, page]) => [
    text,
    idsOn(box.read(page)).map((id) => ids.indexOf(id)),
  ]);
  expect(shown.filter(([text]) => text.startsWith('Owls '))).toHaveLength(2);
  expect(shown.map(([text]) => text.split(' ')[0])).toEqual([
    '../猫',
    'Éland',
    'Marquee',
    'Owls',
    'Owls',
    'Owls!',
    'zebras',
  ]);
  expect(Object.fromEntries(shown)).toEqual({
    '../猫 Zoo · 2 clips': [12, 5],
    'Éland Zoo · 2 clips': [11, 4],
    'Marquee 2 clips': [13, 6],
    'Owls Woods · 2 clips': [10, 3],
    'Owls Zoo · 2 clips': [8, 1],
    'Owls! Zoo · 2 clips': [9, 2],
    'zebras Zoo · 3 clips': [14, 7, 0],
  });
  expect(box.brokenLinks()).toEqual([]);
});

test('"This saver" leads to the clips of that saver, and "Package" to those of its package', async () => {
  const box = gallerySandbox();
  const [owls, zebras] = ['Owls', 'Zebras'].map((module) => box.add(saver('ZOO', 'Zoo', module)));
  const alone = box.add(saver('SSMARQUE', 'Marquee', 'Marquee'));
  await box.build();
  const menu = linksIn(box, pageOf(owls), 'menu-bar');
  expect(idsOn(box.read(menu['This saver']))).toEqual([owls]);
  expect(idsOn(box.read(menu.Package))).toEqual([zebras, owls]);
  expect(Object.keys(linksIn(box, pageOf(alone), 'menu-bar'))).toEqual(['All clips', 'This saver', 'Save']);
});

test("a clip's page names the settings as the caption does, and shows the description", async () => {
  const box = gallerySandbox();
  box.write(
    '.local/share/dotscr/units/ZOO.ts',
    `import { defineUnit, range } from 'dotscr';
    export default defineUnit({ name: 'ZOO', fullname: 'Zoo', author: 'Acme', payload: [], create: () => ({}),
      settings: [range('n', 1, 9, { label: '# of Owls' }), range('z', 1, 99, { label: 'Size', suffix: '%' })] });`,
  );
  const ids = [
    box.add(saver('ADDISNEY', 'Disney', '101Dalmatians', { settings: { NumberOfDogs: 'Few' } })),
    box.add(saver('ZOO', 'Zoo', 'Zoo', { settings: { n: 3, z: 50, Dropped: 1 } })),
    box.add(saver('GONE', 'Gone', 'Gone', { settings: { SomeKey: 2 } })),
  ];
  await box.build();
  expect(
    ids.map((id) => textOf(/<dl>.*?<\/dl>/s.exec(box.read(pageOf(id)))[0].replaceAll('</dd>', '; '))),
  ).toEqual(['Number Of Dogs Few;', 'Owls 3; Size 50%; Dropped 1;', 'SomeKey 2;']);
  expect(textOf(box.read(pageOf(ids[0])))).toContain('Words cross a black screen.');
});

test('a menu has only the items that can be used', async () => {
  const box = gallerySandbox();
  const menuOf = (page) => textOf(/<nav class="menu-bar".*?<\/nav>/s.exec(box.read(page))?.[0] ?? '');
  await box.build();
  expect(menuOf('index.html')).toBe('');
  many(box, 47);
  await box.build();
  expect(menuOf('index.html')).toBe('Index Packages');
  expect(box.read('index.html')).not.toMatch(/Newer|Older/);
  box.add();
  await box.build();
  expect(['index.html', 'all/1.html'].map(menuOf)).toEqual([
    'Index Packages Older Go to…',
    'Index Packages Latest Newer Go to…',
  ]);
});
