import { discordStandIn } from '../../stand-ins/discord.js';
import { mastodonStandIn } from '../../stand-ins/mastodon.js';
import { xStandIn } from '../../stand-ins/x.js';
import { postingSandbox } from '../../support/archived.js';

/** X takes the clip, Mastodon wants a smaller picture, and Discord has little room. */
export async function scene(discordBytes) {
  const standIns = [await xStandIn(), await mastodonStandIn(), await discordStandIn()];
  standIns[1].behaviour.media_attachments.video_matrix_limit = 640 * 480;
  const env = { DOTSCR_EXT_DISCORD_MEGABYTES: String(discordBytes / 1e6), DOTSCR_POST_RETRIES: '0' };
  return { standIns, box: postingSandbox(standIns, env) };
}

export const videosAt = (standIn) => standIn.posts().flatMap(({ video }) => video ?? []);
