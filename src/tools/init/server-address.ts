import * as v from 'valibot';
import { type Field, url } from '../../config/fields.js';
import type { App } from '../../pipeline/app.js';
import { withTimeout } from '../../steps/post/call.js';
import { messageOf } from '../../system/errors.js';
import { httpRequest } from '../../system/http.js';

const USER = /^@?([\w.-]+)@/;

/** A bare host name, a link to a profile or `@user@host`. */
export const serverOrHandle: Field<string> = v.pipe(
  v.string(),
  v.check(
    (typed) => v.is(url, addressOf(typed)),
    'an https:// address or a host name, such as mastodon.example',
  ),
);

/** Accepts the same input as `serverOrHandle`, and gives the host's origin. */
export const serverAddress: Field<string> = v.pipe(
  serverOrHandle,
  v.transform((typed) => new URL(addressOf(typed)).origin),
);

function addressOf(typed: string): string {
  return typed.includes('://') ? typed : `https://${typed.replace(USER, '')}`;
}

const webFinger = v.object({ links: v.array(v.object({ rel: v.string(), href: v.optional(v.string()) })) });

/**
 * Finds the server of a handle by WebFinger, since it may differ from the handle's domain. If that fails, the
 * domain is assumed to be the server. A whole URL is used as it is.
 */
export async function findServer(typed: string, { config, context }: App): Promise<string> {
  const domain = new URL(v.parse(serverAddress, typed));
  if (typed.includes('://')) return domain.origin;
  // With no user name, ask for the server's own account, which is named after its domain.
  const resource = `acct:${USER.exec(typed)?.[1] ?? domain.host}@${domain.host}`;
  const address = new URL(`/.well-known/webfinger?${new URLSearchParams({ resource })}`, domain);
  try {
    const answer = await withTimeout(config.post.timeout, context.signal, async (signal) => {
      // The domain usually redirects this request to the server. Following that is safe, as it carries no secret.
      const init = { headers: { accept: 'application/jrd+json' }, redirect: 'follow', signal } as const;
      return (await httpRequest(address, init)).json();
    });
    return v.parse(serverAddress, v.parse(webFinger, answer).links.find(({ rel }) => rel === 'self')?.href);
  } catch (error) {
    context.signal.throwIfAborted();
    context.log.debug(`${domain.host} does not say where ${resource} is: ${messageOf(error)}`);
    return domain.origin;
  }
}
