import { describe, expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { later, scene } from '../../steps/post/scene.js';
import { DESCRIPTION, tinyClip } from '../../support/archived.js';

const HOUR = 3600;
const saying = (words) => expect.stringContaining(words);

/** A run that ended while the server was still processing its clip. */
async function leftProcessing(start) {
  const set = await scene(start);
  set.standIn.behaviour.statusPolls = Infinity;
  const impatient = { env: { DOTSCR_POST_PROCESSING_TIMEOUT: '0.05' } };
  expect(await set.outcome({}, impatient)).toMatchObject({ status: 'pending' });
  return { ...set, impatient };
}

function expectPosted(standIn, uploads) {
  expect([standIn.uploads(), standIn.server.violations]).toEqual([uploads, []]);
  expect(standIn.posts()).toMatchObject([{ altText: DESCRIPTION.altText }, { text: DESCRIPTION.followup }]);
  expect(tinyClip().equals(standIn.posts()[0].video.subarray(0, tinyClip().length))).toBe(true);
}

describe.each(Object.entries(STAND_INS))('on %s, an upload that is still being processed', (name, start) => {
  test('is picked up by later runs, and not sent again', async () => {
    const { standIn, box, impatient } = await leftProcessing(start);
    expect((await box.drain({ ...impatient, context: later(6 * HOUR) })).exitCode).toBe(75);
    standIn.behaviour.statusPolls = 1;
    expect((await box.drain({ context: later(18 * HOUR) })).exitCode).toBe(0);
    expectPosted(standIn, 1);
  });

  test('outlives a kill while it is asked after', async () => {
    const route = (await leftProcessing(start)).standIn.server.requests.at(-1).route;
    const { standIn, box } = await scene(start);
    await box.queue();
    const process = box.spawn(['post']);
    standIn.server.inject({ route, fault: 'hang', onHit: () => process.kill('SIGKILL') });
    expect([(await process).signal, (await box.drain()).exitCode]).toEqual(['SIGKILL', 0]);
    expectPosted(standIn, 1);
  });

  test('is made again if the server has forgotten it', async () => {
    const { standIn, box } = await leftProcessing(start);
    standIn.behaviour.statusPolls = 1;
    const asking = standIn.server.requests.at(-1).route;
    if (name === 'bluesky')
      standIn.server.inject({ route: asking, fault: { status: 404, body: { error: 'NotFound' } } });
    else standIn.expireMedia();
    expect((await box.drain({ context: later(HOUR) })).exitCode).toBe(0);
    expectPosted(standIn, 2);
  });

  test('is kept through an outage, however long, and given up once it has hung for two days', async () => {
    const { standIn, box, impatient } = await leftProcessing(start);
    standIn.server.inject({ route: standIn.server.requests.at(-1).route, fault: '5xx', times: Infinity });
    await box.drain({ context: later(50 * HOUR) });
    expect(standIn.uploads()).toBe(1);
    standIn.server.heal();
    await box.drain({ ...impatient, context: later(60 * HOUR) });
    standIn.behaviour.statusPolls = 1;
    expect((await box.drain({ context: later(70 * HOUR) })).exitCode).toBe(0);
    expectPosted(standIn, 2);
  });
});

test.each(['x', 'bluesky'])(
  "on %s, a job that fails by the server's own fault is followed by a new one",
  async (name) => {
    const { standIn, box, outcome } = await scene(STAND_INS[name]);
    standIn.behaviour.failJobs = 1;
    expect(await outcome()).toMatchObject({ status: 'pending', problem: saying('could not process') });
    expect((await box.drain({ context: later(6 * HOUR) })).exitCode).toBe(0);
    expectPosted(standIn, 2);
  },
);

test.each([
  ['that was noted', (delivery) => delivery, 2],
  ['of which 0.1 noted nothing', (delivery) => delete delivery.uploading, 3],
])('"dotscr post RUN" after a failed Bluesky job %s makes a new job', async (_, age, uploads) => {
  const { standIn, box } = await scene(STAND_INS.bluesky);
  standIn.behaviour.rejectVideos = true;
  const { id } = await box.queue();
  await box.drain();
  const run = box.archive.find(id);
  expect(run.record.posts).toMatchObject([{ status: 'failed', problem: saying('validation_failure') }]);
  age(run.record.posts[0]);
  await box.archive.save(run);
  standIn.behaviour.rejectVideos = false;
  await box.json(['post', id]);
  expectPosted(standIn, uploads);
});
