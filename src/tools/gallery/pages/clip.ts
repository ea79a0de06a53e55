import { type ClipRecord, postsOf } from '../../../steps/archive/record.js';
import { type Fragment, type Html, html } from '../../../system/html.js';
import type { GalleryClip } from '../clips.js';
import { type MediaFile, shortHash, type SiteFile } from '../files.js';
import { HOME, rootFrom, runPath, type Site, unitFolder } from '../site.js';
import { dayOf, htmlPage, lengthOf, menuItem, statusBar, titleOf, window } from './layout.js';

const NETWORKS = new Map([
  ['x', 'X'],
  ['bluesky', 'Bluesky'],
  ['mastodon', 'Mastodon'],
  ['discord', 'Discord'],
]);

/** A clip's poster, video and page. `newer` and `older` are the ids of the clips that the page links to. */
export function clipFiles(clip: GalleryClip, site: Site, newer?: string, older?: string): SiteFile[] {
  const media = (extension: 'png' | 'mp4', file: MediaFile | undefined): SiteFile[] =>
    file ? [{ path: runPath(clip.id, extension), cacheKey: String(file.bytes), content: () => file }] : [];
  const page = {
    path: runPath(clip.id, 'html'),
    cacheKey: shortHash([site.designKey, clip.cacheKey, newer, older].join()),
    content: () => clipPage(clip, site, newer, older),
  };
  return [...media('png', clip.poster), ...media('mp4', clip.video), page];
}

function clipPage(clip: GalleryClip, site: Site, newer?: string, older?: string): string {
  const record = clip.record();
  const root = rootFrom(runPath(clip.id, 'html'));
  const time = `${dayOf(clip.id)} ${clip.id.slice(9, 11)}:${clip.id.slice(11, 13)} UTC`;
  const player = html`<nav class="menu-bar" aria-label="Gallery">
      ${menuItem('All clips', root, HOME)} ${menuItem('This saver', root, `${unitFolder(clip.unit)}/${HOME}`)}
      ${clip.video && html`<a href="${clip.id}.mp4" download accesskey="s"><u>S</u>ave</a>`}
    </nav>
    ${behindWarning(screen(clip, record), record)}
    ${statusBar(time, root, newer && runPath(newer, 'html'), older && runPath(older, 'html'))}`;
  const heading = html`<h1>${titleOf(record)}</h1>`;
  return htmlPage(
    `${titleOf(record)}, ${dayOf(clip.id)} - ${site.title}`,
    root,
    html`<main class="clip">
      <div>${window('player', heading, player, root + HOME)} ${replayWindow(clip)}</div>
      <div>${captionWindow(record)} ${settingsWindow(record)}</div>
    </main>`,
  );
}

function screen({ id, poster, video }: GalleryClip, { description: { altText } }: ClipRecord): Html {
  if (!video) {
    return html`${poster && html`<img class="screen" src="${id}.png" alt="${altText}" />`}
      <p class="notice">The video is no longer kept. The command below records it again.</p>`;
  }
  const still = poster && html`poster="${id}.png"`;
  return html`<video
    class="screen"
    src="${id}.mp4"
    ${still}
    aria-label="${altText}"
    controls
    loop
    playsinline
    preload="metadata"
  ></video>`;
}

function behindWarning(content: Html, { description: { sensitive, warning } }: ClipRecord): Html {
  if (!sensitive && !warning) return content;
  const message = [sensitive && 'This clip is marked as sensitive.', warning].filter(Boolean).join(' ');
  return html`<details class="guard">
    <summary><span class="notice alert">${message}</span> <span class="button">Show</span></summary>
    ${content}
  </details>`;
}

function replayWindow({ id }: GalleryClip): Html {
  return window(
    'prompt inactive',
    html`<h2>Replay</h2>`,
    html`<div class="console">
      <p><code>dotscr replay ${id} --out replay.mp4</code></p>
      <button class="button needs-script" data-action="copy" aria-live="polite">Copy</button>
    </div>`,
  );
}

function captionWindow(record: ClipRecord): Html {
  const { caption, followup } = record.description;
  const posts = postsOf(record).flatMap(({ destination, status, url }) => {
    const [name, address] = [NETWORKS.get(destination) ?? destination, webAddress(url)];
    if (address) return html`<a class="button" href="${address}" rel="noreferrer">On ${name}</a>`;
    return status === 'posted' ? html`<span>Posted to ${name}</span>` : [];
  });
  return window('notepad inactive', html`<h2>Caption</h2>`, [
    [caption, followup].map((text) => text && html`<p class="text" dir="auto">${text}</p>`),
    posts.length > 0 && html`<p class="posts">${posts}</p>`,
  ]);
}

/** A server or an extension supplied the address, so it could be a `javascript:` one. */
function webAddress(url: string | null): string | undefined {
  if (!url || !URL.canParse(url)) return undefined;
  const { protocol, username, password, href } = new URL(url);
  return /^https?:$/.test(protocol) && !username && !password ? href : undefined;
}

function settingsWindow(record: ClipRecord): Html {
  const { unit, seed, image, theme, settings } = record.recipe;
  return window('dialog inactive', html`<h2>Settings</h2>`, [
    groupBox('Saver', settings),
    groupBox('Desktop', { Colors: theme.scheme, Pattern: theme.pattern, Wallpaper: theme.wallpaper }),
    groupBox('Recording', {
      Unit: unit,
      Seed: seed,
      Length: lengthOf(record),
      System: image === 'demo' ? "dotscr's re-creation" : 'Windows 3.1',
    }),
  ]);
}

function groupBox(name: string, values: Record<string, string | number>): Fragment {
  const rows = Object.entries(values).map(
    ([key, value]) =>
      html`<dt>${key}</dt>
        <dd>${value}</dd>`,
  );
  return (
    rows.length > 0 &&
    html`<div class="group-box">
      <h3>${name}</h3>
      <dl>${rows}</dl>
    </div>`
  );
}
