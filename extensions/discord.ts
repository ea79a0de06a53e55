import { openAsBlob } from 'node:fs';
import {
  type Call,
  defineExtension,
  defuse,
  type Destination,
  Fault,
  httpFault,
  type Message,
  type Sent,
  UsageError,
} from 'dotscr';
import { fetchKeepingBody, isRedirect } from './shared/fetch.js';

/** Discord's firewall may turn away a request that does not name itself in this form. */
const HEADERS = { 'user-agent': 'DiscordBot (dotscr, 1)' };
/** From Discord's table of JSON error codes. */
const [UNKNOWN_CHANNEL, TOO_LARGE, NEEDS_TAG, NEEDS_THREAD] = [10003, 40005, 40067, 220001];

/** Posts to a Discord channel through its web hook. */
export default defineExtension({
  name: 'discord',
  keys: { webhook_url: 'url', megabytes: 'number', forum_tags: 'text' },
  secrets: ['webhook_url'],
  setup(bot) {
    const { webhook_url, megabytes = '10', forum_tags = '' } = bot.settings;
    const tags = forum_tags.split(/[\s,]+/).filter(Boolean);
    if (!tags.every((tag) => /^\d+$/.test(tag)))
      throw new UsageError(
        `[ext.discord] forum_tags: expected the ids of tags, which are numbers; found "${forum_tags}"`,
      );
    if (webhook_url) bot.addDestination(discord(webhook_url, Number(megabytes) * 1e6, tags));
    else bot.on('start', () => bot.log.info('nothing goes to Discord until [ext.discord] has a webhook_url'));
  },
});

/** It has neither `find` nor `repeatableFor`, so the outbox leaves a lost answer for the owner to settle. */
function discord(webhook: string, bytes: number, tags: string[]): Destination {
  let channel: Record<string, string> | undefined;
  // A web hook does not tell what kind of channel it is in, other than by refusing a message.
  let isForum = false;

  async function send(message: Message, call: Call): Promise<Sent> {
    const url = new URL(webhook);
    url.searchParams.set('wait', 'true');
    const joined: string | undefined = Object(message.thread?.root).thread;
    if (joined) url.searchParams.set('thread_id', joined);
    const opens = isForum && !joined;
    const forum = opens && { thread_name: titleOf(message), ...(tags.length > 0 && { applied_tags: tags }) };
    const init = { method: 'POST', body: await formOf(message, forum || {}), signal: call.signal };
    const { id = null, channel_id = null } = await request(url, init, call);
    const link = `https://discord.com/channels/${channel?.guild_id}/${channel_id}/${id}`;
    return { ref: opens ? { id, thread: channel_id } : id, url: link };
  }

  return {
    name: 'discord',
    limits: { bytes, seconds: 3600, text: 2000, altText: 1024 },
    defuse: (text) => defuse(text).replace(/[\\*_~`|[\]<>]|^#(?= )/gm, '\\$&'),
    async connect(call) {
      channel ??= await call.request('reading the web hook', (signal) => request(webhook, { signal }, call));
    },
    checkAccount: async () => channel?.name ?? 'a web hook',
    send: (message, call) =>
      send(message, call).catch((error: unknown) => {
        if (!(error instanceof ThreadRequired) || isForum) throw error;
        isForum = true;
        return send(message, call);
      }),
  };
}

class ThreadRequired extends Fault {}

/** A thread's name is plain text of 100 characters at most. A warning is the text's first line, so the next is kept. */
function titleOf({ text, warning }: Message): string {
  const lines = text.replace(/\\(.)|\u200b/g, '$1').split('\n', warning ? 2 : 1);
  return (
    lines
      .join(': ')
      .slice(0, 100)
      .replace(/\p{Cs}$/u, '')
      .trim() || 'Screensaver'
  );
}

async function formOf({ text, clip }: Message, more: object): Promise<FormData> {
  const filename = `${clip?.sensitive || clip?.warning ? 'SPOILER_' : ''}clip.mp4`;
  const attachments = clip ? [{ id: 0, filename, description: clip.altText }] : [];
  const form = new FormData();
  form.set(
    'payload_json',
    JSON.stringify({ content: text, allowed_mentions: { parse: [] }, attachments, ...more }),
  );
  if (clip) form.set('files[0]', await openAsBlob(clip.path, { type: 'video/mp4' }), filename);
  return form;
}

async function request(url: string | URL, init: RequestInit, call: Call): Promise<Record<string, string>> {
  const response = await fetchKeepingBody(url, { ...init, headers: HEADERS });
  if (response.ok) return (await response.json()) as Record<string, string>;
  const { code, message = '' } = Object(await response.json().catch(() => undefined));
  if (isRedirect(response)) {
    const advice = `the server answered ${response.status}, a redirect. Put the new address in [ext.discord] webhook_url`;
    // A server may also answer so when it has taken a POST.
    throw new Fault(init.body ? 'unknown' : 'account', advice);
  }
  if (response.status === 413 || code === TOO_LARGE)
    throw new Fault('refused', 'the clip is too large for the channel. Lower [ext.discord] megabytes first');
  if (code === NEEDS_THREAD) throw new ThreadRequired('refused', 'the channel is a forum');
  if (code === NEEDS_TAG)
    throw new Fault('account', 'the forum wants a tag on every post. Put its id in [ext.discord] forum_tags');
  if (response.status !== 404 || code === UNKNOWN_CHANNEL)
    throw httpFault(response, call.now(), String(message));
  throw new Fault('account', 'the web hook does not exist. Put a new one in [ext.discord] webhook_url');
}
