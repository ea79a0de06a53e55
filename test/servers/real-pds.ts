import { join } from 'node:path';
import { execaNode } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { atproto } from '../../src/steps/post/bluesky/xrpc.js';
import { commonBehaviour } from '../stand-ins/behaviour.js';
import { videoRoutes } from '../stand-ins/bluesky-video.js';
import { serve } from '../stand-ins/server.js';
import { checkout, scratch } from '../support/sandbox.js';

const ACCOUNT = { handle: 'savers.test', email: 'savers@example.com', password: 'main-password' };

/**
 * A real PDS with one account. The video service is not published, so the stand-in plays it, and stores each
 * video on the PDS with the service token that it was given, as the real one does.
 */
export async function realPds() {
  const store = {
    verify: (token) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url')).iss,
    async uploadBlob(token, bytes) {
      const options = { encoding: 'video/mp4', headers: { authorization: `Bearer ${token}` } };
      try {
        return (await new (atproto().AtpBaseClient)(url).com.atproto.repo.uploadBlob(bytes, options)).data
          .blob;
      } catch (error) {
        if (error.status !== 413) throw error;
        return undefined;
      }
    },
  };
  const behaviour = commonBehaviour();
  const server = await serve(videoRoutes(store, behaviour));
  const url = await launch(server.url);

  const agent = new (atproto().AtpAgent)({ service: url });
  const { did } = (await agent.createAccount(ACCOUNT)).data;
  const { password } = (await agent.com.atproto.server.createAppPassword({ name: 'dotscr' })).data;
  const query = { repo: did, collection: 'app.bsky.feed.post', reverse: true };
  const records = async () =>
    JSON.parse(JSON.stringify((await agent.com.atproto.repo.listRecords(query)).data.records));
  return {
    name: 'bluesky',
    server,
    behaviour,
    env: {
      DOTSCR_BLUESKY_IDENTIFIER: ACCOUNT.handle,
      DOTSCR_BLUESKY_APP_PASSWORD: password,
      DOTSCR_BLUESKY_SERVICE_URL: url,
      DOTSCR_BLUESKY_VIDEO_URL: server.url,
    },
    records,
    blob: async (cid) => (await agent.com.atproto.sync.getBlob({ did, cid })).data,
    async deleteAll() {
      for (const { uri } of await records()) await agent.deletePost(uri);
    },
  };
}

async function launch(elsewhere) {
  const options = { extendEnv: false, reject: false, stderr: 'inherit' };
  const child = execaNode(join(checkout, 'test/servers/serve-pds.js'), [scratch(), elsewhere], options);
  onTestFinished(async () => void (child.kill('SIGKILL'), await child));
  const { url, directory } = await child.getOneMessage();
  // Checked before any account is made: left to itself, a PDS registers them in the public directory.
  expect(new URL(directory).hostname).toBe('127.0.0.1');
  return url;
}
