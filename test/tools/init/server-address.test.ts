import { afterEach, expect, test, vi } from 'vitest';
import { findServer } from '../../../src/tools/init/server-address.js';
import { serve } from '../../stand-ins/server.js';
import { sandbox, testApp } from '../../support/sandbox.js';

afterEach(() => vi.restoreAllMocks());

/** Asks for a server, while `routes` play the site at example.org. Any other host is unknown. */
async function find(typed, routes) {
  const site = await serve(routes);
  const realFetch = fetch;
  const spy = vi.spyOn(globalThis, 'fetch').mockImplementation(async (url, init) => {
    if (url.origin !== 'https://example.org') throw new Error(`${url} is not on loopback`);
    return realFetch(site.url + url.pathname + url.search, init);
  });
  return findServer(typed, testApp(sandbox().config())).finally(() => spy.mockRestore());
}

const ROUTE = 'GET /.well-known/webfinger';
const pointingAt = (href) => ({ body: { links: [{ rel: 'subscribe' }, { rel: 'self', href }] } });

test.each([
  ['@bot@example.org', 'acct:bot@example.org'],
  ['bot@Example.org', 'acct:bot@example.org'],
  ['example.org', 'acct:example.org@example.org'],
])(
  "%s is found at the server to which its domain redirects WebFinger's question",
  async (typed, resource) => {
    const server = await serve({ [ROUTE]: () => pointingAt('https://social.example.org/users/bot') });
    const redirect = ({ url }) => ({
      status: 301,
      headers: { location: server.url + url.pathname + url.search },
    });
    expect(await find(typed, { [ROUTE]: redirect })).toBe('https://social.example.org');
    expect(server.requests).toMatchObject([{ query: { resource } }]);
  },
);

test('without a usable answer the domain is taken for the server, and so is a whole address', async () => {
  for (const answer of [{ status: 404 }, { body: '<html>' }, pointingAt('http://plain.example/users/bot')])
    expect(await find('@bot@example.org', { [ROUTE]: () => answer })).toBe('https://example.org');
  const elsewhere = { [ROUTE]: () => pointingAt('https://social.example.org/users/bot') };
  expect(await find('https://example.org/@bot', elsewhere)).toBe('https://example.org');
});
