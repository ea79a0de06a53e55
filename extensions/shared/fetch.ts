/** These statuses mean that the server did not act, and that the same request should go to another URL. */
const MOVED = [301, 307, 308];
const MAX_REDIRECTS = 5;

/**
 * `fetch` for a request with a body. `fetch` itself follows a 301, 302 or 303 with a GET, which
 * succeeds and delivers nothing. This repeats the request where that is safe, and returns any other redirect.
 */
export async function fetchKeepingBody(address: string | URL, init: RequestInit): Promise<Response> {
  let url = new URL(address);
  for (let redirects = 0; ; redirects++) {
    const response = await fetch(url, { ...init, redirect: 'manual' });
    const location = response.headers.get('location');
    if (!MOVED.includes(response.status) || !location || redirects === MAX_REDIRECTS) return response;
    const next = new URL(location, url);
    // The address holds a secret, so a redirect from HTTPS to HTTP is not followed.
    if (next.protocol !== 'https:' && next.protocol !== url.protocol) return response;
    await response.body?.cancel();
    url = next;
  }
}

export function isRedirect({ status }: Response): boolean {
  return status >= 300 && status < 400;
}
