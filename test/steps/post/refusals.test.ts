import { expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { DESCRIPTION } from '../../support/archived.js';
import { scene, texts } from './scene.js';

const THREAD = [DESCRIPTION.caption, DESCRIPTION.followup];
const DUPLICATE_RECORD = { status: 422, body: { error: 'Duplicate record' } };

test.each([
  ...Object.keys(STAND_INS).map((name) => [name, 422, DUPLICATE_RECORD.body]),
  ['mastodon', 404, { error: 'Record not found' }],
  ['x', 403, { detail: 'You are not allowed to create a Tweet with duplicate content.' }],
])('a message that %s publishes and then refuses with %i is found', async (name, status, body) => {
  const { standIn, outcome } = await scene(STAND_INS[name]);
  standIn.server.inject({ route: standIn.postRoute, fault: { status, body }, afterActing: true, times: 2 });
  expect([(await outcome()).status, texts(standIn), standIn.uploads()]).toEqual(['posted', THREAD, 1]);
});

test.each([
  ['GET /api/v1/media/:id', 2],
  ['GET /api/v1/accounts/:id/statuses', 1],
])('it is found later if %s fails after the refusal', async (route, nth) => {
  const { standIn, box, outcome } = await scene(STAND_INS.mastodon, { DOTSCR_POST_RETRIES: '0' });
  standIn.server.inject({ route: standIn.postRoute, fault: DUPLICATE_RECORD, afterActing: true });
  standIn.server.inject({ route, nth, fault: '429' });
  expect((await outcome()).status).toBe('pending');
  standIn.forgetKeys();
  expect([(await box.drain()).exitCode, texts(standIn)]).toEqual([0, THREAD]);
});

test.each([
  [422, 'unknown'],
  [400, 'failed'],
])('with a token that may not read, a %i leaves the post %s', async (status, expected) => {
  const { standIn, outcome } = await scene(STAND_INS.mastodon);
  standIn.behaviour.scopes = ['write'];
  standIn.server.inject({ route: standIn.postRoute, fault: { status, body: { error: 'No' } } });
  expect((await outcome()).status).toBe(expected);
});
