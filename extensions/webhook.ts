import { defineExtension } from 'dotscr';
import { fetchKeepingBody, isRedirect } from './shared/fetch.js';

const TIMEOUT_MS = 10_000;

/** Sends problems to a web hook, and pings a monitoring URL (a dead man's switch) after each successful cycle. */
export default defineExtension({
  name: 'webhook',
  keys: { url: 'url', ping_url: 'url' },
  secrets: ['url', 'ping_url'],
  setup(bot) {
    const { url, ping_url } = bot.settings;
    if (url) {
      bot.addNotifier(({ kind, message }) => {
        // Slack and Mattermost show `text`, and Discord `content`.
        const text = `dotscr: ${message}`.slice(0, 1900);
        const body = { kind, message, text, content: text, allowed_mentions: { parse: [] } };
        const headers = { 'content-type': 'application/json' };
        return request('url', url, { method: 'POST', headers, body: JSON.stringify(body) });
      });
    }
    if (ping_url) bot.on('cycleEnd', ({ exitCode }) => exitCode === 0 && request('ping_url', ping_url));
  },
});

async function request(key: string, url: string, init: RequestInit = {}): Promise<void> {
  const send = init.body ? fetchKeepingBody : fetch;
  const response = await send(url, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch((error) => {
    throw new Error(`its ${key} cannot be reached (${error.cause?.code ?? error.message})`);
  });
  await response.body?.cancel();
  if (isRedirect(response))
    throw new Error(
      `its ${key} answered ${response.status}, a redirect. Put the new address in [ext.webhook] ${key}`,
    );
  if (!response.ok) throw new Error(`its ${key} answered ${response.status}`);
}
