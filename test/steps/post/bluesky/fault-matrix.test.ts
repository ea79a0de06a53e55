import { blueskyStandIn } from '../../../stand-ins/bluesky.js';
import { faultMatrix } from '../fault-matrix.js';

/** The token runs out between the upload and the post, so that the renewal is part of the posting. */
async function outliveToken({ standIn, drain }) {
  standIn.server.inject({ route: standIn.postRoute, fault: '429' });
  await drain();
  standIn.expireTokens('access');
}

faultMatrix('Bluesky', blueskyStandIn, [
  { route: 'POST /xrpc/com.atproto.server.refreshSession', prelude: outliveToken },
]);
