import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { merge } from '../../../src/plugins/extensions/merge.js';
import { Store } from '../../../src/plugins/extensions/store.js';
import { addExtension, startDaemon } from '../../support/extensions.js';
import { sandbox, scratch } from '../../support/sandbox.js';

const stored = (file) => JSON.parse(readFileSync(file, 'utf8')).data;

/** Two stores on one file lock each other out as two processes do. */
function twoStores(initial) {
  const file = join(scratch(), 'store.json');
  const stores = [new Store(file), new Store(file)];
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
    for (let times = 0; times < 10; times++) await store.around(() => add(i));
  };
  await Promise.all(stores.map(tenTimes));
  expect(stored(file)).toEqual({ total: 100 });
});

test('a long call holds up no other, and is merged', async () => {
  const { file, stores, data } = twoStores({ count: 0, queue: ['served'], seen: {} });
  await stores[0].around(async () => {
    const { queue, seen } = data[0];
    data[0].count += 1;
    await stores[1].around(async () =>
      Object.assign(data[1], { count: 1, queue: ['served', 'new'], seen: { b: 1 } }),
    );
    queue.shift();
    seen.a = 1;
  });
  expect(stored(file)).toEqual({ count: 2, queue: ['new'], seen: { a: 1, b: 1 } });
});

test('a change on one side alone is the result, and changes to different keys are both kept', () => {
  const json = fc.jsonValue({ maxDepth: 3 }).map((value) => JSON.stringify(value));
  const property = fc.property(json, json, json, (base, ours, theirs) => {
    const pair = (a, b) => JSON.parse(`{"a":${a},"__proto__":${b}}`);
    const merged = merge(pair(base, base), pair(ours, base), pair(base, theirs));
    expect(Object.entries(merged)).toEqual(Object.entries(pair(ours, theirs)));
  });
  fc.assert(property, { seed: 31, numRuns: 300 });
});
