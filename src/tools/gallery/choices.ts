import type { Config } from '../../config/config.js';
import type { Logger } from '../../system/context.js';
import type { ClipFilter } from './clips.js';
import type { SiteFlags } from './site-folder.js';

export interface Choices extends ClipFilter {
  title: string;
}

/**
 * Takes from `[gallery]` the value of each flag that was not given. It warns if the last update had a flag that
 * this one lacks, since a forgotten flag renames the site, or publishes clips that were left out before.
 */
export function resolveChoices(flags: SiteFlags, last: SiteFlags, { gallery }: Config, log: Logger): Choices {
  const { title = gallery.title, limit = gallery.limit, postedOnly = gallery.posted_only } = flags;
  const choices = { title, limit, postedOnly };
  const warnIfDropped = (name: keyof Choices, flag: string, line: string): void => {
    if (!last[name] || flags[name] !== undefined || last[name] === choices[name]) return;
    log.warn(
      `The last update had ${flag}, and this one does not. To keep that choice, put "${line}" in [gallery] and update again.`,
    );
  };
  warnIfDropped('postedOnly', '--posted-only', 'posted_only = yes');
  warnIfDropped('limit', '--limit', `limit = ${last.limit}`);
  warnIfDropped('title', '--title', `title = ${last.title}`);
  return choices;
}
