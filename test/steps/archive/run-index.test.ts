import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Archive } from '../../../src/steps/archive/archive.js';
import { suspendedModules } from '../../../src/steps/archive/suspended.js';
import { postingSandbox, RECIPE } from '../../support/archived.js';
import { scratch, testContext } from '../../support/sandbox.js';

const replyTo = { destination: 'x', message: '20', author: 'ann', visibility: 'public' };

test.each([
  ['current', () => {}],
  ['missing', (file) => rmSync(file)],
  ['from an earlier day', (file, old) => writeFileSync(file, old)],
  ['cut short', (file) => writeFileSync(file, readFileSync(file).subarray(0, 99))],
  ['full of junk', (file) => writeFileSync(file, '{"version":1,"runs":[7,"x",{},null]}')],
  ['of a later dotscr', (file) => writeFileSync(file, '{"version":2,"runs":[]}')],
])('with an index that is %s, every answer is right, and the index is rebuilt', async (_, spoil) => {
  const box = postingSandbox([]);
  const { archive } = box;
  const store = (more) => box.queue({ destinations: ['x'], counted: false, ...more });
  const reject = () =>
    archive.storeRejection({ recipe: RECIPE, reason: { code: 'blank', message: 'Black.' } });
  const index = async (opened) => {
    await opened.locked(async () => opened.unfinished());
    return readFileSync(archive.layout.index, 'utf8');
  };
  const [finished, reopened, deleted] = [
    await store(),
    await store({ destinations: [] }),
    await store({ key: 'gone' }),
  ];
  await reject();
  const old = await index(archive);

  finished.record.posts[0].status = 'dropped';
  reopened.record.posts.push({ destination: 'x', status: 'pending' });
  for (const run of [finished, reopened]) await archive.save(run);
  rmSync(deleted.dir, { recursive: true });
  const added = await store({ key: 'new', replyTo });
  for (let times = 0; times < 2; times++) await reject();
  const current = await index(archive);

  spoil(archive.layout.index, old);
  const opened = () => new Archive(archive.layout.root, testContext());
  expect(
    opened()
      .unfinished()
      .map(({ id }) => id),
  ).toEqual([reopened.id, added.id]);
  expect([opened().withKey('new').id, opened().withKey('gone')]).toEqual([added.id, undefined]);
  expect(opened().answering(replyTo)).toMatchObject([{ id: added.id }]);
  expect(suspendedModules(box.config(), new Date())).toMatchObject([{ rejections: 3 }]);
  expect(await index(opened())).toBe(current);
});

test('a run that is copied in from a backup is queued, and reading writes nothing', async () => {
  const run = await postingSandbox([]).queue({ destinations: ['x'] });
  const archive = new Archive(scratch(), testContext());
  expect(archive.unfinished()).toEqual([]);
  cpSync(run.dir, join(archive.layout.root, run.id), { recursive: true });
  expect([archive.unfinished().length, existsSync(archive.layout.index)]).toEqual([1, false]);
});
