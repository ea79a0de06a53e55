import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { Agent, setGlobalDispatcher } from 'undici';
import { onTestFinished, vi } from 'vitest';
import { serve } from '../stand-ins/server.js';
import { checkout, scratch } from '../support/sandbox.js';

export const SNAC =
  process.env.DOTSCR_TEST_SNAC ?? join(checkout, 'test/servers/node_modules/.snac/usr/bin/snac');

/** snac, a small server with Mastodon's API, with one account. It has no followers, so it tells nobody. */
export async function realSnac() {
  // snac closes each connection unannounced. Reusing one may meet a reset, and the test allows no retry.
  setGlobalDispatcher(new Agent({ pipelining: 0 }));
  const { url, close } = await serve({});
  await close();
  const { host, hostname, port } = new URL(url);
  const folder = join(scratch(), 'snac');
  const options = { extendEnv: false };
  await execa(SNAC, ['init', folder], { ...options, input: [hostname, port, host, '', '', ''].join('\n') });
  const settings = join(folder, 'server.json');
  writeFileSync(settings, JSON.stringify({ ...JSON.parse(readFileSync(settings)), protocol: 'http' }));
  const { stdout } = await execa(SNAC, ['adduser', folder, 'savers'], options);

  const child = execa(SNAC, ['httpd', folder], { ...options, reject: false });
  onTestFinished(async () => void (child.kill(), await child));
  const login = { login: 'savers', passwd: /password is (\S+)/.exec(stdout)[1] };
  const body = new URLSearchParams(login);
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  const logIn = () => fetch(`${url}/oauth/x-snac-get-token`, { method: 'POST', headers, body });
  const token = await (await vi.waitFor(logIn, { timeout: 60_000 })).text();

  const get = async (path) =>
    (await fetch(`${url}/api/v1/${path}`, { headers: { authorization: `Bearer ${token}` } })).json();
  const { id } = await get('accounts/verify_credentials');
  return {
    name: 'mastodon',
    env: { DOTSCR_MASTODON_URL: url, DOTSCR_MASTODON_ACCESS_TOKEN: token },
    /** Does what the owner does in a browser: opens the page and sends its form. Resolves to the code. */
    async authorize(address) {
      const page = await (await fetch(address)).text();
      const hidden = [...page.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)].map((each) =>
        each.slice(1),
      );
      const form = new URLSearchParams([...hidden, ...Object.entries(login)]);
      const action = new URL(/action="([^"]+)"/.exec(page)[1]).pathname;
      return (await fetch(url + action, { method: 'POST', headers, body: form })).text();
    },
    /** Its API has had deleting since 2.84. Debian 12 has an older one. */
    canDelete: Number(/snac.(\d\.\d+)/.exec((await get('instance')).version)[1]) >= 2.84,
    /** Does what the owner does in a browser: presses a post's Delete button. */
    async remove(link) {
      const authorization = `Basic ${btoa(`${login.login}:${login.passwd}`)}`;
      const body = new URLSearchParams({ id: link, action: 'Delete' });
      await fetch(`${url}/savers/admin/action`, {
        method: 'POST',
        headers: { ...headers, authorization },
        body,
        redirect: 'manual',
      });
    },
    statuses: () => get(`accounts/${id}/statuses`),
  };
}
