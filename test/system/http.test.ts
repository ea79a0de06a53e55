import dns from 'node:dns';
import { once } from 'node:events';
import { connect } from 'node:net';
import { Worker } from 'node:worker_threads';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { asFault } from '../../src/plugins/destinations/fault.js';
import { httpRequest } from '../../src/system/http.js';
import { STAND_INS } from '../stand-ins/all.js';
import { discordStandIn } from '../stand-ins/discord.js';
import { mastodonStandIn } from '../stand-ins/mastodon.js';
import { proxyStandIn } from '../stand-ins/proxy.js';
import { serve } from '../stand-ins/server.js';
import { tlsFront } from '../stand-ins/tls-front.js';
import { postingSandbox } from '../support/archived.js';

const hostOf = ({ url }) => new URL(url).host;

describe('a proxy', () => {
  test("carries every network's and every extension's requests, but for the hosts in NO_PROXY", async () => {
    const standIns = await Promise.all([...Object.values(STAND_INS), discordStandIn].map((start) => start()));
    const [proxy, near, far] = await Promise.all([
      proxyStandIn(),
      ...[0, 1].map(() => serve({ 'GET /': () => ({}) })),
    ]);
    const box = postingSandbox(standIns, {
      HTTP_PROXY: proxy.host,
      no_proxy: `example.test, ${hostOf(near)}`,
    });
    const owners = box.write(
      'owners.js',
      `export default { name: 'owners', async setup() { await fetch('${near.url}'); await fetch('${far.url}'); } };`,
    );
    await box.queue();
    const [{ posts }] = await box.json(['post', '--ext', owners]);
    expect(posts.map(({ status }) => status)).toEqual(standIns.map(() => 'posted'));
    const proxied = (server) => proxy.seen.filter((line) => line.endsWith(` ${hostOf(server)}`)).length;
    for (const { server } of standIns)
      expect([proxied(server), server.violations]).toEqual([server.requests.length, []]);
    expect([proxied(far), proxied(near), near.requests.length]).toEqual([1, 0, 1]);
  });

  test('tunnels HTTPS, and its refusal puts no post in doubt and shows no password', async () => {
    const [mastodon, proxy] = await Promise.all([mastodonStandIn(), proxyStandIn('ann:p@ss-Hh8')]);
    const front = await tlsFront(mastodon.server);
    const box = postingSandbox([mastodon], {
      DOTSCR_MASTODON_URL: front.url,
      NODE_EXTRA_CA_CERTS: front.certificate,
    });
    // It asks nothing before it sends, and cannot look for a post: any doubt would be left to the owner.
    const blind = box.write(
      'blind.js',
      `export default { name: 'blind', setup: (bot) => bot.addDestination({
        name: 'blind', limits: { bytes: 1e6, seconds: 60, text: 500 },
        send: async () => ({ ref: (await fetch('${front.url}/api/v2/instance')).status, url: null }) }) };`,
    );
    await box.queue({ destinations: ['mastodon', 'blind'] });
    const post = (password) =>
      box.spawn(['post', '--ext', blind, '--verbose'], {
        HTTPS_PROXY: `http://ann:${password}@${proxy.host}`,
      });

    const refused = await post('wrong-Hh8');
    expect([refused.exitCode, mastodon.server.requests]).toEqual([75, []]);
    expect(refused.stderr).toContain(`the proxy ${proxy.host} answered 407`);
    const malformed = await post('p/ss-Hh8');
    expect([malformed.exitCode, malformed.stderr]).toEqual([
      2,
      expect.stringContaining('HTTPS_PROXY: expected'),
    ]);
    expect(refused.stderr + malformed.stderr).not.toContain('Hh8');

    expect([(await post('p%40ss-Hh8')).exitCode, mastodon.posts().length]).toEqual([0, 2]);
    expect(new Set(proxy.seen)).toEqual(new Set([`CONNECT ${hostOf(front)}`]));
  });
});

describe('a host with two addresses', () => {
  function resolveTo(...addresses) {
    const found = addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 }));
    const spy = vi.spyOn(dns, 'lookup').mockImplementation((_, __, done) => setImmediate(done, null, found));
    onTestFinished(() => spy.mockRestore());
  }

  /** Its queue of connections is full for a while, so the kernel drops the next one's first packet. */
  async function slowServer() {
    const gate = new Int32Array(new SharedArrayBuffer(4));
    const worker = new Worker(
      `const { parentPort, workerData } = require('node:worker_threads');
      const server = require('node:http').createServer((_, response) => response.end('here'));
      server.listen({ host: '127.0.0.1', port: 0, backlog: 1 }, () => {
        parentPort.postMessage(server.address().port);
        Atomics.wait(workerData, 0, 0);
      });`,
      { eval: true, workerData: gate },
    );
    const [port] = await once(worker, 'message');
    const fillers = [0, 1].map(() => connect(port, '127.0.0.1').on('error', () => {}));
    await Promise.all(fillers.map((socket) => once(socket, 'connect')));
    onTestFinished(() => worker.terminate());
    return { port, open: () => (Atomics.store(gate, 0, 1), Atomics.notify(gate, 0)) };
  }

  test('is reached when IPv6 is dead and IPv4 takes a second to connect', async () => {
    const { port, open } = await slowServer();
    resolveTo('127.0.0.1', '::1');
    const answer = httpRequest(`http://localhost:${port}`, {});
    await vi.waitFor(() => expect(dns.lookup).toHaveBeenCalled(), { timeout: 60_000 });
    setTimeout(open, 500);
    expect(await (await answer).text()).toBe('here');
  });

  test('surely did not act if neither of them connects', async () => {
    const { url, close } = await serve({});
    await close();
    resolveTo('::1', '127.0.0.1');
    const fault = await httpRequest(url.replace('127.0.0.1', 'localhost'), {}).catch(asFault);
    expect(fault).toMatchObject({ kind: 'passing', message: expect.stringMatching(/::1.*127\.0\.0\.1/) });
  });
});
