import { lengthOf } from './mastodon-rules.js';

const MASTODON = {
  /** The bodies of the `/api/…/instance` routes that it has, given the stand-in's limits. */
  instance: ({ statuses, media_attachments }) => ({
    v2: { version: '4.4.0', configuration: { statuses, media_attachments } },
  }),
  application: ({ scopes }) => ({ body: { name: 'dotscr', scopes } }),
  limits: {},
  lengthOf,
  wrongToken: [401, 'The access token is invalid'],
  outOfScope: () => 'This action is outside the authorized scopes',
  /** The status for a post whose upload is gone. */
  mediaGone: 422,
  keepsKeys: true,
  /** The scope for reading an upload's status. */
  mediaScope: 'write:media',
};

const OLD_LIMITS = {
  video_size_limit: 41_943_040,
  video_frame_rate_limit: 60,
  video_matrix_limit: 2_304_000,
};
const noScopes = () => ({ body: { name: 'dotscr' } });

const pleromaV1 = ({ statuses, media_attachments: media }, name) => ({
  version: `2.7.2 (compatible; ${name})`,
  max_toot_chars: statuses.max_characters,
  upload_limit: media.video_size_limit,
  description_limit: media.description_limit,
  pleroma: { metadata: {} },
});

const PLEROMA = {
  ...MASTODON,
  instance: (limits) => ({
    v1: pleromaV1(limits, 'Pleroma 2.9.1'),
    v2: {
      version: '2.7.2 (compatible; Pleroma 2.9.1)',
      configuration: {
        statuses: { max_characters: limits.statuses.max_characters, characters_reserved_per_url: 0 },
        media_attachments: { video_size_limit: limits.media_attachments.video_size_limit },
      },
      pleroma: { metadata: { description_limit: limits.media_attachments.description_limit } },
    },
  }),
  application: noScopes,
  characters: 5000,
  limits: { video_size_limit: 16_000_000, description_limit: 5000 },
  lengthOf: (text, warning) => [...new Intl.Segmenter().segment(text + warning)].length,
  mediaScope: 'read:media',
  wrongToken: [403, 'Invalid credentials.'],
  outOfScope: (scope) => `Insufficient permissions: ${scope}.`,
  processesAtOnce: true,
  /** The size limit is on the whole request. */
  limitsRequest: true,
  /** A posted upload can still be looked up, and has another id in its status, as on older versions. */
  renamesMedia: true,
};

/** How the programs that speak Mastodon's API differ, by their source and documents. */
export const KINDS = {
  Mastodon: MASTODON,
  'Mastodon 3.5': {
    ...MASTODON,
    instance: ({ statuses, media_attachments }) => ({
      v1: {
        version: '3.5.19',
        configuration: {
          statuses,
          media_attachments: { ...media_attachments, description_limit: undefined },
        },
      },
    }),
    application: noScopes,
    limits: OLD_LIMITS,
  },
  'Mastodon 3.3': {
    ...MASTODON,
    instance: () => ({ v1: { version: '3.3.3' } }),
    application: noScopes,
    limits: OLD_LIMITS,
  },
  GoToSocial: {
    ...MASTODON,
    instance: ({ statuses, media_attachments }) => ({
      v2: { version: '0.20.0', account_domain: '', configuration: { statuses, media_attachments } },
    }),
    // The request lands on the route for one application by its id.
    application: ({ scopes }) =>
      scopes.includes('read')
        ? { status: 404, body: { error: 'Not Found' } }
        : { status: 403, body: { error: 'Forbidden: token has insufficient scope permission' } },
    characters: 5000,
    limits: {
      video_size_limit: 41_943_040,
      video_frame_rate_limit: 2 ** 31 - 1,
      video_matrix_limit: 2 ** 31 - 1,
    },
    lengthOf: (text, warning) => [...(text + warning)].length,
    outOfScope: () => 'Forbidden: token has insufficient scope permission',
    mediaGone: 400,
    keepsKeys: false,
    processesAtOnce: true,
  },
  Pleroma: PLEROMA,
  Akkoma: {
    ...PLEROMA,
    instance: (limits) => ({ v1: pleromaV1(limits, 'Akkoma 3.15.2') }),
    renamesMedia: false,
  },
};
