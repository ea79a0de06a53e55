import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STAND_INS } from '../stand-ins/all.js';
import { xStandIn } from '../stand-ins/x.js';
import { texts } from '../steps/post/scene.js';
import { DESCRIPTION, postingSandbox, RECIPE, storeClip, tinyClip } from '../support/archived.js';
import { addExtension } from '../support/extensions.js';
import { logged } from '../support/sandbox.js';

const fields = { module: 'Toasters', package: 'TOAST.AD', author: 'Berkeley', settings: '' };
const REAL = {
  recipe: { ...RECIPE, image: 'windows' },
  description: { caption: 'Toasters', fields, followup: null },
};
const NO_RETRIES = { DOTSCR_POST_RETRIES: '0' };

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => [parentPath, name, readFileSync(join(parentPath, name), 'latin1')]);

test('show prints just what each destination then gets, and sends and changes nothing', async () => {
  const standIns = await Promise.all(Object.values(STAND_INS).map((start) => start()));
  const box = postingSandbox(standIns, {
    DOTSCR_POST_CAPTION: '{module} #saver',
    DOTSCR_EXTENSIONS_LOAD: 'counter',
  });
  addExtension(
    box,
    'counter',
    `const store = bot.store({});
     bot.on('post', async (post) => {
       post.caption += ' No. ' + (store[post.destination] = (store[post.destination] ?? 0) + 1);
       if (process.env.CHATTY) await bot.post('Composed');
     });`,
  );
  const { id, video } = await storeClip(box.archive, { description: { fields, warning: 'Flashing' } });
  const before = filesIn(box.data);
  const shown = await box.json(['show', id], { CHATTY: 'yes' });
  expect((await box.dotscr(['show', id])).stdout).toContain(
    `x would get:\n  Text      Flashing\n            Toasters #saver No. 1\n  Reply     ${DESCRIPTION.followup}\n` +
      `  Alt text  ${DESCRIPTION.altText}\n  Warning   Flashing\n  File      ${video} (${Math.ceil(tinyClip().length / 1000)} kB)`,
  );
  expect([filesIn(box.data), standIns.flatMap(({ server }) => server.requests)]).toEqual([before, []]);

  const [{ posts }] = await box.json(['post', id]);
  for (const [index, standIn] of standIns.entries()) {
    const { text, replies, altText, bytes } = shown.posts[index];
    expect([text, ...replies]).toEqual(texts(standIn));
    expect([altText, bytes]).toEqual([standIn.posts()[0].altText, tinyClip().length]);
  }
  // What was sent no longer depends on the template or the hooks.
  const after = await box.json(['show', id], { DOTSCR_POST_CAPTION: 'Other {module}' });
  expect(after.posts).toEqual(shown.posts.map((post, index) => ({ ...post, ...posts[index] })));
  expect((await box.dotscr(['show', id])).stdout).toContain(`Link      ${posts[0].url}`);
});

test('with no destination, show and edit give the clip’s own texts', async () => {
  const box = postingSandbox([]);
  const { video } = await storeClip(box.archive, REAL);
  const { stdout } = await box.dotscr(['edit', 'last', '--caption', 'Mine']);
  expect(stdout).toContain(`Text      Mine\n  Alt text  ${DESCRIPTION.altText}\n  File      ${video}`);
  expect(await box.json(['history'])).toMatchObject([{ caption: 'Mine' }]);
});

test.each([
  ['needs no placeholder, and replaces the template', REAL, 'Good morning', 'Good morning'],
  [
    'keeps the owner’s tags live, and a unit’s words plain',
    REAL,
    '#saver $& {package}',
    '#saver $& TOAST.\u200bAD',
  ],
  [
    'drops an empty line of placeholders',
    REAL,
    '{caption}\\n{settings}\r\nBy {author}',
    'Toasters\nBy Berkeley',
  ],
  [
    'says that a demo clip is a re-creation',
    { description: { fields: { ...fields, module: 'Stars (re-creation)' } } },
    'Hi',
    'Hi\nStars (re-creation)',
  ],
  [
    'says so once',
    { description: { fields: { ...fields, module: 'Stars (re-creation)' } } },
    'Hi {module}',
    'Hi Stars (re-creation)',
  ],
  [
    'says so on a run of 0.1',
    { description: { caption: 'Name: Stars (re-creation)' } },
    'Hi',
    'Hi\nName: Stars (re-creation)',
  ],
])('an edited caption %s', async (_, clip, typed, expected) => {
  const box = postingSandbox([await xStandIn()], { DOTSCR_POST_CAPTION: 'Usual: {module}' });
  await storeClip(box.archive, clip);
  expect((await box.json(['edit', 'last', '--caption', typed])).posts[0].text).toBe(expected);
});

test('each text is edited by itself, and --reset brings the usual ones back', async () => {
  const box = postingSandbox([]);
  await storeClip(box.archive, REAL);
  await box.json(['edit', 'last', '--caption', 'Mine']);
  expect(await box.json(['edit', 'last', '--alt', '{module} fly'])).toMatchObject({
    caption: 'Mine',
    altText: 'Toasters fly',
  });
  expect(await box.json(['edit', 'last', '--reset'])).toMatchObject({
    caption: 'Toasters',
    altText: DESCRIPTION.altText,
  });
});

test('an edit reaches a queued post and its upload, but not one that is out or in doubt', async () => {
  const [doubtful, out, queued] = await Promise.all(Object.values(STAND_INS).map((start) => start()));
  const box = postingSandbox([doubtful, out, queued]);
  const { id } = await box.queue(REAL);
  doubtful.server.inject({ route: doubtful.postRoute, fault: 'reset', afterActing: true });
  queued.server.inject({ route: queued.postRoute, fault: '429' });
  await box.drain({ env: NO_RETRIES });

  const result = await box.dotscr(['edit', id, '--caption', 'New', '--alt', 'New alt']);
  expect([result.exitCode, ...logged(result)]).toEqual([
    0,
    expect.stringContaining('may already be on x, and keeps its text'),
    expect.stringContaining('is already on bluesky, and keeps its text'),
  ]);
  expect((await box.drain()).exitCode).toBe(0);
  const old = [{ text: 'Toasters', altText: DESCRIPTION.altText }];
  expect([doubtful, out, queued].map((standIn) => standIn.posts())).toMatchObject([
    old,
    old,
    [{ text: 'New', altText: 'New alt' }],
  ]);
});

test('a long caption goes on in replies, and is never cut', async () => {
  const box = postingSandbox([await xStandIn()]);
  await storeClip(box.archive, REAL);
  const words = (count) => Array(count).fill('toaster12').join(' ');
  const [{ text, replies }] = (await box.json(['edit', 'last', '--caption', words(4 * 28)])).posts;
  expect([text, ...replies]).toEqual(Array(4).fill(words(28)));
  expect((await box.dotscr(['edit', 'last', '--caption', words(4 * 28 + 1)])).exitCode).toBe(2);
});

test('bad input gets a clear error, and changes nothing', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x]);
  const old = await storeClip(box.archive);
  const rejected = await box.archive.storeRejection({
    recipe: RECIPE,
    reason: { code: 'blank', message: 'it is black' },
  });
  const { id } = await storeClip(box.archive, { ...REAL, upcoming: {} });
  const stored = () => [...box.archive.newestFirst()].map(({ record }) => record);
  const before = stored();
  const ofAnyClip = [
    [
      ['--caption', 'word '.repeat(300)],
      'The caption is too long: x takes at most 4 messages of 280 characters.',
    ],
    [['--caption', 'a'.repeat(100_000)], '--caption: expected at most 20000 characters.'],
    [
      ['--caption', 'Fine', '--alt', 'a'.repeat(1001)],
      'The alt text is too long: x takes at most 1000 characters.',
    ],
    [['--caption', '{modul}'], 'expected only {caption}, {module}'],
    [['--alt', ' \u0007'], '--alt: expected some text.'],
  ];
  for (const [args, message] of [
    ...[['edit', id], ['run'], ['run', '--seed', '1']].flatMap((command) =>
      ofAnyClip.map(([flags, said]) => [[...command, ...flags], said]),
    ),
    [['edit', id, '--caption', '{settings}'], 'The caption is empty'],
    [['run', '--caption', '{settings}'], 'The caption is empty'],
    [['edit', old.id, '--caption', '{module}'], 'its only placeholder is {caption}'],
    [['edit', id], 'Say what to change'],
    [['edit', '1999', '--caption', 'Hi'], 'There is no run "1999"'],
    [['edit', rejected.id, '--caption', 'Hi'], 'it was rejected (it is black)'],
    [['show', '1999'], 'There is no run "1999"'],
    [['show', rejected.id], 'it was rejected (it is black)'],
  ]) {
    const { exitCode, stderr } = await box.dotscr([...args, '--log-format', 'plain']);
    expect([exitCode, stderr], message).toEqual([2, expect.stringContaining(message)]);
  }
  expect([stored(), x.server.requests]).toEqual([before, []]);
});
