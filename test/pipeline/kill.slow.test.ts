import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isDraft } from '../../src/system/replace-file.js';
import { STAND_INS } from '../stand-ins/all.js';
import { numbered } from '../steps/post/fault-matrix.js';
import { texts } from '../steps/post/scene.js';
import { postingSandbox, storeClip } from '../support/archived.js';
import { eventually } from '../support/extensions.js';
import { sandbox } from '../support/sandbox.js';

/** Kills the process when it has written the nth draft of a run.json, and is about to rename it. */
const killAtSave = (nth) => `
  import fs from 'node:fs/promises';
  import { syncBuiltinESMExports } from 'node:module';
  const { rename } = fs;
  let saves = 0;
  fs.rename = (from, to) => (to.endsWith('run.json') && ++saves === ${nth} ? process.kill(process.pid, 'SIGKILL') : rename(from, to));
  syncBuiltinESMExports();`;

const draftsIn = (folder) => readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.tmp'));

async function twoUpcoming(start) {
  const standIn = await start();
  const box = postingSandbox([standIn]);
  for (const caption of ['One', 'Two'])
    await storeClip(box.archive, { description: { caption, followup: `After ${caption}` }, upcoming: {} });
  /** Lets cron go on until the clips have had their turn. */
  async function expectEachPostedOnce(label) {
    while (box.archive.upcoming().length > 0) await box.json(['run']);
    expect([texts(standIn), standIn.server.violations], label).toEqual([
      ['One', 'After One', 'Two', 'After Two'],
      [],
    ]);
    expect([box.archive.unfinished(), draftsIn(box.data)], label).toEqual([[], []]);
  }
  return { standIn, box, expectEachPostedOnce };
}

// X takes a repeated post for a new one. The others' own requests are killed in their fault matrices.
test('SIGKILL at each save of posting an upcoming clip gives exactly one post', async () => {
  for (let nth = 1; ; nth++) {
    const { box, expectEachPostedOnce } = await twoUpcoming(STAND_INS.x);
    const { signal } = await box.spawn(['run'], {
      NODE_OPTIONS: `--import=${box.write('kill.mjs', killAtSave(nth))}`,
    });
    expect(draftsIn(box.data)).toHaveLength(signal ? 1 : 0);
    await expectEachPostedOnce(`save ${nth}`);
    if (!signal) return expect(nth).toBeGreaterThan(5);
  }
});

test('SIGKILL after each request of posting an upcoming clip gives exactly one post', async () => {
  const clean = await twoUpcoming(STAND_INS.x);
  await clean.box.json(['run']);
  for (const target of numbered(clean.standIn.server.requests.map(({ route }) => route))) {
    const { standIn, box, expectEachPostedOnce } = await twoUpcoming(STAND_INS.x);
    const process = box.spawn(['run']);
    standIn.server.inject({
      ...target,
      fault: 'hang',
      afterActing: true,
      onHit: () => process.kill('SIGKILL'),
    });
    expect((await process).signal).toBe('SIGKILL');
    await expectEachPostedOnce(JSON.stringify(target));
  }
});

test('a later run removes the draft of --keep-capture after SIGKILL, but not while it is written', async () => {
  const box = sandbox();
  const anyRun = () => box.json(['run', '--unit', 'SSSTARS', '--duration', '0.5']);
  const killed = box.spawn(['run', '--unit', 'SSSTARS', '--realtime', '--keep-capture', 'whole.mkv']);
  await eventually(() => expect(readdirSync(box.home).filter(isDraft)).toHaveLength(1));
  await anyRun();
  killed.kill('SIGKILL');
  await killed;
  expect(readdirSync(box.home).filter(isDraft)).toHaveLength(1);
  await anyRun();
  expect([readdirSync(box.home).filter(isDraft), readdirSync(box.tmp)]).toEqual([[], []]);
});
