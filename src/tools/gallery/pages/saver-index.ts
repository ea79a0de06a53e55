import { type Html, html } from '../../../system/html.js';
import type { SiteFile } from '../files.js';
import { type ClipList, HOME, rootFrom, SAVER_INDEX, type Site } from '../site.js';
import { countOf, htmlPage, window } from './layout.js';

/** The page that lists every saver by name, with its package and its number of clips. */
export function saverIndex({ savers, title }: Site): SiteFile {
  const root = rootFrom(SAVER_INDEX);
  const item = ({ name, front, pages }: ClipList): Html => {
    const unit = pages.at(-1)!.clips[0]!.packageName;
    const count = countOf(pages.reduce((sum, { clips }) => sum + clips.length, 0));
    return html`<li>
      <a href="${root}${front}">${name} <small>${unit !== name && `${unit} · `}${count}</small></a>
    </li>`;
  };
  const links = html`<ul class="list-box">
    ${savers.map(item)}
  </ul>`;
  const body = html`<main>${window('index', html`<h1>Index of Savers</h1>`, links, root + HOME)}</main>`;
  return { path: SAVER_INDEX, content: () => htmlPage(`Index of savers - ${title}`, root, body) };
}
