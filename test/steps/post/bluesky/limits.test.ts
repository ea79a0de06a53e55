import { expect, test } from 'vitest';
import { largestBlob } from '../../../../src/steps/post/bluesky/destination.js';
import { blueskyStandIn } from '../../../stand-ins/bluesky.js';
import { paddedClip } from '../../../support/padded-clip.js';
import { later, scene } from '../scene.js';

test.each([
  ['https://pds.example', 5_242_880, 5_242_880],
  ['https://pds.example', 524_288_000, 300_000_000],
  ['https://pds.example', undefined, 52_428_800],
  ['https://morel.us-east.host.bsky.network', 300_000_000, 300_000_000],
  ['https://morel.us-east.host.bsky.network', undefined, 100_000_000],
])('the server %s, which tells of %s bytes, is sent %s', async (pds, blobUploadLimit, bytes) => {
  const client = { connect: async () => ({ pds }), request: async () => ({ blobUploadLimit }) };
  expect(await largestBlob(client)).toBe(bytes);
});

test("the check tells of a server's small limit", async () => {
  const { standIn, check } = await scene(blueskyStandIn);
  standIn.behaviour.blobUploadLimit = 5_242_880;
  expect(await check()).toEqual({
    ok: true,
    detail: expect.stringMatching(/only 5\.2 MB.*PDS_BLOB_UPLOAD_LIMIT/),
  });
});

test('a clip that is over a limit which the server does not tell fails, and says what to raise', async () => {
  const { standIn, outcome } = await scene(blueskyStandIn);
  Object.assign(standIn.behaviour, { blobUploadLimit: 100, tellsLimit: false });
  expect(await outcome()).toMatchObject({
    status: 'failed',
    problem: expect.stringContaining('Raise PDS_BLOB_UPLOAD_LIMIT'),
  });
});

test.each([{ dailyVideos: 1 }, { dailyBytes: 150_000 }])(
  'with an allowance of %o, a second clip waits for the next day',
  async (allowance) => {
    const { standIn, box, check, outcome } = await scene(blueskyStandIn);
    Object.assign(standIn.behaviour, allowance);
    expect(await check()).toMatchObject({ ok: true });
    expect(await outcome({ bytes: paddedClip(100_000) })).toMatchObject({ status: 'posted' });
    expect(await outcome({ bytes: paddedClip(100_001) })).toMatchObject({
      status: 'pending',
      problem: expect.stringContaining('daily_vid_limit_exceeded'),
    });
    const context = later(86_401);
    standIn.behaviour.now = () => context.now().getTime();
    expect((await box.drain({ context })).exitCode).toBe(0);
    expect(standIn.posts().filter(({ video }) => video)).toHaveLength(2);
  },
);
