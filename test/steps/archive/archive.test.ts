import * as fs from 'node:fs';
import promises from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Archive } from '../../../src/steps/archive/archive.js';
import { prune } from '../../../src/steps/archive/prune.js';
import { postsOf } from '../../../src/steps/archive/run-record.js';
import { RECIPE, storeClip } from '../../support/archived.js';
import { spyOnBuiltin } from '../../support/builtins.js';
import { scratch, testContext } from '../../support/sandbox.js';

const NOW = new Date('2027-01-31T23:59:59.998Z');
const KEEP_ALL = { keep_clips: 100, keep_megabytes: 100, prune_unqueued: false };
const bytes = Buffer.alloc(1000);

function open(root = join(scratch(), 'archive')) {
  const context = testContext({ now: () => NOW });
  const archive = new Archive(root, context);
  return {
    archive,
    root,
    lines: context.lines,
    store: (options) => storeClip(archive, { bytes, ...options }),
  };
}

const ids = (runs) => Array.from(runs, ({ id }) => id);
const recordFile = (run) => join(run.dir, 'run.json');
const edit = (run, change) =>
  fs.writeFileSync(recordFile(run), change(fs.readFileSync(recordFile(run), 'utf8')));

describe('storing', () => {
  test('runs of the same instant get ids that sort by age', async () => {
    const { archive, store } = open();
    await Promise.all([store(), store(), store()]);
    expect(ids(archive.newestFirst())).toEqual([
      '20270201-000000-000',
      '20270131-235959-999',
      '20270131-235959-998',
    ]);
  });

  test('files are moved in, also from another file system', async () => {
    const { store } = open();
    const video = join(scratch(), 'elsewhere.mp4');
    fs.writeFileSync(video, 'video');
    spyOnBuiltin(promises, 'link').mockRejectedValueOnce(
      Object.assign(new Error('EXDEV'), { code: 'EXDEV' }),
    );
    const run = await store({ video });
    expect([fs.readFileSync(run.video, 'utf8'), fs.existsSync(video)]).toEqual(['video', false]);
    expect(fs.readdirSync(run.dir)).toEqual(['clip.mp4', 'poster.png', 'run.json']);
  });

  test('only a run with a destination is queued, and a reply only for its own', async () => {
    const { archive, store } = open();
    await store();
    await archive.storeRejection({ recipe: RECIPE, reason: { code: 'blank', message: 'It is black.' } });
    const replyTo = { destination: 'x', message: '1', author: 'ann', visibility: 'public' };
    await store({ destinations: ['mastodon', 'x'], replyTo });
    expect(archive.unfinished().map(({ record }) => record.posts)).toEqual([
      [{ destination: 'x', status: 'pending' }],
    ]);
  });

  test('a store that stops dead at any rename leaves no run, no key and nothing queued', async () => {
    const { rename } = promises;
    const spy = spyOnBuiltin(promises, 'rename');
    for (const survived of [0, 1]) {
      const { archive, root, store } = open();
      const first = await store();
      let renames = 0;
      await new Promise((dead) => {
        spy.mockImplementation((...args) => (renames++ < survived ? rename(...args) : new Promise(dead)));
        store({ destinations: ['x'], key: 'mention 1' });
      }).finally(() => spy.mockReset());
      expect([ids(archive.newestFirst()), archive.unfinished(), archive.withKey('mention 1')]).toEqual([
        [first.id],
        [],
        undefined,
      ]);

      prune(archive, KEEP_ALL, new Date(Date.now() + 2 * 3600_000));
      expect(fs.readdirSync(join(root, '.incoming'))).toEqual([]);
      await store();
      expect(archive.withKey('mention 1')).toBeUndefined();
      const again = await store({ key: 'mention 1' });
      expect(archive.withKey('mention 1').id).toBe(again.id);
    }
  });

  test('a failed store leaves its files where they were', async () => {
    const { archive, store } = open();
    const video = join(scratch(), 'kept.mp4');
    fs.writeFileSync(video, 'video');
    await expect(store({ video, poster: '/no/such/poster.png' })).rejects.toThrow(
      'Cannot write to the archive',
    );
    expect([fs.existsSync(video), ids(archive.newestFirst())]).toEqual([true, []]);
  });
});

describe('reading', () => {
  test('a run is found by its id, a unique start of it, or "last"', async () => {
    const { archive, store } = open();
    expect(() => archive.find('last')).toThrow('no clip yet');
    const runs = [await store(), await store(), await store()];
    await archive.storeRejection({ recipe: RECIPE, reason: { code: 'blank', message: 'It is black.' } });
    expect(ids([runs[0].id, 'LAST'].map((name) => archive.find(name)))).toEqual([runs[0].id, runs[2].id]);
    expect(() => archive.find('202701')).toThrow('fits 2 runs');
    for (const name of ['', '..', '1999']) expect(() => archive.find(name)).toThrow('There is no run');
    fs.rmSync(runs[1].dir, { recursive: true });
    expect(archive.find('202701').id).toBe(runs[0].id);
  });

  test.each([
    ['cut short', (text) => text.slice(0, 100), 'is damaged'],
    ['empty', () => '', 'is damaged'],
    ['null', () => 'null', 'is damaged'],
    ['of the wrong shape', (text) => text.replace('"seed": 31', '"seed": "x"'), 'recipe.seed'],
    ['from another folder', (text) => text.replace('"id": "2', '"id": "1'), "not the folder's name"],
    ['of a newer version', (text) => text.replace('"version": 1', '"version": 2'), 'Upgrade dotscr'],
  ])('a run.json that is %s is named, stepped over and left alone', async (_, damage, message) => {
    const { archive, lines, store } = open();
    const [bad, good] = [await store({ destinations: ['x'] }), await store({ destinations: ['x'] })];
    edit(bad, damage);
    const before = fs.readFileSync(recordFile(bad), 'utf8');
    expect(ids(archive.unfinished())).toEqual([good.id]);
    expect(lines).toEqual([expect.stringMatching(`^warn: .*${recordFile(bad)}`)]);
    expect(ids(archive.newestFirst())).toEqual([good.id]);
    expect(() => archive.find(bad.id)).toThrow(message);
    expect(prune(archive, { keep_clips: 1, keep_megabytes: 0, prune_unqueued: true }, NOW)).toEqual([]);
    expect(fs.existsSync(bad.video)).toBe(true);
    expect(fs.readFileSync(recordFile(bad), 'utf8')).toBe(before);
  });

  test('a run.json that an editor saved as UTF-16 with CRLF reads the same', async () => {
    const { archive, store } = open();
    const run = await store();
    edit(run, (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
    expect(archive.find(run.id).record).toEqual(run.record);
  });

  test('fields that this version does not know survive a rewrite', async () => {
    const { archive, store } = open();
    const run = await store({ destinations: ['x'] });
    edit(run, (text) => text.replace(/"(kind|seed|status)"/g, '"novel": [1], $&'));
    await archive.save(archive.find(run.id));
    const novel = { novel: [1] };
    expect(archive.find(run.id).record).toMatchObject({ ...novel, recipe: novel, posts: [novel] });
  });

  test('the released format is read, and its queue is found without the hidden folders', async () => {
    const { archive, root } = open();
    fs.cpSync(new URL('released', import.meta.url), root, { recursive: true });
    const [run] = await archive.locked(async () => archive.unfinished());
    expect(postsOf(run.record)).toEqual([
      { destination: 'x', status: 'pending', url: 'https://x.com/i/status/20' },
      { destination: 'mastodon', status: 'failed', url: null },
    ]);
  });
});

describe('pruning', () => {
  async function filled(statuses) {
    const { archive, store } = open();
    const runs = [];
    for (const status of statuses) {
      const run = await store();
      run.record.posts = status
        ? [
            { destination: 'a', status: 'posted' },
            { destination: 'b', status },
          ]
        : [];
      await archive.save(run);
      runs.push(run);
    }
    const keptUnder = (rule) => {
      prune(archive, { ...KEEP_ALL, ...rule }, NOW);
      return runs.map(({ video }) => Number(fs.existsSync(video))).join('');
    };
    return { archive, runs, keptUnder };
  }

  test('keeps the newest clips by count and by size, and every recipe and poster', async () => {
    const { archive, runs, keptUnder } = await filled(Array(5).fill('posted'));
    expect(keptUnder({ keep_clips: 4 })).toBe('01111');
    expect(keptUnder({ keep_megabytes: 0.0025 })).toBe('00011');
    expect(keptUnder({ keep_megabytes: 0 })).toBe('00001');
    expect(archive.find(runs[0].id).record.recipe).toEqual(RECIPE);
    expect(fs.existsSync(runs[0].poster)).toBe(true);
  });

  test('spares at most ten unposted clips, and as many megabytes again', async () => {
    const { archive, keptUnder } = await filled(Array(14).fill('pending'));
    expect(keptUnder({ keep_clips: 2 })).toBe('00111111111111');
    expect(keptUnder({ keep_megabytes: 0.003 })).toBe('00000000111111');
    expect(archive.unfinished()).toHaveLength(14);
  });

  test("keeps a destination's copy only while a post is pending", async () => {
    const { runs, keptUnder } = await filled(['posted', 'failed', 'pending']);
    const copies = runs.map(({ dir }) => join(dir, 'copies/small.mp4'));
    for (const [i, copy] of copies.entries()) fs.cpSync(runs[i].video, copy);
    expect([keptUnder({}), copies.map(fs.existsSync)]).toEqual(['111', [false, false, true]]);
  });

  test('spares what is unposted', async () => {
    const { keptUnder } = await filled(['pending', 'failed', 'unknown', null, 'dropped', 'posted', 'posted']);
    expect(keptUnder({ keep_clips: 1 })).toBe('1111001');
    expect(keptUnder({ keep_clips: 1, prune_unqueued: true })).toBe('1110001');
  });
});
