import { formOf, Refusal, serve } from './server.js';

const PATH = '/api/webhooks/41/discord-token-Ee5';

const refusal = (status, code, message) => new Refusal(status, { message, code }, { expected: true });

/** A Discord web hook on loopback. `behaviour.forum` puts it in a forum channel, which may want a tag. */
export async function discordStandIn() {
  const posts = [];
  const behaviour = { forum: false, needsTag: false };
  const server = await serve({
    [`GET ${PATH}`]: () => ({ body: { name: 'Savers', guild_id: '42', channel_id: '43' } }),
    async [`POST ${PATH}`](request) {
      const form = await formOf(request);
      const { content, allowed_mentions, attachments, ...thread } = JSON.parse(form.get('payload_json'));
      const file = form.get('files[0]');
      if (content.length > 2000 || attachments.length !== (file ? 1 : 0) || allowed_mentions.parse.length > 0)
        throw new Refusal(400, { message: 'Invalid Form Body', code: 50035 });
      const video = file && Buffer.from(await file.arrayBuffer());
      const id = String(posts.length + 1);
      const channel_id = channelOf(id, { ...thread, ...request.query }, posts, behaviour);
      posts.push({ text: content, video, ...attachments[0], channel_id, ...thread });
      return request.query.wait === 'true' ? { body: { id, channel_id } } : { status: 204, body: '' };
    },
  });
  return {
    name: 'discord',
    server,
    behaviour,
    route: `POST ${PATH}`,
    env: { DOTSCR_EXT_DISCORD_WEBHOOK_URL: server.url + PATH, DOTSCR_EXTENSIONS_LOAD: 'discord' },
    posts: () => posts,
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
