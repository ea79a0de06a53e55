import type { Config } from '../../config/config.js';
import type { Destination } from '../../plugins/destinations/destination.js';

/** The built-in networks that have a section in the configuration. A network's library is loaded only if it has one. */
export async function configuredDestinations(config: Config): Promise<Destination[]> {
  const { x, bluesky, mastodon, paths } = config;
  return [
    x && (await import('./x/destination.js')).xDestination(x),
    bluesky && (await import('./bluesky/destination.js')).blueskyDestination(bluesky, paths.data),
    mastodon && (await import('./mastodon/destination.js')).mastodonDestination(mastodon),
  ].filter((destination) => destination !== undefined);
}
