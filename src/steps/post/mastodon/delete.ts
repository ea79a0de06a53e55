import * as v from 'valibot';
import type { Sent } from '../../../plugins/destinations/destination.js';
import { answered, Fault } from '../../../plugins/destinations/fault.js';
import { ignoreStatus, postedByAnotherAccount, refOf } from '../exchange.js';
import { id, isOutOfScope, type MastodonClient } from './client.js';
import { whoAmI } from './server.js';

const status = v.object({ account: v.object({ id }) });

export async function deleteStatus(client: MastodonClient, sent: Sent): Promise<void> {
  const path = `v1/statuses/${refOf(id, sent)}`;
  try {
    await client.request('deleting the post', v.unknown(), { method: 'DELETE', path });
  } catch (error) {
    if (!answered(error, 404)) throw error;
    await confirmGone(client, path, sent.url).catch((problem: unknown) => {
      // A write-only token cannot look the post up. The 404 is then trusted if it has the server's error message.
      if (!isOutOfScope(problem) || error.kind !== 'refused') throw problem;
    });
  }
}

/**
 * A 404 does not prove that the post is gone: it may be another account's, or the server may not support
 * deleting.
 */
async function confirmGone(client: MastodonClient, path: string, link: string | null): Promise<void> {
  const self = await whoAmI(client);
  if (link && new URL(link).hostname !== new URL(self.url ?? client.account.url).hostname)
    throw postedByAnotherAccount();
  const found = await client.request('looking for the post', status, { path }).catch(ignoreStatus(404));
  if (!found) return;
  if (found.account.id !== self.id) throw postedByAnotherAccount();
  throw new Fault(
    'refused',
    'the server does not let an application delete a post (snac does from version 2.84)',
  );
}
