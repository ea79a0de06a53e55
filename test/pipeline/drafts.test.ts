import { existsSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { draftOf, replaceFile } from '../../src/system/replace-file.js';
import { xStandIn } from '../stand-ins/x.js';
import { postingSandbox, storeClip } from '../support/archived.js';
import { scratch } from '../support/sandbox.js';

const draftsIn = (folder) => readdirSync(folder).filter((name) => name.endsWith('.tmp'));

test('a later run removes what a kill left while run.json was saved, and no file of the owner’s', async () => {
  const box = postingSandbox([await xStandIn()]);
  const runs = [
    await storeClip(box.archive, { upcoming: {} }),
    await box.archive.storeText({ text: 'Hi', destinations: ['x'] }),
  ];
  for (const { dir } of runs)
    for (const name of [draftOf('run.json'), 'notes.tmp']) writeFileSync(join(dir, name), '{');
  await box.json(['run']);
  expect(runs.map(({ dir }) => draftsIn(dir))).toEqual([['notes.tmp'], ['notes.tmp']]);
});

test('writing a file removes its old drafts, but not one that another process may be writing', async () => {
  const dir = scratch();
  const [old, recent, other] = ['state.json', 'state.json', 'other.json'].map((name) =>
    draftOf(join(dir, name)),
  );
  for (const draft of [old, recent, other]) writeFileSync(draft, '');
  for (const draft of [old, other]) utimesSync(draft, 0, Date.now() / 1000 - 2 * 3600);
  await replaceFile(join(dir, 'state.json'), '{}');
  expect([old, recent, other].map(existsSync)).toEqual([false, true, true]);
});
