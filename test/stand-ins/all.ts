import { blueskyStandIn } from './bluesky.js';
import { mastodonStandIn } from './mastodon.js';
import { xStandIn } from './x.js';

/**
 * How to start each network's stand-in, for the tests that hold for all of them. Each has:
 *
 * - `name`, `server` (see server.ts), `postRoute`, `deleteRoute`, the `env` that points dotscr at it, and its `secrets`;
 * - `otherRoutes`: those that neither the post of a silent clip nor the reading of mentions uses;
 * - `mention({ author, text, bot, visibility })`: someone mentions the account. It returns the message's id.
 *   `bot` counts only with `has.botFlag`, and `visibility` only with `has.privateReplies`;
 * - `posts()`: the account's `{ id, text, parent, video, visibility, altText, sensitive }`, oldest first.
 *   `parent` is the id of the post or mention that it answers, or null. `video` is a Buffer, or undefined;
 * - `remove(id)`, which deletes a post as the owner would in the network's own app;
 * - `videos()`: the Buffers that it has received, posted or not, and `uploads()`, their number;
 * - `expireMedia()`, which drops the videos that are not posted;
 * - `behaviour`: see behaviour.ts.
 *
 * Outside vitest, end each with `await server.close()`. Until then it holds all that it was sent.
 */
export const STAND_INS = { x: xStandIn, bluesky: blueskyStandIn, mastodon: mastodonStandIn };
