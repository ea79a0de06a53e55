import type { Unit } from '../../../plugins/units/validate.js';
import { shownValue } from '../../../plugins/units/values.js';
import { captionLabel } from '../../../steps/stage/describe.js';
import { type Fragment, type Html, html } from '../../../system/html.js';
import { sameName } from '../../../system/names.js';
import type { GalleryClip } from '../clips.js';
import type { SiteFile } from '../files.js';
import {
  HOME,
  packageFolder,
  rootFrom,
  runPath,
  saverFolder,
  saverNameOf,
  type Site,
  unitNameOf,
} from '../site.js';
import { commandLine, dayOf, htmlPage, lengthOf, menuItem, statusBar, window } from './layout.js';

type Row = [name: string, value: string | number];

const NETWORKS = new Map([
  ['x', 'X'],
  ['bluesky', 'Bluesky'],
  ['mastodon', 'Mastodon'],
  ['discord', 'Discord'],
]);

/** A clip's poster, video and page. `newer` and `older` are the ids of the clips that the page links to. */
export function clipFiles(clip: GalleryClip, site: Site, newer?: string, older?: string): SiteFile[] {
  return [
    ...mediaFiles(clip),
    { path: runPath(clip.id, 'html'), content: () => clipPage(clip, site, newer, older) },
  ];
}

function mediaFiles({ id, poster, video }: GalleryClip): SiteFile[] {
  return [
    ...(poster ? [{ path: runPath(id, 'png'), content: () => poster }] : []),
    ...(video ? [{ path: runPath(id, 'mp4'), content: () => video }] : []),
  ];
}

function clipPage(clip: GalleryClip, site: Site, newer?: string, older?: string): string {
  const name = saverNameOf(clip);
  const root = rootFrom(runPath(clip.id, 'html'));
  const time = `${dayOf(clip.id)} ${clip.id.slice(9, 11)}:${clip.id.slice(11, 13)} UTC`;
  const player = html`<nav class="menu-bar" aria-label="Gallery">
      ${menuItem('All clips', root, HOME)}
      ${menuItem('Package', root, unitNameOf(clip) !== name && `${packageFolder(clip)}/${HOME}`)}
      ${menuItem('This saver', root, `${saverFolder(clip)}/${HOME}`)}
      ${clip.video && html`<a href="${clip.id}.mp4" download accesskey="s"><u>S</u>ave</a>`}
    </nav>
    ${behindWarning(screen(clip), clip)}
    ${statusBar(time, root, newer && runPath(newer, 'html'), older && runPath(older, 'html'))}`;
  return htmlPage(
    `${name}, ${dayOf(clip.id)} - ${site.title}`,
    root,
    html`<main class="clip">
      <div>
        ${window('player', html`<h1>${name}</h1>`, player, root + HOME)}
        ${window('prompt inactive', html`<h2>Replay</h2>`, commandLine(`dotscr replay ${clip.id} --out replay.mp4`))}
      </div>
      <div>${captionWindow(clip)} ${settingsWindow(clip, site.units)}</div>
    </main>`,
  );
}

function screen({ id, poster, video, description: { altText } }: GalleryClip): Html {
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

function behindWarning(content: Html, { description: { sensitive, warning } }: GalleryClip): Html {
  if (!sensitive && !warning) return content;
  const message = [sensitive && 'This clip is marked as sensitive.', warning].filter(Boolean).join(' ');
  return html`<details class="guard">
    <summary><span class="notice alert">${message}</span> <span class="button">Show</span></summary>
    ${content}
  </details>`;
}

function captionWindow(clip: GalleryClip): Html {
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

function settingsWindow(clip: GalleryClip, units: Unit[]): Html {
  const { unit, seed, image, theme } = clip.recipe;
  const desktop = { Colors: theme.scheme, Pattern: theme.pattern, Wallpaper: theme.wallpaper };
  const system = image === 'demo' ? "dotscr's re-creation" : 'Windows 3.1';
  return window('dialog inactive', html`<h2>Settings</h2>`, [
    groupBox('Saver', labelledSettings(clip, units)),
    groupBox('Desktop', Object.entries(desktop)),
    groupBox('Recording', Object.entries({ Unit: unit, Seed: seed, Length: lengthOf(clip), System: system })),
  ]);
}

/** The settings as a caption names them. A run stores only keys, which are shown if its unit has lost the setting. */
function labelledSettings({ recipe }: GalleryClip, units: Unit[]): Row[] {
  const unit = units.find(({ name }) => sameName(name, recipe.unit));
  const module = unit?.modules.find(({ name }) => sameName(name, recipe.module));
  return Object.entries(recipe.settings).map(([key, value]) => {
    const setting = module?.settings.find((declared) => declared.key === key);
    return setting ? [captionLabel(setting), shownValue(setting, recipe.settings)] : [key, value];
  });
}

function groupBox(name: string, values: Row[]): Fragment {
  const rows = values.map(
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
