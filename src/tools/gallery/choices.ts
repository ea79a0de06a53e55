import type { Config } from '../../config/config.js';
import type { Logger } from '../../system/context.js';
import type { ClipFilter } from './clips.js';
import type { SiteFlags } from './site-folder.js';

export interface Choices extends ClipFilter {
  title: string;
}

/**
 * Fills in the flags that were not given from `[gallery]`. It warns if that undoes a flag of the last update, since
 * a forgotten flag renames the site, or publishes clips that were kept out.
 */
export function choicesOf(flags: SiteFlags, last: SiteFlags, { gallery }: Config, log: Logger): Choices {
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
