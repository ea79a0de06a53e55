import { commonBehaviour, refusesReply } from './behaviour.js';
import { checkRecord, cidOf, jwt, refusal, xrpcRoutes } from './bluesky-rules.js';
import { videoRoutes } from './bluesky-video.js';
import { serve } from './server.js';

const SELF = { did: 'did:plc:savers2savers2savers2sav', handle: 'savers.test' };
const PASSWORD = 'bsky-#;=f-pass-Ff66';
const POSTS = 'app.bsky.feed.post';

/** A Bluesky account's server and the video service on loopback. See all.ts for what every stand-in has. */
export async function blueskyStandIn() {
  const state = { tokens: new Map(), blobs: new Map(), posts: new Map(), notes: [], secrets: [PASSWORD] };
  const behaviour = {
    ...commonBehaviour(),
    /** If set, the video service refuses all uploads for this reason. */
    barred: undefined,
    /** What an account may upload in 24 hours, as Bluesky announced it. */
    dailyVideos: 25,
    dailyBytes: 10_000_000_000,
    /** Another address for the account. */
    pds: undefined,
    blobUploadLimit: 100_000_000,
    /** An older server does not report its `blobUploadLimit`. */
    tellsLimit: true,
  };
  state.behaviour = behaviour;
  const routes = {
    ...xrpcRoutes({ ...sessionMethods(state, behaviour), ...postMethods(state) }),
    ...videoRoutes(blobStore(state), behaviour),
  };
  const server = await serve(routes, {
    now: () => behaviour.now(),
    rateLimited: (until) => ({
      status: 429,
      body: { error: 'RateLimitExceeded', message: 'Rate Limit Exceeded' },
      headers: { 'ratelimit-reset': String(Math.floor(until / 1000)) },
    }),
  });
  state.url = server.url;
  const videos = () =>
    server.requests.filter(({ route }) => route.endsWith('uploadVideo')).map(({ body }) => body);
  return {
    name: 'bluesky',
    server,
    behaviour,
    postRoute: 'POST /xrpc/com.atproto.repo.putRecord',
    deleteRoute: 'POST /xrpc/com.atproto.repo.deleteRecord',
    otherRoutes: ['POST /xrpc/com.atproto.repo.deleteRecord'],
    remove: (uri) => remove(state, uri),
    has: { botFlag: true, privateReplies: false },
    env: {
      DOTSCR_BLUESKY_IDENTIFIER: SELF.handle,
      DOTSCR_BLUESKY_APP_PASSWORD: PASSWORD,
      DOTSCR_BLUESKY_SERVICE_URL: server.url,
      DOTSCR_BLUESKY_VIDEO_URL: server.url,
    },
    /** Every token that is issued is added to it. */
    secrets: state.secrets,
    posts: () => [...state.posts.values()],
    uploads: () => videos().length,
    videos,
    expireMedia: () => state.blobs.clear(),
    /** Invalidates the tokens of these kinds: `access`, `refresh`. */
    expireTokens(...uses) {
      for (const claims of state.tokens.values()) if (uses.includes(claims.use)) claims.exp = 0;
    },
    /** `record` adds to the post's fields, and `at` is the time by which it is listed. */
    mention({ author, text, bot = false, record: more, at = behaviour.now() }) {
      const handle = `${author}.test`;
      const did = handle === SELF.handle ? SELF.did : `did:web:${handle}`;
      const indexedAt = new Date(at).toISOString();
      const record = { $type: POSTS, text: `@${SELF.handle} ${text}`, createdAt: indexedAt, ...more };
      const uri = `at://${did}/${POSTS}/${state.notes.length}`;
      const labels = bot
        ? [{ src: did, uri: `at://${did}/app.bsky.actor.profile/self`, val: 'bot', cts: indexedAt }]
        : [];
      const reason = record.reply ? 'reply' : 'mention';
      state.notes.push({
        uri,
        cid: cidOf(uri),
        author: { did, handle, labels },
        reason,
        record,
        isRead: false,
        indexedAt,
      });
      return uri;
    },
  };
}

function sessionMethods(state, behaviour) {
  const grant = () => ({
    ...SELF,
    accessJwt: issue(state, { use: 'access', exp: seconds(state) + 7200 }),
    refreshJwt: issue(state, { use: 'refresh', exp: seconds(state) + 90 * 86_400 }),
    didDoc: {
      id: SELF.did,
      service: [
        {
          id: '#atproto_pds',
          type: 'AtprotoPersonalDataServer',
          serviceEndpoint: behaviour.pds ?? state.url,
        },
      ],
    },
  });
  return {
    'com.atproto.server.describeServer': () => ({
      did: 'did:web:127.0.0.1',
      availableUserDomains: ['.test'],
      blobUploadLimit: behaviour.tellsLimit ? behaviour.blobUploadLimit : undefined,
    }),
    'com.atproto.server.createSession'({ identifier, password }) {
      if (identifier === SELF.handle && password === PASSWORD && !behaviour.revoked) return grant();
      throw refusal(401, 'AuthenticationRequired', 'Invalid identifier or password', {
        expected: behaviour.revoked,
      });
    },
    'com.atproto.server.refreshSession'(_, token) {
      // A real server accepts a used refresh token for a while, but a client must not rely on that.
      claimsOf(state, token, 'refresh').exp = 0;
      return grant();
    },
    'com.atproto.server.getSession': (_, token) =>
      claimsOf(state, token, 'access') && { ...SELF, active: true },
    'com.atproto.server.getServiceAuth'({ aud, lxm, exp }, token) {
      claimsOf(state, token, 'access');
      return { token: issue(state, { use: lxm, aud, exp }) };
    },
  };
}

function postMethods(state) {
  const uriOf = ({ repo, collection, rkey }) => {
    if (repo !== SELF.did || collection !== POSTS) throw refusal(400, 'InvalidRequest', 'Not our posts');
    return `at://${repo}/${collection}/${rkey}`;
  };
  return {
    'com.atproto.repo.putRecord'(input, token) {
      claimsOf(state, token, 'access');
      const {
        record,
        record: { text, embed, reply, labels },
      } = input;
      checkRecord(input.collection, input.rkey, record);
      if (reply) checkReply(state, reply);
      // The account's server knows nothing of blocks, so this is the nearest that it can come to a 403.
      if (reply && refusesReply(state.behaviour, reply.parent.uri, !state.posts.has(reply.parent.uri)))
        throw refusal(400, 'InvalidRequest', 'Invalid record', { expected: true });
      const video = embed && state.blobs.get(embed.video.ref.$link);
      if (embed && !video) throw refusal(400, 'BlobNotFound', 'Could not find blob', { expected: true });
      const [uri, cid] = [uriOf(input), cidOf(JSON.stringify(record))];
      const parent = reply?.parent.uri ?? null;
      const shown = {
        text,
        parent,
        video,
        visibility: 'public',
        altText: embed?.alt,
        sensitive: Boolean(labels),
        language: record.langs?.[0],
      };
      state.posts.set(uri, { id: uri, uri, cid, record, ...shown });
      return { uri, cid };
    },
    'com.atproto.repo.deleteRecord'(input, token) {
      claimsOf(state, token, 'access');
      remove(state, uriOf(input));
      return {};
    },
    'com.atproto.repo.getRecord'(params) {
      const post = state.posts.get(uriOf(params));
      if (!post) throw refusal(400, 'RecordNotFound', 'Could not locate record', { expected: true });
      return { uri: post.uri, cid: post.cid, value: post.record };
    },
    'app.bsky.notification.listNotifications'({ reasons, limit = 50, cursor = '0' }, token) {
      claimsOf(state, token, 'access');
      const listed = state.notes.filter(({ reason }) => reasons?.includes(reason) ?? true);
      const newestFirst = listed.sort((a, b) => a.indexedAt.localeCompare(b.indexedAt)).reverse();
      const end = Number(cursor) + limit;
      return {
        notifications: newestFirst.slice(Number(cursor), end),
        cursor: end < listed.length ? String(end) : undefined,
      };
    },
  };
}

/** A blob is deleted with the last record that refers to it. */
function remove({ posts, blobs }, uri) {
  const blobOf = (post) => post?.record.embed?.video.ref.$link;
  const blob = blobOf(posts.get(uri));
  posts.delete(uri);
  if (![...posts.values()].some((post) => blobOf(post) === blob)) blobs.delete(blob);
}

/** A real server would store a reply with a wrong reference, and Bluesky would then not show it. */
function checkReply(state, { root, parent }) {
  const known = [...state.posts.values(), ...state.notes];
  const answered = known.find(({ uri, cid }) => uri === parent.uri && cid === parent.cid);
  const rightRoot = answered?.record.reply?.root ?? answered;
  if (rightRoot?.uri !== root.uri || rightRoot.cid !== root.cid)
    throw refusal(400, 'InvalidRequest', "The reply's parent or root is wrong");
}

function blobStore(state) {
  return {
    verify(token, lxm) {
      if (claimsOf(state, token, lxm).aud !== 'did:web:127.0.0.1') throw refusal(401, 'BadJwtAudience');
      return SELF.did;
    },
    uploadBlob(_, bytes) {
      if (bytes.length > state.behaviour.blobUploadLimit) return undefined;
      const $link = cidOf(bytes, 0x55);
      state.blobs.set($link, bytes);
      return { $type: 'blob', ref: { $link }, mimeType: 'video/mp4', size: bytes.length };
    },
  };
}

function issue(state, claims) {
  const token = jwt(claims);
  state.tokens.set(token, claims);
  state.secrets.push(token);
  return token;
}

function claimsOf(state, token, use) {
  const claims = state.tokens.get(token);
  if (claims?.use !== use) throw refusal(400, 'InvalidToken', `No token for ${use}`);
  if (state.behaviour.revoked || !(claims.exp > seconds(state)))
    throw refusal(400, 'ExpiredToken', 'Token has expired', { expected: true });
  return claims;
}

const seconds = ({ behaviour }) => Math.floor(behaviour.now() / 1000);
