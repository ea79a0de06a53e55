// What a clip's own page shares with the page of upcoming clips.
import { type Html, html } from '../../../system/html.js';
import type { SiteFile } from '../files.js';
import { type GalleryClip, runPath } from '../site.js';
import { window } from './layout.js';

const NETWORKS = new Map([
  ['x', 'X'],
  ['bluesky', 'Bluesky'],
  ['mastodon', 'Mastodon'],
  ['discord', 'Discord'],
]);

export function mediaFiles({ id, poster, video }: GalleryClip): SiteFile[] {
  return [
    ...(poster ? [{ path: runPath(id, 'png'), content: () => poster }] : []),
    ...(video ? [{ path: runPath(id, 'mp4'), content: () => video }] : []),
  ];
}

/** The video, behind any warning. `root` is the relative path from the page to the site's root. */
export function playerOf(clip: GalleryClip, root: string): Html {
  return behindWarning(screen(clip, root), clip);
}

function screen({ id, poster, video, description: { altText } }: GalleryClip, root: string): Html {
  const [png, mp4] = [root + runPath(id, 'png'), root + runPath(id, 'mp4')];
  if (!video) {
    return html`${poster && html`<img class="screen" src="${png}" alt="${altText}" />`}
      <p class="notice">The video is no longer kept. <code>dotscr replay</code> records it again.</p>`;
  }
  const still = poster && html`poster="${png}"`;
  return html`<video
    class="screen"
    src="${mp4}"
    ${still}
    aria-label="${altText}"
    controls
    loop
    playsinline
    preload="metadata"
  ></video>`;
}

function behindWarning(content: Html, { description: { sensitive, warning } }: GalleryClip): Html {
  if (!sensitive && !warning) return content;
  const message = [sensitive && 'This clip is marked as sensitive.', warning].filter(Boolean).join(' ');
  return html`<details class="guard">
    <summary><span class="notice alert">${message}</span> <span class="button">Show</span></summary>
    ${content}
  </details>`;
}

export function captionWindow(clip: GalleryClip): Html {
  const { caption, followup, altText } = clip.description;
  const posts = clip.posts.flatMap(({ destination, status, url }) => {
    const [name, address] = [NETWORKS.get(destination) ?? destination, webAddress(url)];
    if (address) return html`<a class="button" href="${address}" rel="noreferrer">On ${name}</a>`;
    return status === 'posted' ? html`<span>Posted to ${name}</span>` : [];
  });
  return window('notepad inactive', html`<h2>Caption</h2>`, [
    [caption, followup].map((text) => text && html`<p class="text" dir="auto">${text}</p>`),
    altText && html`<p class="description" dir="auto">${altText}</p>`,
    posts.length > 0 && html`<p class="posts">${posts}</p>`,
  ]);
}

/** A server or an extension supplied the address, so it could be a `javascript:` one. */
function webAddress(url: string | null): string | undefined {
  if (!url || !URL.canParse(url)) return undefined;
  const { protocol, username, password, href } = new URL(url);
  return /^https?:$/.test(protocol) && !username && !password ? href : undefined;
}
