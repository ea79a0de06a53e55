import { type Html, html } from '../../../system/html.js';
import type { SiteFile } from '../files.js';
import {
  type GalleryClip,
  type ClipList,
  type ListPage,
  rootFrom,
  runPath,
  SAVER_INDEX,
  saverNameOf,
  type Site,
} from '../site.js';
import { countOf, dayOf, htmlPage, lengthOf, menuItem, statusBar, window } from './layout.js';

/** A list's pages, and its table of contents if it has several. */
export function listFiles(list: ClipList, site: Site): SiteFile[] {
  const pages = list.pages.map((page) => ({ path: page.path, content: () => listPage(page, list, site) }));
  if (pages.length === 1) return pages;
  return [{ path: list.contents, content: () => contentsPage(list, site) }, ...pages];
}

/** A page must not show the total number of pages, or adding a page would change all of them. */
function listPage(page: ListPage, list: ClipList, site: Site): string {
  const root = rootFrom(page.path);
  const { pages, name } = list;
  const [newer, older] = [pages[page.number]?.path, pages[page.number - 2]?.path];
  const place = newer ? `Page ${page.number}: ` : older ? 'Newest: ' : '';
  const thumbnails = html`<ul class="thumbnails" id="clips" tabindex="-1">
    ${page.clips.map((clip) => thumbnail(clip, root))}
  </ul>`;
  const body =
    page.clips.length === 0
      ? html`<p class="notice" id="clips">No clips yet. <code>dotscr run</code> records one.</p>`
      : html`<nav class="menu-bar" aria-label="Gallery">
            ${menuItem('Index', root, SAVER_INDEX)} ${menuItem('Packages', '', '#packages')}
            ${menuItem('Latest', root, newer && list.front)} ${menuItem('Newer', root, newer)}
            ${menuItem('Older', root, older)} ${menuItem('Go to…', root, pages.length > 1 && list.contents)}
          </nav>
          <div class="workspace">
            ${window('packages inactive', html`<h2 id="packages">Packages</h2>`, packageMenu(list, site, root))}
            ${window('group', html`<h2>${name}</h2>`, thumbnails)}
          </div>
          ${statusBar(place + countOf(page.clips.length), root, newer, older)}`;
  const manager = window('manager', html`<h1>${site.title}</h1>`, body);
  return htmlPage(
    `${name}${newer ? `, page ${page.number}` : ''} - ${site.title}`,
    root,
    html`<a class="button skip" href="#clips">Skip to the clips</a>
      <main>${manager}</main>`,
  );
}

/** Links to each page of a list, with its dates. */
function contentsPage(list: ClipList, site: Site): string {
  const root = rootFrom(list.contents);
  const item = ({ number, path, clips }: ListPage): Html => {
    const days = new Set([clips.at(-1)!, clips[0]!].map(dayOf));
    return html`<li>
      <a href="${root}${path}"><b>${number}</b> ${[...days].join(' to ')}</a>
    </li>`;
  };
  const heading = html`<h1>Go to Page - ${list.name}</h1>`;
  const links = html`<ul class="list-box">
    ${list.pages.toReversed().map(item)}
  </ul>`;
  return htmlPage(
    `Pages of ${list.name} - ${site.title}`,
    root,
    html`<main>${window('contents', heading, links, root + list.front)}</main>`,
  );
}

function packageMenu(current: ClipList, { all, packages }: Site, root: string): Html {
  const item = (list: ClipList): Html =>
    html`<li>
      <a href="${root}${list.front}" aria-current="${String(list === current)}">${list.name}</a>
    </li>`;
  return html`<nav aria-label="Packages">
    <ul class="list-box">
      ${[all, ...packages].map(item)}
    </ul>
  </nav>`;
}

function thumbnail(clip: GalleryClip, root: string): Html {
  const { sensitive, warning } = clip.description;
  const picture =
    clip.poster && !sensitive
      ? html`<img src="${root}${runPath(clip.id, 'png')}" alt="" loading="lazy" />`
      : html`<span class="no-signal">${sensitive ? 'Sensitive' : 'No signal'}</span>`;
  return html`<li>
    <a href="${root}${runPath(clip.id, 'html')}">
      <span class="monitor ${clip.video ? 'on' : 'off'}">
        ${picture} ${warning && html`<span class="sticker">Warning</span>`}
      </span>
      <span class="label">${saverNameOf(clip)}</span>
      <small>${dayOf(clip)} · ${clip.video ? lengthOf(clip) : 'still'}</small>
    </a>
  </li>`;
}
