import { formOf, Refusal, serve } from './server.js';

const HOOK = 'webhooks/41/discord-token-Ee5';
const PATH = `/api/v10/${HOOK}`;
/** The form in which Discord gives an address out. It is served as the deprecated v6. */
const UNVERSIONED = `/api/${HOOK}`;

const refusal = (status, code, message) => new Refusal(status, { message, code }, { expected: true });

/**
 * A Discord web hook on loopback. `behaviour.forum` puts it in a forum channel, which may want a tag.
 * `behaviour.id` is the web hook's id, which grows with time as a message's does.
 */
export async function discordStandIn() {
  const sent = [];
  const deleted = new Set();
  const posts = () => sent.filter(({ id }) => !deleted.has(id));
  const behaviour = { forum: false, needsTag: false, id: '1', now: () => Date.now() };
  const routesAt = (path) => ({
    [`GET ${path}`]: () => ({ body: { id: behaviour.id, name: 'Savers', guild_id: '42', channel_id: '43' } }),
    async [`POST ${path}`](request) {
      const form = await formOf(request);
      const { content, allowed_mentions, attachments, ...thread } = JSON.parse(form.get('payload_json'));
      const file = form.get('files[0]');
      if (content.length > 2000 || attachments.length !== (file ? 1 : 0) || allowed_mentions.parse.length > 0)
        throw new Refusal(400, { message: 'Invalid Form Body', code: 50035 });
      const video = file && Buffer.from(await file.arrayBuffer());
      const id = String(sent.length + 1);
      const channel_id = channelOf(id, { ...thread, ...request.query }, sent, behaviour);
      sent.push({ text: content, video, ...attachments[0], id, channel_id, ...thread });
      return request.query.wait === 'true' ? { body: { id, channel_id } } : { status: 204, body: '' };
    },
    [`DELETE ${path}/messages/:id`]({ params, query: { thread_id } }) {
      if (thread_id && !(behaviour.forum && posts().some(({ channel_id }) => channel_id === thread_id)))
        throw refusal(400, 10003, 'Unknown Channel');
      if (!posts().some(({ id, channel_id }) => id === params.id && channel_id === (thread_id ?? '43')))
        throw refusal(404, 10008, 'Unknown Message');
      deleted.add(params.id);
      return { status: 204, body: '' };
    },
  });
  const channelPage = {
    headers: { 'content-type': 'text/html' },
    body: '<!DOCTYPE html><title>Discord</title>',
  };
  const server = await serve(
    { ...routesAt(PATH), ...routesAt(UNVERSIONED), 'GET /channels/42/43': () => channelPage },
    { now: () => behaviour.now(), rateLimited },
  );

  function rateLimited(until, { url }) {
    const seconds = Math.ceil((until - behaviour.now()) / 1000);
    const retry_after = url.pathname.startsWith(PATH) ? seconds : seconds * 1000;
    const body = { message: 'You are being rate limited.', retry_after };
    return { status: 429, headers: { 'retry-after': String(retry_after) }, body };
  }

  return {
    name: 'discord',
    server,
    behaviour,
    route: `POST ${PATH}`,
    deleteRoute: `DELETE ${PATH}/messages/:id`,
    env: { DOTSCR_EXT_DISCORD_WEBHOOK_URL: server.url + UNVERSIONED, DOTSCR_EXTENSIONS_LOAD: 'discord' },
    posts,
    remove: (id) => void deleted.add(id),
  };
}

/** In a forum every message is in a thread, which has the id of its first message. */
function channelOf(id, { thread_name, thread_id, applied_tags }, posts, { forum, needsTag }) {
  if (!forum && (thread_name ?? applied_tags))
    throw new Refusal(400, { message: 'Not a forum', code: 220003 });
  if (!forum) return '43';
  if (thread_name && thread_id) throw new Refusal(400, { message: 'Not both', code: 220002 });
  if (thread_id && !posts.some((post) => post.channel_id === thread_id))
    throw refusal(400, 10003, 'Unknown Channel');
  if (thread_id) return thread_id;
  if (!thread_name) throw refusal(400, 220001, 'Webhooks posted to forum channels must have a thread_name');
  if (thread_name.length > 100) throw new Refusal(400, { message: 'Invalid Form Body', code: 50035 });
  if (needsTag && !applied_tags?.length) throw refusal(400, 40067, 'A tag is required');
  return id;
}
