import { type Html, html } from '../../../system/html.js';
import type { Listing, ListingPage } from '../listing.js';
import { rootFrom } from '../paths.js';
import { dayOf } from '../words.js';
import { desktop, type Site, window } from './frame.js';

/** A listing's pages with their dates, by which to reach any of thousands in one step. */
export function contentsPage(listing: Listing, site: Site): string {
  const root = rootFrom(listing.contents);
  const item = ({ number, path, clips }: ListingPage): Html => {
    const days = new Set([clips.at(-1)!, clips[0]!].map(({ id }) => dayOf(id)));
    return html`<li>
      <a href="${root}${path}"><b>${number}</b> ${[...days].join(' to ')}</a>
    </li>`;
  };
  const heading = html`<h1>Go to Page - ${listing.name}</h1>`;
  const list = html`<ul class="list-box">
    ${listing.pages.toReversed().map(item)}
  </ul>`;
  return desktop(
    `Pages of ${listing.name} - ${site.title}`,
    root,
    html`<main>${window({ kind: 'contents', heading, close: root + listing.front }, list)}</main>`,
  );
}
