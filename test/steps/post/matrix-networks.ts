import { blueskyStandIn } from '../../stand-ins/bluesky.js';
import { mastodonStandIn } from '../../stand-ins/mastodon.js';
import { xStandIn } from '../../stand-ins/x.js';

/** Stops a post after its upload, and then lets `expire` change the server. */
const afterUpload =
  (expire) =>
  async ({ standIn, drain }) => {
    standIn.server.inject({ route: standIn.postRoute, fault: '429' });
    await drain();
    expire(standIn);
  };

/** The arguments of the fault matrix for each network. */
export const NETWORKS = [
  ['X', xStandIn, []],
  [
    'Bluesky',
    blueskyStandIn,
    [
      {
        route: 'POST /xrpc/com.atproto.server.refreshSession',
        prelude: afterUpload((standIn) => standIn.expireTokens('access')),
      },
    ],
  ],
  [
    'Mastodon',
    mastodonStandIn,
    [{ route: 'GET /api/v1/media/:id', prelude: afterUpload((standIn) => standIn.expireMedia()) }],
  ],
];
