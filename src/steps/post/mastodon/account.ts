import * as v from 'valibot';
import type { Call } from '../../../plugins/destinations/destination.js';
import { amend, answered, Fault } from '../../../plugins/destinations/fault.js';
import { ADVICE, id, isOutOfScope, type MastodonClient } from './client.js';
import { describeServer } from './server.js';

const me = v.object({ id, acct: v.string() });
const application = v.object({ scopes: v.fallback(v.optional(v.array(v.string())), undefined) });

/** Each of these can also be granted by `read` or `write` as a whole. */
const NEEDED_SCOPES = ['write:media', 'write:statuses', 'read:statuses'];

export async function whoAmI(client: MastodonClient, call: Call): Promise<v.InferOutput<typeof me>> {
  try {
    return await client.request(call, 'asking for the account', me, {
      path: 'v1/accounts/verify_credentials',
    });
  } catch (error) {
    // The token is nobody's: an application's own on Mastodon, or a wrong one on snac.
    if (!answered(error, 422) || error.kind !== 'refused') throw error;
    throw amend(error, { kind: 'account', message: `${error.message}. ${ADVICE.token}` });
  }
}

/** Returns the account's name, or throws what would keep it from posting. */
export async function checkAccount(client: MastodonClient, call: Call): Promise<string> {
  const { acct } = await whoAmI(client, call);
  const scopes = await scopesOf(client, call);
  const lacking = NEEDED_SCOPES.filter(
    (needed) => scopes && !scopes.some((scope) => `${needed}:`.startsWith(`${scope}:`)),
  );
  if (lacking.length > 0)
    throw new Fault('account', `the token lacks ${lacking.join(', ')}. ${ADVICE.scopes}`);
  if (!scopes && (await describeServer(client, call)).family !== 'pleroma') await checkWriting(client, call);
  return acct;
}

/** Throws if the account itself is barred. A token that may only write cannot ask, and passes. */
export async function checkStanding(client: MastodonClient, call: Call): Promise<void> {
  await whoAmI(client, call).catch((error: unknown) => {
    if (!isOutOfScope(error)) throw error;
  });
}

/**
 * Only Mastodon 4.3 and later tell. GoToSocial has no such route, and takes its last word for the id of an
 * application, which it cannot find or may not show.
 */
async function scopesOf(client: MastodonClient, call: Call): Promise<string[] | undefined> {
  try {
    const path = 'v1/apps/verify_credentials';
    return (await client.request(call, 'asking for the scopes', application, { path })).scopes;
  } catch (error) {
    if (answered(error, 400, 403, 404)) return undefined;
    throw error;
  }
}

/** Asks for an upload that cannot exist. Mastodon and GoToSocial look at `write:media` first; Pleroma does not. */
async function checkWriting(client: MastodonClient, call: Call): Promise<void> {
  await client
    .request(call, 'trying the scopes', v.unknown(), { path: 'v1/media/0' })
    .catch((error: unknown) => {
      if (isOutOfScope(error)) throw error;
    });
}
