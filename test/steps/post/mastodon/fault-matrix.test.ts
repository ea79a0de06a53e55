import { mastodonStandIn } from '../../../stand-ins/mastodon.js';
import { faultMatrix } from '../fault-matrix.js';

async function loseUpload({ standIn, drain }) {
  standIn.server.inject({ route: standIn.postRoute, fault: '429' });
  await drain();
  standIn.expireMedia();
}

faultMatrix('Mastodon', mastodonStandIn, [{ route: 'GET /api/v1/media/:id', prelude: loseUpload }]);
