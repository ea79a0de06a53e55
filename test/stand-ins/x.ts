import twitterText from 'twitter-text';
import { commonBehaviour, refusesReply, takeFailure } from './behaviour.js';
import { oauthProblem } from './oauth1.js';
import { formOf, Refusal, serve } from './server.js';
import { checked, invalid, problem, SHAPES } from './x-rules.js';
import { videoProblems } from './x-video.js';

const SELF = { id: '1995', name: 'Screen Savers', username: 'savers' };
const KEYS = {
  consumer_key: 'x-consumer-key-Aa1',
  consumer_secret: 'x-consumer-secret-#;=&+Bb2',
  access_token: `${SELF.id}-x-access-token-Cc3`,
  access_token_secret: 'x-token-secret-Dd4',
};

/** X's v2 API on loopback. See all.ts for what every stand-in has. */
export async function xStandIn() {
  const state = {
    lastId: 2_000_000_000_000_000_000n,
    media: new Map(),
    posts: [],
    users: [SELF],
    videos: [],
  };
  const behaviour = {
    ...commonBehaviour(),
    accessLevel: 'read-write',
    timelineLags: false,
    /** The answer to deleting a post that is gone, which X does not document. */
    deletedAlready: { body: { data: { deleted: false } } },
    /** A duplicate is refused either way. Unless this is set, it also counts as the client's fault. */
    expectDuplicates: false,
  };
  const nonces = new Set();
  const signed = (route) => (request) => {
    const wrong = oauthProblem(request, KEYS, nonces);
    if (behaviour.revoked) throw refusal(problem(401, 'Unauthorized'), { expected: true });
    if (wrong) throw refusal(problem(401, 'Unauthorized', wrong));
    return route(request);
  };
  const routes = Object.entries({ ...mediaRoutes(state, behaviour), ...postRoutes(state, behaviour) });
  const server = await serve(Object.fromEntries(routes.map(([name, route]) => [name, signed(route)])), {
    now: () => behaviour.now(),
    rateLimited: (until) => ({
      ...problem(429, 'Too Many Requests'),
      headers: { 'x-rate-limit-reset': String(Math.floor(until / 1000)) },
    }),
  });
  const settings = Object.entries({ ...KEYS, api_url: server.url });
  return {
    name: 'x',
    server,
    behaviour,
    postRoute: 'POST /2/tweets',
    deleteRoute: 'DELETE /2/tweets/:id',
    otherRoutes: ['DELETE /2/tweets/:id', 'GET /2/tweets/:id'],
    remove: (id) => remove(state, id),
    has: { botFlag: false, privateReplies: false },
    env: Object.fromEntries(settings.map(([key, value]) => [`DOTSCR_X_${key.toUpperCase()}`, value])),
    secrets: Object.values(KEYS),
    posts: () => state.posts.filter(({ author }) => author === SELF.id),
    uploads: () => state.videos.length,
    videos: () => state.videos,
    expireMedia: () => state.media.clear(),
    mention({ author, text, protected: isProtected }) {
      let user = state.users.find(({ username }) => username === author);
      if (!user)
        state.users.push(
          (user = { id: nextId(state), name: author, username: author, protected: isProtected }),
        );
      const post = {
        id: nextId(state),
        author: user.id,
        text: `@${SELF.username} ${text}`,
        at: behaviour.now(),
      };
      state.posts.push(post);
      return post.id;
    },
  };
}

function mediaRoutes(state, behaviour) {
  const describe = (media, processing_info) => ({
    body: { data: { id: media.id, media_key: `7_${media.id}`, expires_after_secs: 86_400, processing_info } },
  });
  return {
    'POST /2/media/upload/initialize'(request) {
      const { total_bytes } = checked(SHAPES.initialize, request.json());
      const media = { id: nextId(state), size: total_bytes, segments: [], polls: 0 };
      state.media.set(media.id, media);
      return describe(media);
    },
    async 'POST /2/media/upload/:id/append'(request) {
      const form = checked(SHAPES.append, Object.fromEntries(await formOf(request)));
      const media = mediaWith(state, request.params.id);
      if (media.video) throw invalid('The upload is finalized.');
      media.segments[form.segment_index] = Buffer.from(await form.media.arrayBuffer());
      return { body: { data: {} } };
    },
    'POST /2/media/upload/:id/finalize'({ params }) {
      const media = mediaWith(state, params.id);
      if (media.video) throw invalid('The upload is finalized.', { expected: true });
      const video = Buffer.concat(media.segments.filter(Boolean));
      if (video.length !== media.size) throw invalid('Segments do not add up to the total size.');
      state.videos.push(video);
      Object.assign(media, {
        video,
        fails: takeFailure(behaviour),
        problem: behaviour.rejectVideos ? 'Unsupported video' : videoProblems(video).join(', '),
      });
      return describe(media, { state: 'pending' });
    },
    'GET /2/media/upload'({ query }) {
      const media = mediaWith(state, checked(SHAPES.status, query).media_id);
      if (!media.video) throw invalid('The upload is not finalized.');
      if (++media.polls < behaviour.statusPolls) return describe(media, { state: 'in_progress' });
      media.ready = !media.problem && !media.fails;
      const error = media.fails
        ? { code: 131, name: 'InternalError', message: 'Internal error' }
        : { code: 1, name: 'InvalidMedia', message: media.problem };
      return describe(media, media.ready ? { state: 'succeeded' } : { state: 'failed', error });
    },
    'POST /2/media/metadata'(request) {
      const { id, metadata } = checked(SHAPES.metadata, request.json());
      const sensitive = Object.values(metadata.sensitive_media_warning ?? {}).includes(true);
      Object.assign(mediaWith(state, id), { altText: metadata.alt_text?.text, sensitive });
      return { body: { data: { id } } };
    },
  };
}

function postRoutes(state, behaviour) {
  const own = () => state.posts.filter(({ author }) => author === SELF.id);
  const mentions = () => state.posts.filter(({ text }) => text.includes(`@${SELF.username}`));
  return {
    'POST /2/tweets'(request) {
      const { text, media: attached, reply } = checked(SHAPES.post, request.json());
      const media = attached && mediaWith(state, attached.media_ids[0]);
      const parent = reply?.in_reply_to_tweet_id ?? null;
      const forbid = (detail, options) => refusal(problem(403, 'Forbidden', detail), options);
      if (media && !media.ready) throw invalid('Your media IDs are invalid.');
      if ((text || !media) && !twitterText.parseTweet(text).valid) throw invalid('The text is not valid.');
      if (parent && !state.posts.some(({ id }) => id === parent)) {
        throw forbid('You attempted to reply to a Tweet that is deleted or not visible to you.');
      }
      const answered = state.posts.find(({ id }) => id === parent);
      if (answered && refusesReply(behaviour, parent, answered.author !== SELF.id))
        throw forbid('You are not permitted to perform this action.', { expected: true });
      // Handles that X puts before a reply count as its text.
      const shown = handleBefore(state, parent) + text;
      if (own().some((post) => post.shown === shown)) {
        throw forbid('You are not allowed to create a Tweet with duplicate content.', {
          expected: behaviour.expectDuplicates,
        });
      }
      const { id: mediaId, video, altText, sensitive } = media ?? {};
      const post = { id: nextId(state), author: SELF.id, at: behaviour.now(), text, shown, parent };
      state.posts.push({ ...post, mediaId, video, altText, sensitive, visibility: 'public' });
      return { status: 201, body: { data: { id: post.id, text } } };
    },
    'DELETE /2/tweets/:id'({ params: { id } }) {
      const post = state.posts.find((each) => each.id === id);
      if (!post) return behaviour.deletedAlready;
      if (post.author !== SELF.id)
        throw refusal(problem(403, 'Forbidden', 'You are not authorized to delete this Tweet.'), {
          expected: true,
        });
      remove(state, id);
      return { body: { data: { deleted: true } } };
    },
    'GET /2/tweets/:id'({ params: { id } }) {
      const post = state.posts.find((each) => each.id === id);
      const missing = { title: 'Not Found Error', type: 'https://api.x.com/2/problems/resource-not-found' };
      return { body: post ? { data: { id, text: asRead(post) } } : { errors: [missing] } };
    },
    'GET /2/users/me': () => ({ body: { data: SELF }, headers: { 'x-access-level': behaviour.accessLevel } }),
    'GET /2/users/:id/tweets': (request) => timeline(state, request, behaviour.timelineLags ? [] : own()),
    'GET /2/users/:id/mentions': (request) => timeline(state, request, mentions()),
  };
}

function timeline(state, { params, query }, posts) {
  if (params.id !== SELF.id) throw invalid('That is not the account.');
  const {
    max_results,
    since_id,
    start_time,
    pagination_token,
    expansions = [],
  } = checked(SHAPES.timeline, query);
  const matching = posts
    .filter(({ id, at }) => !(id <= since_id || id > pagination_token || at < Date.parse(start_time)))
    .reverse();
  const data = matching.slice(0, max_results).map((post) => ({
    id: post.id,
    text: asRead(post),
    author_id: expansions.includes('author_id') ? post.author : undefined,
    attachments:
      post.mediaId && expansions.includes('attachments.media_keys')
        ? { media_keys: [`7_${post.mediaId}`] }
        : undefined,
  }));
  const meta = { result_count: data.length, next_token: matching[max_results]?.id };
  const users = state.users.filter(({ id }) => data.some(({ author_id }) => author_id === id));
  return { body: data.length > 0 ? { data, includes: { users }, meta } : { meta } };
}

/** X gives a text back with entities, with its links shortened, and with a link to its media. */
function asRead({ text, shown = text, mediaId }) {
  const short = twitterText
    .extractUrls(shown)
    .reduce((rest, url) => rest.replace(url, 'https://t.co/link'), shown);
  const escaped = short.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return mediaId ? `${escaped} https://t.co/media` : escaped;
}

function handleBefore(state, parentId) {
  const parent = state.posts.find(({ id }) => id === parentId);
  if (!parent) return '';
  if (parent.author === SELF.id) return handleBefore(state, parent.parent);
  return `@${state.users.find(({ id }) => id === parent.author).username} `;
}

function mediaWith(state, id) {
  if (!state.media.has(id)) throw invalid('Your media IDs are invalid.', { expected: true });
  return state.media.get(id);
}

const remove = (state, id) => void (state.posts = state.posts.filter((post) => post.id !== id));
const nextId = (state) => String(++state.lastId);
const refusal = ({ status, body }, options) => new Refusal(status, body, options);
