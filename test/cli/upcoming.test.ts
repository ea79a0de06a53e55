import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { xStandIn } from '../stand-ins/x.js';
import { postingSandbox, storeClip } from '../support/archived.js';
import { addExtension, eventually } from '../support/extensions.js';
import { logged } from '../support/sandbox.js';
import { single, texts } from '../steps/post/scene.js';

const SHORT = { DOTSCR_RECORD_DURATION: '0.5' };
const at = (time) => ({ now: () => new Date(time) });

async function scene(env) {
  const x = await xStandIn();
  const box = postingSandbox([x], env);
  const clip = (caption, more) => storeClip(box.archive, { ...single(caption), ...more });
  const listed = async (clock) => (await box.json(['upcoming'], {}, clock)).map(({ caption }) => caption);
  return { x, box, clip, listed };
}

test('clips are listed and posted in one order: those that are due, the owner’s, then those recorded ahead', async () => {
  const { x, box, clip, listed } = await scene({ TZ: 'Asia/Tokyo' });
  await clip('Ahead', { upcoming: {} });
  const approved = await clip('Approved', { upcoming: {} });
  const [christmas, second, first, removed] = [
    await clip('Christmas'),
    await clip('Second'),
    await clip('First'),
    await clip('Removed'),
  ];
  await box.json(['upcoming', 'add', christmas.id, '--at', '2097-12-25 09:00']);
  for (const { id } of [second, first, removed, second, approved]) await box.json(['upcoming', 'add', id]);
  const list = await box.json(['upcoming', 'remove', removed.id]);
  expect(list.map(({ caption }) => caption)).toEqual(['First', 'Second', 'Approved', 'Ahead', 'Christmas']);
  expect(list[0]).toMatchObject({ id: first.id, at: null, video: first.video, recordedAhead: false });
  expect(list[4].at).toBe('2097-12-25T00:00:00.000Z');
  expect((await box.dotscr(['upcoming'])).stdout).toContain(
    `5. ${christmas.id}, at 2097-12-25 09:00\n   Christmas\n   ${christmas.video}`,
  );
  expect((await box.json(['post'])).concat(x.posts())).toEqual([]);

  const posted = await box.json(['run'], {}, at('2097-12-24T23:59:59Z'));
  expect(posted).toMatchObject({ id: first.id, caption: 'First', posts: [{ status: 'posted' }] });
  const morning = at('2097-12-25T00:00:00Z');
  expect(await listed(morning)).toEqual(['Christmas', 'Second', 'Approved', 'Ahead']);
  for (let runs = 0; runs < 4; runs++) await box.json(['run'], {}, morning);
  expect(texts(x)).toEqual(['First', 'Christmas', 'Second', 'Approved', 'Ahead']);
  expect(await listed()).toEqual([]);
  const history = await box.json(['history']);
  expect(history.map(({ caption }) => caption)).toEqual([...texts(x).reverse(), 'Removed']);
});

test('a run that asks for its own clip, or has nowhere to post, leaves the upcoming ones alone', async () => {
  const { x, box, clip, listed } = await scene({ DOTSCR_POST_AHEAD: '2' });
  await clip('Waits', { upcoming: {} });
  addExtension(box, 'none', `bot.on('candidates', () => []);`);
  const wishes = [
    '--unit SSMYST',
    '--module Mystify',
    '--set Speed=3',
    '--seed 1',
    '--duration 1',
    '--date 1993-12-25',
    '--no-post',
    '--keep-capture a.mkv',
  ];
  const noAccount = Object.fromEntries(Object.keys(x.env).map((name) => [name, undefined]));
  for (const [args, env] of [...wishes.map((wish) => [wish.split(' ')]), [[], noAccount]]) {
    const { stderr } = await box.dotscr(['run', '--ext', 'none', ...args], env);
    expect(stderr, args.join(' ')).toContain('nothing to pick');
  }
  expect([await listed(), x.posts()]).toEqual([['Waits'], []]);
});

test('with [post] ahead a run posts first, then records what is missing and announces it', async () => {
  const { x, box, clip } = await scene({
    ...SHORT,
    DOTSCR_POST_AHEAD: '2',
    DOTSCR_NOTIFY_UPCOMING: 'watcher',
  });
  const first = await clip('First', { upcoming: { position: 1 } });
  await clip('Second', { upcoming: { position: 2 } });
  await clip('Later', { upcoming: { position: 3, at: '2097-01-01T00:00:00.000Z' } });
  addExtension(
    box,
    'watcher',
    `bot.on('candidates', (list) => list.filter(({ unit }) => unit === 'SSSTARS'));
     for (const hook of ['posted', 'emulatorStart', 'cycleEnd']) bot.on(hook, () => bot.print('> ' + hook));
     bot.addNotifier(({ kind, message }) => kind === 'upcoming' && bot.print('> ' + message));`,
  );
  const result = await box.dotscr(['run', '--ext', 'watcher', '--caption', 'Only {caption}']);
  const list = await box.json(['upcoming']);
  expect(list).toMatchObject([
    { caption: 'Second' },
    { unit: 'SSSTARS', recordedAhead: true },
    { caption: 'Later' },
  ]);
  expect(list[1].caption).toMatch(/^Starfield/);
  expect([result.exitCode, texts(x)]).toEqual([0, ['Only First']]);
  expect(result.stdout.match(/(?<=^> ).*/gm)).toEqual([
    'posted',
    'emulatorStart',
    expect.stringContaining(list[1].video),
    'cycleEnd',
  ]);
  expect([(await box.json(['show', 'last'])).id, (await box.json(['show', 'next'])).id]).toEqual([
    first.id,
    list[0].id,
  ]);
});

test('a failure to record ahead is reported, and the post stands', async () => {
  const { x, box, clip } = await scene({ DOTSCR_POST_AHEAD: '1' });
  const { id } = await clip('Ready', { upcoming: {} });
  addExtension(box, 'none', `bot.on('candidates', () => []);`);
  const result = await box.dotscr(['run', '--ext', 'none', '--json']);
  expect([result.exitCode, JSON.parse(result.stdout).id, texts(x)]).toEqual([1, id, ['Ready']]);
  expect(logged(result)).toEqual([expect.stringMatching(/^Cannot record ahead: There is nothing to pick/)]);
});

test('run --date and --caption reach a new recording', async () => {
  const { x, box } = await scene();
  const wish = ['--unit', 'SSSTARS', '--duration', '0.5', '--date', '1993-12-25 21:30'];
  const { id } = await box.json(['run', ...wish, '--caption', 'Merry Christmas', '--alt', 'Stars']);
  expect(box.archive.find(id).record.recipe.date).toBe('1993-12-25T21:30:00');
  expect(x.posts()).toMatchObject([
    { text: 'Merry Christmas\nStarfield Simulation (re-creation)', altText: 'Stars' },
  ]);
});

test('an upcoming clip is not pruned and takes no other’s room, and is the newest once it is posted', async () => {
  const { box, clip } = await scene({ DOTSCR_ARCHIVE_KEEP_CLIPS: '1', DOTSCR_ARCHIVE_PRUNE_UNQUEUED: 'yes' });
  const clips = [
    await clip('Old', { upcoming: { position: 1 } }),
    await clip('Pruned'),
    await box.queue(single('Posted')),
    await clip('Ahead', { upcoming: {} }),
  ];
  const kept = () => clips.map(({ video }) => existsSync(video));
  await box.json(['post']);
  expect(kept()).toEqual([true, false, true, true]);
  await box.json(['run']);
  expect(kept()).toEqual([true, false, false, true]);
});

test('a clip that was made long ago is not reported as stuck when its first try fails', async () => {
  const { x, box, clip } = await scene({ DOTSCR_POST_RETRIES: '0' });
  await clip('Christmas', { upcoming: {} });
  x.server.inject({ route: x.postRoute, fault: '429' });
  const result = await box.dotscr(['run'], {}, at(Date.now() + 40 * 86_400_000));
  expect([result.exitCode, logged(result)]).toEqual([75, [expect.stringMatching(/^Cannot post to x/)]]);
});

test('the copy for a destination is made when the clip is lined up, and kept for its turn', async () => {
  const box = postingSandbox([], { DOTSCR_EXTENSIONS_LOAD: 'brief' });
  const send = `async ({ clip }) => ({ ref: null, url: clip?.path ?? null })`;
  addExtension(
    box,
    'brief',
    `bot.addDestination({ name: 'brief', limits: { bytes: 1e6, seconds: 0.5, text: 99 }, send: ${send} });`,
  );
  const { id, dir } = await storeClip(box.archive);
  expect((await box.dotscr(['show', id])).stdout).toMatch(/File +a copy of .* made when it is posted/);
  await box.json(['upcoming', 'add', id]);
  const copy = join(dir, 'copies', readdirSync(join(dir, 'copies'))[0]);
  expect((await box.json(['show', id])).posts).toMatchObject([
    { video: copy, bytes: readFileSync(copy).length },
  ]);
  const result = await box.dotscr(['run', '--json']);
  expect(JSON.parse(result.stdout).posts).toMatchObject([{ url: copy }]);
  expect(result.stderr).not.toContain('Encoding');
});

test('posting an upcoming clip by name takes it off the list', async () => {
  const { x, box, clip, listed } = await scene();
  await clip('Now', { upcoming: { position: 1, at: '2097-01-01T00:00:00.000Z' } });
  await box.json(['post', 'next']);
  expect([texts(x), await listed()]).toEqual([['Now'], []]);
});

test('the daemon posts a timed clip at its minute, and no other', async () => {
  const { x, box, clip, listed } = await scene({ DOTSCR_DAEMON_SCHEDULE: 'never' });
  const time = new Date(Date.now() + 60_000);
  await clip('Untimed', { upcoming: { position: 1 } });
  const { id } = await clip('Timed', { upcoming: { position: 2, at: time.toISOString() } });
  const stop = new AbortController();
  // The daemon's clock is a little short of the time.
  const skew = time.getTime() - 100 - Date.now();
  const daemon = box.dotscr(['daemon'], {}, { now: () => new Date(Date.now() + skew), signal: stop.signal });
  await eventually(() => expect(box.archive.find(id).record.posts).toMatchObject([{ status: 'posted' }]));
  stop.abort(new Error('Enough.'));
  await daemon;
  expect(Date.parse(box.archive.find(id).record.queuedAt)).toBeGreaterThanOrEqual(time.getTime());
  expect([texts(x), await listed()]).toEqual([['Timed'], ['Untimed']]);
});

test('bad input gets a clear error, and changes nothing', async () => {
  const { box, clip } = await scene({ TZ: 'Europe/Berlin' });
  const posted = await box.queue(single('Posted'));
  await box.drain();
  const queued = await box.queue(single('Queued'));
  const reply = await clip('Reply', {
    replyTo: { destination: 'x', message: '1', author: 'ann', visibility: 'public' },
  });
  const text = await box.archive.storeText({ text: 'Hello', destinations: [] });
  const { id } = await clip('Fine');
  const stored = () => [...box.archive.newestFirst()].map(({ record }) => record);
  const before = stored();
  const add = (time) => ['add', id, '--at', time];
  for (const [args, message] of [
    [['add', '1999'], 'There is no run "1999"'],
    [['add', 'next'], 'There is no upcoming clip'],
    [['add'], 'Name the run'],
    [['move', id], 'add, remove'],
    [['remove', id], 'is not upcoming'],
    [['remove', id, '--at', '2097-12-25 09:00'], '--at goes with'],
    [['add', posted.id], 'is on x already'],
    [['add', queued.id], 'is queued for x already'],
    [['add', reply.id], 'answers someone'],
    [['add', text.id], 'has no clip'],
    [add('2020-12-25 09:00'), 'is in the past'],
    [add('Christmas'), 'expected a local time'],
    [add('2097-12-25'), 'expected a local time'],
    [add('2097-02-30 09:00'), 'no such time'],
    [add('2097-12-25 25:00'), 'no such time'],
    [add('2097-03-31 02:30'), 'no such time'],
  ]) {
    const { exitCode, stderr } = await box.dotscr(['upcoming', ...args, '--log-format', 'plain']);
    expect([exitCode, stderr], args.join(' ')).toEqual([2, expect.stringContaining(message)]);
  }
  expect(stored()).toEqual(before);
});

test.each(['show', 'edit', 'upcoming', 'unpost'])('an extension keeps its command "%s"', async (name) => {
  const box = postingSandbox([]);
  addExtension(
    box,
    'own',
    `bot.print('loaded'); bot.addCommand({ name: '${name}', summary: '', run: (args) => bot.print(args.join()) });`,
  );
  expect((await box.dotscr([name, 'a', '--b', '--ext', 'own'])).stdout).toBe('loaded\na,--b');
});
