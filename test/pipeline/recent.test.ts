import { expect, test } from 'vitest';
import { openPicker } from '../../src/pipeline/pick.js';
import { verdictOn } from '../../src/pipeline/verdict.js';
import { Archive } from '../../src/steps/archive/archive.js';
import { Check } from '../../src/steps/check/check.js';
import { DAY_MS } from '../../src/system/time.js';
import { DESCRIPTION, postingSandbox, RECIPE, storeClip } from '../support/archived.js';
import { testApp, testContext } from '../support/sandbox.js';

const PICTURE = { pixels: new Uint32Array(64), changedRows: new Uint8Array(8).fill(1), width: 8, height: 8 };
const daysAgo = (days) => new Date(Date.now() - days * DAY_MS);

/** An archive in which clips of Marquee that show PICTURE can be stored at any date. */
function history() {
  const box = postingSandbox([]);
  const newCheck = () => {
    const check = new Check({ recipe: RECIPE, normal: {}, flashing: 'warn', stopEarly: false });
    check.fingerprint.frame(PICTURE);
    return check;
  };
  const at = (date) => new Archive(box.archive.layout.root, testContext({ now: () => date }));
  const fingerprint = newCheck().fingerprint.toString();
  return {
    box,
    store: (date, more) => storeClip(at(date), { destinations: ['x'], fingerprint, ...more }),
    /** Why one more such clip is rejected, if it is. */
    async verdict() {
      const staged = { dir: box.tmp, recipe: RECIPE, description: DESCRIPTION };
      const job = { app: testApp(box.config()), outbox: box, addressing: { destinations: ['x'] } };
      return (await verdictOn({ staged, recording: {}, check: newCheck() }, job))?.reason.message;
    },
  };
}

test('a run dated 1970 does not hide earlier posts from the check for repeats', async () => {
  const { store, verdict } = history();
  await store(daysAgo(15));
  expect(await verdict()).toBeUndefined();
  const { id } = await store(daysAgo(1));
  await store(new Date(0));
  expect(await verdict()).toContain(`the same as that of run ${id}`);
});

test('an upcoming clip is recent however old it is, and then from the day of its turn', async () => {
  const { box, store, verdict } = history();
  const clip = await store(daysAgo(100), { upcoming: { position: 1 } });
  await store(daysAgo(1), { recipe: { ...RECIPE, unit: 'SSMYST', module: 'Mystify' } });
  expect(await verdict()).toContain(clip.id);

  box.configure('[pick]\navoid_recent = 1');
  const picker = await openPicker({}, box.archive, testApp(box.config()));
  expect(picker.eligible().map(({ unit }) => unit)).toEqual(['MARIMBA', 'SSFLYWIN', 'SSMYST', 'SSSTARS']);

  box.archive.endUpcoming(clip);
  clip.record.posts = [{ destination: 'x', status: 'posted' }];
  await box.archive.save(clip);
  expect(await verdict()).toContain(clip.id);
});
