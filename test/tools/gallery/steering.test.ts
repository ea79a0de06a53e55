import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { logged } from '../../support/sandbox.js';
import { gallerySandbox, idsOn, many, pageOf, posted, saver, textOf } from './site.js';

const entriesOf = (page) => page.match(/<article.*?<\/article>/gs) ?? [];

test('--upcoming shows the clips in their order, each with its video, caption and time', async () => {
  const box = gallerySandbox();
  const [christmas, , second, first, out] = ['Reindeer', 'Owls', 'Zebras', 'Bats', 'Gnus'].map((name) =>
    box.add({ ...saver('ZOO', 'Zoo', name), video: name, upcoming: name === 'Owls' ? {} : undefined }),
  );
  const now = () => new Date('2027-11-01T00:00:00Z');
  const dotscr = (...args) => box.json(args, { TZ: 'Europe/Berlin' }, { now });
  await dotscr('upcoming', 'add', christmas, '--at', '2027-12-25 09:00');
  for (const id of [first, second]) await dotscr('upcoming', 'add', id);
  await dotscr('edit', second, '--caption', '<b>{module}</b> & friends');

  expect(await dotscr('gallery', '--upcoming', '--out', box.out)).toMatchObject({ clips: 4 });
  const entries = entriesOf(box.read('index.html'));
  expect(entries.map(textOf)).toEqual([
    expect.stringMatching(`^1. Bats Lined up.*Speed: 10.*dotscr upcoming remove ${first}`),
    expect.stringMatching(/^2. Zebras Lined up.*&#60;b&#62;Zebras&#60;\/b&#62; &#38; friends/),
    expect.stringMatching(/^3. Owls Recorded ahead/),
    expect.stringMatching(/^4. Reindeer Sat,? 25 Dec 2027, 09:00 CET/),
  ]);
  expect(entries.map((entry) => box.read(/src="(.*?)"/.exec(entry)[1]))).toEqual([
    'Bats',
    'Zebras',
    'Owls',
    'Reindeer',
  ]);
  expect([box.everything().includes(out), box.brokenLinks()]).toEqual([false, []]);

  await dotscr('upcoming', 'remove', first);
  await dotscr('gallery', '--upcoming', '--out', box.out);
  expect([entriesOf(box.read('index.html')).length, box.everything().includes(first)]).toEqual([3, false]);
});

test('--upcoming needs no --out, ignores the filters of [gallery], and says when nothing waits', async () => {
  const box = gallerySandbox();
  box.configure('[gallery]\nposted_only = yes\nlimit = 1');
  const { index } = await box.json(['gallery', '--upcoming']);
  expect([index, readFileSync(index, 'utf8')]).toEqual([
    join(box.data, 'upcoming/index.html'),
    expect.stringContaining('No clip is upcoming'),
  ]);
  many(box, 2, () => ({ upcoming: {} }));
  expect(await box.json(['gallery', '--upcoming'])).toMatchObject({ clips: 2 });
  for (const flags of [[], ['--upcoming', '--posted-only'], ['--upcoming', '--limit', '1']])
    expect(await box.dotscr(['gallery', ...flags])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/--out|--upcoming/),
    });
});

test('no other gallery has a trace of an upcoming clip, and --upcoming does not replace one', async () => {
  const box = gallerySandbox();
  const shown = box.add();
  const waiting = box.add({ ...saver('HUSH', 'Hush', 'Hush'), video: 'hush', upcoming: {} });
  expect(await box.build()).toMatchObject({ clips: 1, leftOut: { upcoming: 1 } });
  const before = box.everything();
  expect([idsOn(box.read('index.html')), before]).toEqual([
    [shown],
    expect.not.stringMatching(new RegExp(`hush|${waiting}`, 'i')),
  ]);
  const result = await box.dotscr(['gallery', '--upcoming', '--out', box.out]);
  expect([result.exitCode, logged(result)]).toEqual([2, [expect.stringContaining('holds a gallery')]]);
  expect(box.everything()).toBe(before);
});

test('a clip that waited has the date of its turn', async () => {
  const box = gallerySandbox();
  const id = box.add({ queuedAt: '2027-12-25T08:00:00.000Z' });
  await box.build();
  expect(box.read('index.html')).toContain('25 Dec 2027');
  expect(box.read(pageOf(id))).toContain('25 Dec 2027 08:00 UTC');
});

test('a clip that was taken down is removed, and one that is left up elsewhere loses only its link', async () => {
  const box = gallerySandbox();
  const [x, mastodon] = [posted('x', 'https://x.test/1'), posted('mastodon', 'https://social.test/1')];
  const [gone, going, partly] = many(box, 3, () => ({ posts: [x, mastodon] }));
  await box.build();
  const deleted = { destination: 'x', status: 'dropped', takenDown: true };
  box.edit(gone, { posts: [deleted] });
  // The network has not confirmed these deletions yet.
  box.edit(going, { posts: [{ ...x, takenDown: true }] });
  box.edit(partly, { posts: [{ ...x, takenDown: true }, mastodon] });
  expect(await box.build()).toMatchObject({ clips: 1, leftOut: { takenDown: 2 } });
  expect(box.everything()).not.toMatch(new RegExp(`${gone}|${going}|x\\.test`));
  expect(box.read(pageOf(partly))).toContain('https://social.test/1');
});

test('an update shows the caption and the description as they were edited', async () => {
  const box = gallerySandbox();
  const id = box.add(saver('ZOO', 'Zoo', 'Owls', { image: 'windows' }));
  await box.build();
  await box.json(['edit', id, '--caption', '{module} at night', '--alt', 'Two eyes blink.']);
  expect(await box.build()).toMatchObject({ written: 1 });
  const page = box.read(pageOf(id));
  expect(textOf(page)).toMatch(/Owls at night.*Two eyes blink\./);
  expect(page).not.toMatch(/Speed: 10|Words cross/);
});

test('a run of 0.1, whose package is named only in its caption, keeps that name when the caption is edited', async () => {
  const box = gallerySandbox();
  box.add({ description: { caption: 'Name: Night Zoo' }, ownTexts: { caption: 'Name: Owl' } });
  await box.build();
  expect(box.read('units/ssmarque/index.html')).toContain('<h2>Night Zoo</h2>');
});
