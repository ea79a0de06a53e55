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

/** Takes the same, and gives the host's own address. */
export const serverAddress: Field<string> = v.pipe(
  serverOrHandle,
  v.transform((typed) => new URL(addressOf(typed)).origin),
);

function addressOf(typed: string): string {
  return typed.includes('://') ? typed : `https://${typed.replace(USER, '')}`;
}

const webFinger = v.object({ links: v.array(v.object({ rel: v.string(), href: v.optional(v.string()) })) });

/**
 * The server of a handle, which may have another name than the handle's domain. That domain says so by WebFinger.
 * If it does not answer, it is taken for the server. So is a whole address.
 */
export async function findServer(typed: string, { config, context }: App): Promise<string> {
  const domain = new URL(v.parse(serverAddress, typed));
  if (typed.includes('://')) return domain.origin;
  // A server has an account of its own, which is named after its domain.
  const resource = `acct:${USER.exec(typed)?.[1] ?? domain.host}@${domain.host}`;
  const address = new URL(`/.well-known/webfinger?${new URLSearchParams({ resource })}`, domain);
  try {
    const answer = await withTimeout(config.post.timeout, context.signal, async (signal) => {
      // The domain usually redirects the question to the server, and it carries no secret.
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
