import * as v from 'valibot';
import type { Sent } from '../../../plugins/destinations/destination.js';
import { answered } from '../../../plugins/destinations/fault.js';
import { postedByAnotherAccount, refOf } from '../exchange.js';
import { id, isOutOfScope, type MastodonClient } from './client.js';
import { whoAmI } from './server.js';

export async function deleteStatus(client: MastodonClient, sent: Sent): Promise<void> {
  const path = `v1/statuses/${refOf(id, sent)}`;
  try {
    await client.request('deleting the post', v.unknown(), { method: 'DELETE', path });
  } catch (error) {
    if (!isNotFound(error)) throw error;
    // The answer is the same for a post that is gone and for one that is not the account's.
    const isForeign = await existsElsewhere(client, path, sent.url).catch((error: unknown) => {
      // A token that may only write has nothing but that answer to go by.
      if (!isOutOfScope(error)) throw error;
    });
    if (isForeign) throw postedByAnotherAccount();
  }
}

/** Whether the post is on another server, or under another account of this one. */
async function existsElsewhere(client: MastodonClient, path: string, link: string | null): Promise<boolean> {
  const profile = (await whoAmI(client)).url ?? client.account.url;
  if (link && new URL(link).hostname !== new URL(profile).hostname) return true;
  try {
    await client.request('looking for the post', v.object({ id }), { path });
    return true;
  } catch (error) {
    if (!isNotFound(error)) throw error;
    return false;
  }
}

/** A 404 without the API's own words comes from a wrong address, and is a fault of the account. */
function isNotFound(error: unknown): boolean {
  return answered(error, 404) && error.kind === 'refused';
}
