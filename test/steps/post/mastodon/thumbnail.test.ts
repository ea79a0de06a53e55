import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mastodonStandIn } from '../../../stand-ins/mastodon.js';
import { scene } from '../scene.js';
import { soundClip } from './sound-clip.js';

const THUMBNAIL = 'PUT /api/v1/media/:id';

test('a clip with sound gets its poster as the thumbnail, and a silent one, which may not, gets none', async () => {
  const { standIn: mastodon, outcome } = await scene(mastodonStandIn);
  await outcome({ bytes: soundClip() });
  await outcome();
  const clips = mastodon.posts().filter(({ video }) => video);
  expect(clips.map(({ thumbnail }) => thumbnail?.toString())).toEqual(['poster', undefined]);
  expect(mastodon.server.violations).toEqual([]);
});

test('a thumbnail that fails, or a poster that is lost, does not hold up the post', async () => {
  const { standIn: mastodon, box, outcome } = await scene(mastodonStandIn);
  for (const fault of ['5xx', 'reset', { status: 422, body: { error: 'Thumbnail is invalid' } }]) {
    const rule = mastodon.server.inject({ route: THUMBNAIL, fault, times: Infinity });
    expect(await outcome({ bytes: soundClip() })).toMatchObject({ status: 'posted' });
    expect(rule.hits).toBeGreaterThan(0);
    mastodon.server.heal();
  }
  rmSync(join((await box.queue({ bytes: soundClip() })).dir, 'poster.png'));
  expect((await box.drain()).exitCode).toBe(0);
  expect([mastodon.uploads(), mastodon.posts().length]).toEqual([4, 8]);
});

test('a server that has no thumbnails is sent none', async () => {
  const { standIn, outcome } = await scene(() => mastodonStandIn('GoToSocial'));
  expect(await outcome({ bytes: soundClip() })).toMatchObject({ status: 'posted' });
  expect(standIn.server.requests.map(({ route }) => route)).not.toContain(THUMBNAIL);
});
