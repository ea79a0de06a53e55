import { chmodSync, existsSync, renameSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TryLater } from '../../../src/system/errors.js';
import { logged, testContext } from '../../support/sandbox.js';
import { gallerySandbox, idsOn, MANIFEST, many, pageOf, posted } from './site.js';

const answering = (visibility) => ({ destination: 'mastodon', message: '1', author: 'asker', visibility });
/** A context that calls back after each file that is written. */
const watching = (update, overrides) =>
  testContext({ progress: () => ({ update, stop() {} }), ...overrides });

describe('what is published', () => {
  test('clips and pruned clips are, and no trace of any other run', async () => {
    const box = gallerySandbox();
    const shown = [
      box.add(),
      box.add({ video: null }),
      box.add({ video: '', poster: null }),
      box.add({ replyTo: answering('public'), key: 'asker:1' }),
    ];
    const secret = {
      description: { caption: 'hush' },
      recipe: { unit: 'HUSH' },
      video: 'hush',
      poster: 'hush',
    };
    const hidden = [
      ...['unlisted', 'private', 'direct', 'unheard-of'].map((to) =>
        box.add({ ...secret, replyTo: answering(to) }),
      ),
      box.add({ ...secret, kind: 'rejected', reason: { code: 'blank', message: 'hush' } }),
      box.add({ ...secret, kind: 'text' }),
      box.add({ ...secret, version: 2 }),
      box.add(secret),
    ];
    writeFileSync(join(box.archive, hidden.at(-1), 'run.json'), '{"version": 1, "id');

    const result = await box.dotscr(['gallery', '--out', 'my site #1', '--json']);
    expect(JSON.parse(result.stdout)).toEqual({
      index: join(box.out, 'index.html'),
      clips: 4,
      written: box.files().length - 1,
      removed: 0,
      leftOut: { rejected: 1, text: 1, private: 3, upcoming: 0, takenDown: 0, unposted: 0, damaged: 3 },
    });
    expect(logged(result, 30).filter((line) => line.includes(hidden.at(-1)))).toHaveLength(1);
    expect(idsOn(box.read('index.html'))).toEqual(shown.toReversed());
    expect(shown.map((id) => box.read(pageOf(id)).includes('<video'))).toEqual([true, false, false, true]);
    expect(box.everything()).not.toMatch(new RegExp(['hush', 'asker', box.home, ...hidden].join('|'), 'i'));
    expect(box.brokenLinks()).toEqual([]);
    expect(await box.dotscr(['gallery', '--out', box.out, '--quiet'])).toMatchObject({
      exitCode: 0,
      stdout: '',
      stderr: '',
    });
  });

  test('an empty archive gives a page that says so', async () => {
    const box = gallerySandbox();
    expect(await box.build()).toMatchObject({ clips: 0 });
    expect([box.read('index.html'), box.brokenLinks()]).toEqual([
      expect.stringContaining('No clips yet'),
      [],
    ]);
  });

  test('only a web address becomes a link', async () => {
    const box = gallerySandbox();
    const urls = [
      'javascript:alert(1)',
      ' JaVa\nScript:1',
      'data:text/html,a',
      'file:///a',
      '//a.test',
      'at://a',
      'https://me:pw@a.test/',
      null,
    ];
    const id = box.add({
      posts: [...urls.map((url) => posted('odd', url)), posted('x', 'https://a.test/?a="&b')],
    });
    await box.build();
    const [posts] = /<p class="posts">.*?<\/p>/s.exec(box.read(pageOf(id)));
    expect(posts.match(/href="[^"]*"/g)).toEqual(['href="https://a.test/?a=%22&#38;b"']);
    expect(posts.match(/Posted to odd/g)).toHaveLength(urls.length);
  });

  test('pages hold every clip once, and each unit has its own whatever its name', async () => {
    const box = gallerySandbox();
    const units = ['SSSTARS', 'ssstars', 'SSSTARS', '../../Größe?'];
    const ids = many(box, 80, (i) => ({ recipe: { unit: units[i % 4] } })).reverse();
    await box.build();
    const pages = (...paths) => paths.map((path) => idsOn(box.read(path)));
    expect(pages('index.html', 'all/2.html', 'all/1.html')).toEqual([
      ids.slice(0, 32),
      ids.slice(32, 56),
      ids.slice(56),
    ]);
    expect(pages('units/ssstars/index.html', 'units/ssstars/1.html').flat()).toEqual(
      ids.filter((_, i) => i % 4 > 0),
    );
    const [odd] = box.files().filter((path) => /^units\/[\da-f]{12}\//.test(path));
    expect(pages(odd).flat()).toEqual(ids.filter((_, i) => i % 4 === 0));
    expect(box.brokenLinks()).toEqual([]);
  });

  test('--limit and --posted-only narrow a gallery that exists', async () => {
    const box = gallerySandbox();
    const ids = many(box, 6, (i) => ({
      posts: i % 2 ? [{ destination: 'x', status: 'dropped' }] : [posted('x', null)],
    }));
    await box.build();
    await box.json(['gallery', '--out', box.out, '--limit', '2', '--posted-only']);
    expect(idsOn(box.read('index.html'))).toEqual([ids[4], ids[2]]);
    expect(ids.filter((id) => box.everything().includes(id))).toEqual([ids[2], ids[4]]);
  });

  test('a video is linked to save space, but copied if the link could not be served', async () => {
    const box = gallerySandbox();
    const videos = [0o644, 0o600].map((mode) => {
      const id = box.add();
      chmodSync(join(box.archive, id, 'clip.mp4'), mode);
      return pageOf(id).replace('html', 'mp4');
    });
    await box.build();
    expect(videos.map((path) => [box.read(path), statSync(join(box.out, path)).nlink])).toEqual([
      ['video', 2],
      ['video', 1],
    ]);
  });
});

describe('an update', () => {
  test('writes nothing when nothing is new, and little for a new clip', async () => {
    const box = gallerySandbox();
    many(box, 100);
    await box.build();
    const { ino } = statSync(join(box.out, MANIFEST));
    expect(await box.build()).toMatchObject({ written: 0, removed: 0 });
    expect(statSync(join(box.out, MANIFEST)).ino).toBe(ino);
    box.add();
    // Its three files, its neighbour's page, the index of savers, and three front pages.
    expect(await box.build()).toMatchObject({ written: 8, removed: 0 });
  });

  test('always leaves what a first build would', async () => {
    const changes = {
      add: (box) => many(box, 2),
      addUnit: (box, id) => box.add({ recipe: { unit: id }, description: { caption: `Name: ${id}` } }),
      delete: (box, id) => rmSync(join(box.archive, id), { recursive: true }),
      prune: (box, id) => rmSync(join(box.archive, id, 'clip.mp4')),
      post: (box, id) => box.edit(id, { posts: [posted('x', 'https://a.test/')] }),
      hide: (box, id) => box.edit(id, { replyTo: answering('direct') }),
      damage: (box, id) => box.edit(id, { recipe: null }),
      losePage: (box, id) => rmSync(join(box.out, pageOf(id))),
    };
    const order = fc.shuffledSubarray(Object.keys(changes), { minLength: 8 });
    const targets = fc.uniqueArray(fc.nat(47), { minLength: 8, maxLength: 8 });
    const property = fc.asyncProperty(order, targets, async (names, indexes) => {
      const box = gallerySandbox();
      const ids = many(box, 48);
      await box.build({ title: 'Another title' });
      for (const [step, name] of names.entries()) {
        changes[name](box, ids[indexes[step]]);
        await box.build();
        if (step % 4 < 3) continue;
        const updated = box.shown();
        rmSync(box.out, { recursive: true });
        await box.build();
        expect(updated).toEqual(box.shown());
      }
    });
    await fc.assert(property, { seed: 31, numRuns: 2, endOnFailure: true });
  });

  test('goes on when a run prunes a clip in the middle of it', async () => {
    const box = gallerySandbox();
    const id = box.add();
    await box.build(
      {},
      watching(() => rmSync(join(box.archive, id, 'clip.mp4'), { force: true })),
    );
    expect([box.read(pageOf(id)), box.brokenLinks()]).toEqual([
      expect.stringContaining('no longer kept'),
      [],
    ]);
  });

  test('finishes one that was killed, and removes what that one should not have left', async () => {
    const box = gallerySandbox();
    const [gone, kept] = many(box, 2);
    let atTheKill;
    await box.build(
      {},
      watching(() => (atTheKill = box.read(MANIFEST))),
    );
    writeFileSync(join(box.out, MANIFEST), atTheKill);
    writeFileSync(join(box.out, '.dotscr-gallery.tmp'), 'half a page');
    rmSync(join(box.archive, gone), { recursive: true });
    await box.build();
    expect(idsOn(box.read('index.html'))).toEqual([kept]);
    expect(box.everything()).not.toMatch(new RegExp(`${gone}|half a page`));
  });

  test('stops at a signal, and the next goes on from there', async () => {
    const box = gallerySandbox();
    many(box, 5);
    const stop = new AbortController();
    const context = watching((done) => done === 10 && stop.abort(new Error('stopped')), {
      signal: stop.signal,
    });
    await expect(box.build({}, context)).rejects.toThrow('stopped');
    expect((await box.build()).written).toBe(box.files().length - 1 - 10);
  });

  test('is refused while another update of the same folder runs', async () => {
    const box = gallerySandbox();
    const [first, second] = await Promise.allSettled([box.build(), box.build()]);
    expect([first.status, second.reason]).toEqual(['fulfilled', expect.any(TryLater)]);
  });
});

describe("the owner's files", () => {
  test('stay, even among ours and even if they once were ours', async () => {
    const box = gallerySandbox();
    const [edited, other] = many(box, 2);
    await box.build();
    const theirs = ['CNAME', 'assets/mine.css', 'runs/202701/notes.html', pageOf(edited)];
    for (const path of theirs) writeFileSync(join(box.out, path), 'mine');
    for (const id of [edited, other]) rmSync(join(box.archive, id), { recursive: true });
    const context = testContext();
    expect(await box.build({}, context)).toMatchObject({ removed: 8 });
    expect(theirs.map(box.read)).toEqual(theirs.map(() => 'mine'));
    expect(context.lines).toEqual([expect.stringMatching(`warn: .*${edited}.html .* stays`)]);
    expect(existsSync(join(box.out, 'units'))).toBe(false);
  });

  test.each([
    [
      'a page of theirs',
      false,
      (box) => box.write('my site #1/index.html', 'mine'),
      'was not written by dotscr',
    ],
    ['our page, edited', true, (box) => box.write('my site #1/index.html', 'mine'), 'was changed after'],
    [
      'a link',
      true,
      (box) => {
        rmSync(join(box.out, 'index.html'));
        symlinkSync(box.write('home.html', 'mine'), join(box.out, 'index.html'));
      },
      'was changed after',
    ],
  ])('stop it, with nothing changed: %s', async (_, built, prepare, message) => {
    const box = gallerySandbox();
    if (built) await box.build();
    prepare(box);
    box.add();
    const before = box.everything();
    await expect(box.build()).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringContaining(`index.html ${message}`),
    });
    expect(box.everything()).toBe(before);
  });

  test.each([
    '',
    '{"version":3,"files":[]}',
    '{"version":1,"runs":[],"files":[["../home.html",["","claimed"]]]}',
  ])('are safe from the manifest %j', async (manifest) => {
    const box = gallerySandbox();
    const theirs = box.write('home.html', 'mine');
    box.write(`my site #1/${MANIFEST}`, manifest);
    await expect(box.build()).rejects.toThrow(/is damaged or from a newer dotscr.*an empty folder/);
    expect([existsSync(theirs), box.files()]).toEqual([true, [MANIFEST]]);
  });

  test('a gallery is not emptied because its archive is out of reach', async () => {
    const box = gallerySandbox();
    const id = box.add();
    await box.build();
    renameSync(box.archive, `${box.archive}.unmounted`);
    await expect(box.build()).rejects.toThrow('would empty it');
    expect(box.files()).toContain(pageOf(id));
  });

  test('--out must be a folder of its own', async () => {
    const box = gallerySandbox();
    box.add();
    symlinkSync(box.archive, join(box.home, 'link'));
    for (const out of [box.archive, box.home, join(box.home, 'link/site')])
      await expect(box.build({ out })).rejects.toThrow('overlaps the archive');
    await expect(box.build({ out: box.write('file', '') })).rejects.toThrow('Cannot make the folder');
    expect(await box.dotscr(['gallery', '--out', ''])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("folder's name"),
    });
  });
});
