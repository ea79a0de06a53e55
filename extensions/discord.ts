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

/** Discord's firewall may block a request whose user agent is not in this form. */
const HEADERS = { 'user-agent': 'DiscordBot (dotscr, 1)' };
/** From Discord's table of JSON error codes. */
const [UNKNOWN_CHANNEL, UNKNOWN_MESSAGE] = [10003, 10008];
const [TOO_LARGE, NEEDS_TAG, NEEDS_THREAD] = [40005, 40067, 220001];
const MESSAGE_LINK = /\/channels\/(?<guild>[^/]+)\/(?<channel>\d+)\/(?<id>\d+)/;

type Answer = Record<string, string | undefined>;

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
    if (webhook_url) bot.addDestination(discord(withApiVersion(webhook_url), Number(megabytes) * 1e6, tags));
    else bot.on('start', () => bot.log.info('nothing goes to Discord until [ext.discord] has a webhook_url'));
  },
});

/** Discord gives out addresses without a version. It serves them as v6, whose Retry-After is in milliseconds. */
function withApiVersion(webhook: string): string {
  return webhook.replace(/\/api(\/v\d+)?\/webhooks\//, '/api/v10/webhooks/');
}

/**
 * It has neither `find` nor `repeatableFor`, so after a lost response the owner must say whether the post
 * arrived.
 */
function discord(webhook: string, bytes: number, tags: string[]): Destination {
  let webhookInfo: Answer | undefined;
  // The only way to learn that the channel is a forum is that it refuses a message without a thread.
  let isForum = false;

  async function send(message: Message, call: Call): Promise<Sent> {
    const url = new URL(webhook);
    url.searchParams.set('wait', 'true');
    const threadId: string | undefined = Object(message.thread?.root).thread;
    if (threadId) url.searchParams.set('thread_id', threadId);
    const opensThread = isForum && !threadId;
    const forum = opensThread && {
      thread_name: titleOf(message),
      ...(tags.length > 0 && { applied_tags: tags }),
    };
    const init = { method: 'POST', body: await formOf(message, forum || {}), signal: call.signal };
    const { id, channel_id = null } = await request(url, init, call);
    if (!id) throw new Fault('unknown', "the response is not in Discord's format");
    const link = `https://discord.com/channels/${webhookInfo?.guild_id}/${channel_id}/${id}`;
    return { ref: opensThread ? { id, thread: channel_id } : id, url: link };
  }

  /** This parses the message's link, because the stored `ref` of a reply does not name its thread. */
  async function deleteMessage(sent: Sent, call: Call): Promise<void> {
    const { guild, channel, id } = MESSAGE_LINK.exec(sent.url ?? '')?.groups ?? {};
    if (!channel || !id)
      throw new Fault('refused', 'it was marked as posted without its link, so dotscr cannot find it');
    const url = new URL(webhook);
    url.pathname = `${url.pathname.replace(/\/$/, '')}/messages/${id}`;
    if (channel !== webhookInfo?.channel_id) url.searchParams.set('thread_id', channel);
    const isKnown = await call.request('deleting the post', (signal) =>
      request(url, { method: 'DELETE', signal }, call).then(
        () => true,
        (error: unknown) => (error instanceof NotFound ? false : Promise.reject(error)),
      ),
    );
    // "Not found" may mean that another web hook sent it. Ids grow with time, so a newer web hook cannot be
    // the sender.
    if (!isKnown && (guild !== webhookInfo?.guild_id || BigInt(webhookInfo?.id ?? 0) > BigInt(id)))
      throw new Fault('refused', 'it was posted by another web hook than the one that is set up now');
  }

  return {
    name: 'discord',
    limits: { bytes, seconds: 3600, text: 2000, altText: 1024 },
    defuse: (text) => defuse(text).replace(/[\\*_~`|[\]<>]|^#(?= )/gm, '\\$&'),
    async connect(call) {
      webhookInfo ??= await call.request('reading the web hook', (signal) =>
        readWebhook(webhook, signal, call),
      );
    },
    checkAccount: async () => webhookInfo?.name ?? 'a web hook',
    send: (message, call) =>
      send(message, call).catch((error: unknown) => {
        if (!(error instanceof ThreadRequired) || isForum) throw error;
        isForum = true;
        return send(message, call);
      }),
    delete: deleteMessage,
  };
}

class ThreadRequired extends Fault {}
/** The message or its thread does not exist. */
class NotFound extends Fault {}

async function readWebhook(webhook: string, signal: AbortSignal, call: Call): Promise<Answer> {
  const webhookInfo = await request(webhook, { signal }, call);
  if (webhookInfo.channel_id) return webhookInfo;
  throw new Fault(
    'account',
    "this is not a web hook's address. Copy one from the channel's settings, under Integrations, into [ext.discord] webhook_url",
  );
}

/**
 * A thread's name is plain text of 100 characters at most. A warning is the text's first line, so the next is
 * kept.
 */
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

async function request(url: string | URL, init: RequestInit, call: Call): Promise<Answer> {
  const response = await fetchKeepingBody(url, { ...init, headers: HEADERS });
  const answer = fieldsOf(await response.text());
  if (response.ok) return answer as Answer;
  const { code, message = '' } = answer;
  if (isRedirect(response)) {
    const advice = `the server answered ${response.status}, a redirect. Put the new address in [ext.discord] webhook_url`;
    // A server may also redirect after it has accepted a POST, so that outcome is unknown.
    throw new Fault(init.body ? 'unknown' : 'account', advice);
  }
  if (response.status === 413 || code === TOO_LARGE)
    throw new Fault('refused', 'the clip is too large for the channel. Lower [ext.discord] megabytes first');
  if (code === NEEDS_THREAD) throw new ThreadRequired('refused', 'the channel is a forum');
  if (code === NEEDS_TAG)
    throw new Fault('account', 'the forum wants a tag on every post. Put its id in [ext.discord] forum_tags');
  if (code === UNKNOWN_CHANNEL || code === UNKNOWN_MESSAGE)
    throw new NotFound('refused', httpFault(response, call.now(), String(message)).message);
  if (response.status !== 404) throw httpFault(response, call.now(), String(message));
  throw new Fault('account', 'the web hook does not exist. Put a new one in [ext.discord] webhook_url');
}

/** An answer that is empty, or is a web page, has no fields. */
function fieldsOf(json: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(json));
  } catch {
    return {};
  }
}
