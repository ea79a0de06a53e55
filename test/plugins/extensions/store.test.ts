import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Store } from '../../../src/plugins/extensions/store.js';
import { addExtension, startDaemon } from '../../support/extensions.js';
import { sandbox, scratch } from '../../support/sandbox.js';

const stored = (file) => JSON.parse(readFileSync(file, 'utf8')).data;

/** Two stores on one file lock each other out as two processes do. */
function twoStores(initial, maxHoldMs) {
  const file = join(scratch(), 'store.json');
  const stores = [new Store(file, maxHoldMs), new Store(file)];
  return { file, stores, data: stores.map((store) => store.open(structuredClone(initial))) };
}

test("the daemon and a command keep each other's updates", async () => {
  const box = sandbox({ DOTSCR_DAEMON_HEARTBEAT: '0.1' });
  addExtension(
    box,
    'tally',
    `const store = bot.store({ total: 0, beats: 0, notes: [] });
     bot.on('heartbeat', () => { store.total += 2; store.beats += 1; bot.print('notes: ' + store.notes); });
     bot.addCommand({ name: 'note', summary: '', run([note]) { store.total += 1000; store.notes.push(note); } });`,
  );
  const daemon = startDaemon(box, ['--ext', 'tally']);
  await daemon.says('notes:');
  for (const note of ['a', 'b']) await box.dotscr(['note', note, '--ext', 'tally']);
  await daemon.says('notes: a,b');
  await daemon.stop();
  const beats = daemon.output.match(/^notes:/gm).length;
  expect(stored(join(box.data, 'state/extensions/tally.json'))).toEqual({
    total: 2000 + 2 * beats,
    beats,
    notes: ['a', 'b'],
  });
});

test('calls that read, wait and write take turns', async () => {
  const { file, stores, data } = twoStores({ total: 0 });
  const add = async (i) => {
    const { total } = data[i];
    await new Promise(setImmediate);
    data[i].total = total + 5;
  };
  const tenTimes = async (store, i) => {
    for (let times = 0; times < 10; times++) await store.runAndSave(() => add(i));
  };
  await Promise.all(stores.map(tenTimes));
  expect(stored(file)).toEqual({ total: 100 });
});

test('a long call holds up no other, and each key ends with a value that one of them wrote', async () => {
  const { file, stores, data } = twoStores({ count: 5, ours: [], theirs: [] }, 50);
  const { theirs } = data[0];
  await stores[0].runAndSave(async () => {
    data[0].count = 6;
    await stores[1].runAndSave(async () => Object.assign(data[1], { count: 100, theirs: ['b'] }));
    data[0].ours.push('a');
  });
  expect([stored(file), theirs]).toEqual([{ count: 6, ours: ['a'], theirs: ['b'] }, ['b']]);
});

test('changes to different keys are both kept, whatever the values', async () => {
  const json = fc.jsonValue({ maxDepth: 3 }).map((value) => JSON.stringify(value));
  const pair = (a, b) => JSON.parse(`{"a":${a},"__proto__":${b}}`);
  const property = fc.asyncProperty(json, json, json, async (base, ours, theirs) => {
    const { stores, data } = twoStores(pair(base, base));
    data[0].a = JSON.parse(ours);
    data[1].__proto__ = JSON.parse(theirs);
    await stores[1].save();
    await stores[0].runAndSave(async () => {});
    expect(Object.entries(data[0])).toEqual(Object.entries(pair(ours, theirs)));
  });
  await fc.assert(property, { seed: 31, numRuns: 30 });
});
