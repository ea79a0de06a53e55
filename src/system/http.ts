import { setDefaultAutoSelectFamilyAttemptTimeout } from 'node:net';
import { packageInfo } from './package-root.js';

/**
 * Node tries a host's IPv6 and IPv4 addresses in turn, and by default gives up on each after 250 ms. This value
 * allows for a slow link or a lost packet, and still fits three addresses into `fetch`'s 10 s connect time-out.
 */
const ADDRESS_TIMEOUT_MS = 3000;

let prepared: Promise<void> | undefined;
let userAgent: string | undefined;

/** Makes every `fetch` of this process, an extension's too, obey the proxy variables and wait for a slow host. */
export function prepareHttp(): Promise<void> {
  return (prepared ??= prepare());
}

/**
 * Sends a request to a network. Redirects are refused by default, since following one turns a POST into a GET.
 * With these values of `redirect` and `window`, `fetch` also keeps no copy of the body, so an upload streams.
 */
export async function httpRequest(url: string | URL, init: RequestInit): Promise<Response> {
  await prepareHttp();
  const headers = new Headers(init.headers);
  // Some firewalls block the default user agent, which is "node".
  headers.set('user-agent', (userAgent ??= `dotscr/${packageInfo().version}`));
  return fetch(url, { redirect: 'error', ...init, headers, window: null });
}

async function prepare(): Promise<void> {
  setDefaultAutoSelectFamilyAttemptTimeout(ADDRESS_TIMEOUT_MS);
  const [http, https] = ['http_proxy', 'https_proxy'].map((lower) =>
    [lower, lower.toUpperCase()].find((name) => process.env[name]?.trim()),
  );
  // undici is large, so it is loaded only if a proxy is set.
  if (http ?? https) (await import('./http-proxy.js')).useProxies({ http, https });
}
