import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { xStandIn } from '../../stand-ins/x.js';
import { postingSandbox } from '../../support/archived.js';
import { addExtension } from '../../support/extensions.js';
import { logged, sandbox } from '../../support/sandbox.js';

const command = (body) => `bot.addCommand({ name: 'go', summary: '', async run(args) { ${body} } });`;

test('a store survives a restart, gains new defaults, and is not overwritten when damaged', async () => {
  const box = sandbox();
  const file = box.write(
    '.local/share/dotscr/state/extensions/memo.json',
    '{"version":1,"data":{"words":["released"]}}',
  );
  const remember = `const store = bot.store({ words: [], calls: 0 });
    ${command(`store.words.push(...args); store.calls++; bot.print('', store);`)}`;
  addExtension(box, 'memo', remember);
  await box.json(['go', 'one', '--two', '--ext', 'memo']);
  expect(await box.json(['go', 'é', '--ext', 'memo'])).toEqual({
    words: ['released', 'one', '--two', 'é'],
    calls: 2,
  });

  box.write('.local/share/dotscr/state/extensions/memo.json', '{"vers');
  const result = await box.dotscr(['go', '--ext', 'memo']);
  expect(logged(result)).toEqual([expect.stringContaining(`cannot read ${file}`)]);
  expect(readFileSync(file, 'utf8')).toBe('{"vers');
});

test('an extension starts runs, each with fresh state, and switches its own hooks', async () => {
  const box = sandbox();
  addExtension(
    box,
    'runner',
    `const state = bot.perRun(() => ({ events: 0 })), seen = [];
     bot.on('emulatorStart', () => state().events++);
     bot.on('emulatorExit', () => seen.push(++state().events));
     ${command(`
       const run = (key) => bot.run({ unit: 'ssstars', settings: { density: 200 }, duration: 1, key });
       const first = await run('a');
       bot.disable('emulatorStart');
       const second = await run('b');
       const again = await run('a');
       bot.print('', { seen, ids: [first.id, second.id, again.id], density: first.settings.Density });`)}`,
  );
  const { seen, ids, density } = await box.json(['go', '--ext', 'runner']);
  expect([seen, density, ids[2]]).toEqual([[2, 1], 200, ids[0]]);
  expect(ids[1]).not.toBe(ids[0]);
});

test('a post with a key goes out once, also from a hook within a drain', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x]);
  addExtension(
    box,
    'crier',
    `bot.on('posted', () => bot.post('Second', { key: 'two' }));
     ${command(`await bot.post('First', { key: 'one' });`)}`,
  );
  for (let times = 0; times < 2; times++) await box.dotscr(['go', '--ext', 'crier']);
  expect(x.posts().map(({ text }) => text)).toEqual(['First', 'Second']);
});

test('timers end with dotscr, a forgotten promise is blamed, and stop() ends a run', async () => {
  const box = sandbox();
  addExtension(
    box,
    'stopper',
    `bot.every(3600, () => bot.print('too late'));
     bot.on('start', () => void Promise.reject(new Error('forgotten')));
     bot.on('emulatorStart', () => bot.stop('enough for today'));`,
  );
  const result = await box.dotscr(['run', '--ext', 'stopper']);
  expect([result.exitCode, result.stdout]).toEqual([1, '']);
  expect(logged(result)).toEqual([
    'The extension "stopper" failed in its "start" hook: forgotten.',
    'The extension "stopper" stopped dotscr: enough for today',
  ]);
});

test('a misspelt command gets a suggestion, and one that throws is reported with its extension', async () => {
  const box = sandbox();
  addExtension(box, 'frail', command(`throw new Error('oops');`));
  const misspelt = await box.dotscr(['histroy', '--ext', 'frail']);
  expect([misspelt.exitCode, logged(misspelt)]).toEqual([
    2,
    [expect.stringContaining('Did you mean "history"')],
  ]);
  const failed = await box.dotscr(['go', '--ext', 'frail']);
  expect([failed.exitCode, logged(failed)]).toEqual([
    1,
    ['The extension "frail" failed in its command "go": oops.'],
  ]);
});
