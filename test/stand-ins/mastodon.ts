import { commonBehaviour, refusesReply } from './behaviour.js';
import { KINDS } from './mastodon-kinds.js';
import { oauthRoutes } from './mastodon-oauth.js';
import { checked, entitiesIn, htmlOf, refusal, SHAPES } from './mastodon-rules.js';
import { processingOf, typeOf, videoProblem } from './mastodon-video.js';
import { formOf, serve } from './server.js';

const SELF = { id: '1995', acct: 'savers', bot: true };
const TOKEN = 'mastodon-access-token-#;=Ee5';

/**
 * Mastodon's REST API on loopback, as one of the `KINDS` speaks it. See all.ts for what every stand-in has.
 * A post with a video also has its `thumbnail`, and `processing`: what Mastodon itself would do with the file.
 */
export async function mastodonStandIn(kindName = 'Mastodon', { oauth = false } = {}) {
  const kind = KINDS[kindName];
  const state = {
    lastId: 110_000_000_000_000_000n,
    media: new Map(),
    keys: new Map(),
    posts: [],
    notes: [],
    kind,
    videos: [],
  };
  const behaviour = {
    ...commonBehaviour(),
    scopes: ['read', 'write'],
    defaultVisibility: 'public',
    timelineLags: false,
    /** The defaults of 4.3. `mention()` stands for one that has passed them. */
    policy: {
      for_not_following: 'accept',
      for_not_followers: 'accept',
      for_new_accounts: 'accept',
      for_private_mentions: 'filter',
      for_limited_accounts: 'filter',
    },
    /** What the server reports of itself, and the other routes enforce. */
    statuses: {
      max_characters: kind.characters ?? 500,
      max_media_attachments: 4,
      characters_reserved_per_url: 23,
    },
    media_attachments: {
      description_limit: 1500,
      video_size_limit: 103_809_024,
      video_frame_rate_limit: 120,
      video_matrix_limit: 8_294_400,
      ...kind.limits,
    },
  };
  const needing = (scope, route) => (request) => {
    if (behaviour.revoked || request.headers.authorization !== `Bearer ${TOKEN}`)
      throw refusal(...kind.wrongToken, { expected: behaviour.revoked });
    if (scope && !behaviour.scopes.some((held) => [scope, scope.split(':')[0]].includes(held)))
      throw refusal(403, kind.outOfScope(scope), { expected: true });
    return route(request, state, behaviour);
  };
  const instance = (version) => () => {
    const body = kind.instance(behaviour)[version];
    return body ? { body } : { status: 404, body: { error: 'Not Found' } };
  };
  const routes = {
    'GET /api/v2/instance': instance('v2'),
    ...(kind.instance(behaviour).v1 && { 'GET /api/v1/instance': instance('v1') }),
    'GET /api/v1/apps/verify_credentials': needing(null, () => kind.application(behaviour)),
    'GET /api/v1/accounts/verify_credentials': needing('read:accounts', () => ({
      body: { ...SELF, url: `${state.url}/@${SELF.acct}` },
    })),
    'POST /api/v2/media': needing('write:media', upload),
    'GET /api/v1/media/:id': needing(kind.mediaScope, describeMedia),
    'PUT /api/v1/media/:id': needing('write:media', setThumbnail),
    'POST /api/v1/statuses': needing('write:statuses', publish),
    'GET /api/v1/statuses/:id': needing('read:statuses', showStatus),
    'DELETE /api/v1/statuses/:id': needing('write:statuses', deleteStatus),
    'GET /api/v1/accounts/:id/statuses': needing('read:statuses', listStatuses),
    'GET /api/v1/notifications': needing('read:notifications', listNotifications),
    'GET /api/v2/notifications/policy': needing('read:notifications', () =>
      kindName === 'Mastodon' ? { body: behaviour.policy } : { status: 404, body: { error: 'Not Found' } },
    ),
    ...(oauth && oauthRoutes(behaviour, TOKEN)),
  };
  const server = await serve(routes, {
    now: () => behaviour.now(),
    rateLimited: (until) => ({
      status: 429,
      body: { error: 'Too many requests' },
      headers: { 'x-ratelimit-reset': until.toISOString() },
    }),
  });
  state.url = server.url;
  return {
    name: 'mastodon',
    server,
    behaviour,
    postRoute: 'POST /api/v1/statuses',
    deleteRoute: 'DELETE /api/v1/statuses/:id',
    otherRoutes: [
      'DELETE /api/v1/statuses/:id',
      'GET /api/v1/statuses/:id',
      'PUT /api/v1/media/:id',
      'GET /api/v2/notifications/policy',
    ],
    remove: (id) => remove(state, id),
    has: { botFlag: true, privateReplies: true },
    env: { DOTSCR_MASTODON_URL: server.url, DOTSCR_MASTODON_ACCESS_TOKEN: TOKEN },
    secrets: [TOKEN],
    posts: () => ownPosts(state),
    uploads: () => state.videos.length,
    videos: () => state.videos,
    expireMedia: () => state.media.clear(),
    /** A real server does this after an hour. */
    forgetKeys: () => state.keys.clear(),
    mention({ author, text, bot = false, visibility = 'public' }) {
      const account =
        author === SELF.acct ? SELF : { id: Buffer.from(author).toString('hex'), acct: author, bot };
      const post = {
        id: nextId(state),
        account,
        at: behaviour.now(),
        text: `@${SELF.acct} ${text}`,
        visibility,
      };
      state.posts.push(post);
      state.notes.push({ id: String(state.notes.length + 1), post });
      return post.id;
    },
  };
}

async function upload(request, state, behaviour) {
  const { file, description = '' } = checked(SHAPES.media, Object.fromEntries(await formOf(request)));
  const video = Buffer.from(await file.arrayBuffer());
  const limits = behaviour.media_attachments;
  if (state.kind.limitsRequest && request.body.length > limits.video_size_limit)
    throw refusal(413, 'Request Entity Too Large');
  const problem =
    [...description].length > limits.description_limit
      ? 'Description is too long'
      : videoProblem(video, limits);
  if (problem) throw refusal(422, `Validation failed: ${problem}`);
  const media = { id: nextId(state), video, altText: description, polls: 0 };
  state.media.set(media.id, media);
  state.videos.push(video);
  if (!state.kind.processesAtOnce) return { status: 202, body: { id: media.id, type: 'video', url: null } };
  media.polls = Infinity;
  return describeMedia({ params: media }, state, behaviour);
}

function describeMedia({ params: { id } }, state, behaviour) {
  const media = state.media.get(id);
  if (!media) throw refusal(404, 'Record not found', { expected: true });
  if (++media.polls < behaviour.statusPolls) return { status: 206, body: { id, type: 'video', url: null } };
  if (behaviour.rejectVideos)
    throw refusal(422, 'There was an error processing the media', { expected: true });
  media.ready = true;
  return { body: { id, type: typeOf(media.video), url: fileOf(id, state) } };
}

async function setThumbnail(request, state, behaviour) {
  const answer = describeMedia(request, state, behaviour);
  const { thumbnail } = checked(SHAPES.mediaUpdate, Object.fromEntries(await formOf(request)));
  if (answer.body.type !== 'video') throw refusal(422, 'Validation failed: Thumbnail must be blank');
  state.media.get(request.params.id).thumbnail = Buffer.from(await thumbnail.arrayBuffer());
  return answer;
}

function publish(request, state, behaviour) {
  const key = request.headers['idempotency-key'];
  if (state.keys.has(key)) return showStatus({ params: state.keys.get(key) }, state);
  const given = checked(SHAPES.status, request.json());
  const {
    status: text,
    spoiler_text: warning,
    in_reply_to_id: parent = null,
    media_ids: [mediaId] = [],
  } = given;
  const media = state.media.get(mediaId);
  if (parent && !state.posts.some(({ id }) => id === parent))
    throw refusal(404, 'The post you are trying to reply to does not appear to exist.', { expected: true });
  const answered = state.posts.find(({ id }) => id === parent);
  if (answered && refusesReply(behaviour, parent, answered.account !== SELF))
    throw refusal(403, 'This action is not allowed', { expected: true });
  if (mediaId && !media)
    throw refusal(state.kind.mediaGone, `Media ${mediaId} not found or already attached`, { expected: true });
  if (media && !media.ready) throw refusal(422, 'Cannot attach files that have not finished processing.');
  if (!text.trim() && !media) throw refusal(422, "Validation failed: Text can't be blank");
  if (state.kind.lengthOf(text, warning) > behaviour.statuses.max_characters)
    throw refusal(422, 'Validation failed: Text character limit exceeded');

  const { sensitive, language, visibility = behaviour.defaultVisibility } = given;
  const post = {
    id: nextId(state),
    account: SELF,
    at: behaviour.now(),
    text,
    parent,
    visibility,
    warning,
    sensitive,
    language,
  };
  Object.assign(post, { mediaId, video: media?.video, altText: media?.altText, ...entitiesIn(text) });
  if (media) Object.assign(post, { processing: processingOf(media.video), thumbnail: media.thumbnail });
  state.posts.push(post);
  if (!state.kind.renamesMedia) state.media.delete(mediaId);
  if (key && state.kind.keepsKeys) state.keys.set(key, post);
  return { body: statusOf(post, state) };
}

function showStatus({ params: { id } }, state) {
  const post = state.posts.find((each) => each.id === id);
  if (!post) throw refusal(404, 'Record not found', { expected: true });
  return { body: statusOf(post, state) };
}

function deleteStatus(request, state) {
  const answer = showStatus(request, state);
  if (answer.body.account !== SELF) throw refusal(404, 'Record not found', { expected: true });
  remove(state, request.params.id);
  return answer;
}

function listStatuses({ params, query }, state, behaviour) {
  if (params.id !== SELF.id) throw refusal(404, 'Record not found');
  const { limit, max_id } = checked(SHAPES.statuses, query);
  const older = behaviour.timelineLags ? [] : ownPosts(state).filter(({ id }) => !(id >= max_id));
  return {
    body: older
      .slice(-limit)
      .map((post) => statusOf(post, state))
      .reverse(),
  };
}

function listNotifications({ query }, state) {
  const { limit, min_id } = checked(SHAPES.notifications, query);
  const page = min_id
    ? state.notes.filter(({ id }) => +id > +min_id).slice(0, limit)
    : state.notes.slice(-limit);
  const shown = ({ id, post }) => ({
    id,
    type: 'mention',
    account: post.account,
    status: statusOf(post, state),
  });
  return { body: page.map(shown).reverse() };
}

function statusOf({ id, account, at, text, parent = null, visibility, mediaId }, state) {
  return {
    id,
    url: `${state.url}/@${account.acct}/${id}`,
    created_at: new Date(at).toISOString(),
    content: htmlOf(text),
    in_reply_to_id: parent,
    media_attachments: mediaId
      ? [{ id: state.kind.renamesMedia ? `-${id}` : mediaId, type: 'video', url: fileOf(mediaId, state) }]
      : [],
    visibility,
    account,
  };
}

const fileOf = (mediaId, state) => `${state.url}/files/${mediaId}.mp4`;
const ownPosts = (state) => state.posts.filter(({ account }) => account === SELF);
const remove = (state, id) => void (state.posts = state.posts.filter((post) => post.id !== id));
const nextId = (state) => String(++state.lastId);
