import { type Html, html } from '../../../system/html.js';
import type { ShownClip } from '../clips.js';
import type { Listing, ListingPage } from '../listing.js';
import { rootFrom, runPath } from '../paths.js';
import { counted, dayOf, lengthOf, titleOf } from '../words.js';
import { button, desktop, menuItem, type Site, window } from './frame.js';

/** It must not mention the number of pages, or every page would change with it. */
export function listingPage(page: ListingPage, listing: Listing, site: Site): string {
  const root = rootFrom(page.path);
  const { pages, name } = listing;
  const [newer, older] = [pages[page.number]?.path, pages[page.number - 2]?.path];
  const place = newer ? `Page ${page.number}` : 'Newest';
  const clips =
    page.clips.length > 0
      ? html`<ul class="shelf" id="clips" tabindex="-1">
          ${page.clips.map((clip) => monitor(clip, root))}
        </ul>`
      : html`<p class="notice" id="clips">No clips yet. <code>dotscr run</code> records one.</p>`;
  const body = html`<nav class="menu-bar" aria-label="Pages">
      ${menuItem('Latest', root, newer && listing.front)} ${menuItem('Newer', root, newer)}
      ${menuItem('Older', root, older)} ${menuItem('Go to…', root, pages.length > 1 && listing.contents)}
    </nav>
    <div class="workspace">
      ${window({ kind: 'savers inactive', heading: html`<h2>Savers</h2>` }, savers(listing, site, root))}
      ${window({ kind: 'group', heading: html`<h2>${name}</h2>` }, clips)}
    </div>
    <div class="status-bar">
      ${button('Newer', root, newer, 'prev')}
      <p class="panel">${place}: ${counted(page.clips.length, 'clip')}</p>
      ${button('Older', root, older, 'next')}
    </div>`;
  const manager = window({ kind: 'manager', heading: html`<h1>${site.title}</h1>` }, body);
  return desktop(
    `${name}${newer ? `, page ${page.number}` : ''} - ${site.title}`,
    root,
    html`<a class="button skip" href="#clips">Skip to the clips</a>
      <main>${manager}</main>`,
  );
}

function savers(current: Listing, { listings }: Site, root: string): Html {
  const item = (listing: Listing): Html =>
    html`<li>
      <a href="${root}${listing.front}" aria-current="${String(listing === current)}">${listing.name}</a>
    </li>`;
  return html`<nav aria-label="Savers">
    <ul class="list-box">
      ${listings.map(item)}
    </ul>
  </nav>`;
}

function monitor(clip: ShownClip, root: string): Html {
  const record = clip.record();
  const { sensitive, warning } = record.description;
  const picture =
    clip.poster && !sensitive
      ? html`<img src="${root}${runPath(clip.id, 'png')}" alt="" loading="lazy" />`
      : html`<span class="no-signal">${sensitive ? 'Sensitive' : 'No signal'}</span>`;
  return html`<li>
    <a href="${root}${runPath(clip.id, 'html')}">
      <span class="monitor ${clip.video ? 'on' : 'off'}">
        ${picture} ${warning && html`<span class="sticker">Warning</span>`}
      </span>
      <span class="label">${titleOf(record)}</span>
      <small>${dayOf(clip.id)} · ${clip.video ? lengthOf(record) : 'still'}</small>
    </a>
  </li>`;
}
