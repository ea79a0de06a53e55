import type { Unit } from '../../../plugins/units/validate.js';
import { shownValue } from '../../../plugins/units/values.js';
import { captionLabel } from '../../../steps/stage/describe.js';
import { type Fragment, type Html, html } from '../../../system/html.js';
import { sameName } from '../../../system/names.js';
import type { SiteFile } from '../files.js';
import {
  type GalleryClip,
  HOME,
  packageFolder,
  rootFrom,
  runPath,
  saverFolder,
  saverNameOf,
  type Site,
} from '../site.js';
import { captionWindow, mediaFiles, playerOf } from './clip-parts.js';
import { commandLine, dayOf, htmlPage, lengthOf, menuItem, statusBar, window } from './layout.js';

type Row = [name: string, value: string | number];

/** A clip's poster, video and page. `newer` and `older` are the ids of the clips that the page links to. */
export function clipFiles(clip: GalleryClip, site: Site, newer?: string, older?: string): SiteFile[] {
  return [
    ...mediaFiles(clip),
    { path: runPath(clip.id, 'html'), content: () => clipPage(clip, site, newer, older) },
  ];
}

function clipPage(clip: GalleryClip, site: Site, newer?: string, older?: string): string {
  const name = saverNameOf(clip);
  const root = rootFrom(runPath(clip.id, 'html'));
  const time = `${dayOf(clip)} ${new Date(clip.date).toISOString().slice(11, 16)} UTC`;
  const player = html`<nav class="menu-bar" aria-label="Gallery">
      ${menuItem('All clips', root, HOME)}
      ${menuItem('Package', root, clip.packageName !== name && `${packageFolder(clip)}/${HOME}`)}
      ${menuItem('This saver', root, `${saverFolder(clip)}/${HOME}`)}
      ${clip.video && html`<a href="${clip.id}.mp4" download accesskey="s"><u>S</u>ave</a>`}
    </nav>
    ${playerOf(clip, root)}
    ${statusBar(time, root, newer && runPath(newer, 'html'), older && runPath(older, 'html'))}`;
  return htmlPage(
    `${name}, ${dayOf(clip)} - ${site.title}`,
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

/**
 * The settings with the labels that a caption uses. A run stores only keys, so the key is shown for a setting that
 * its unit no longer has.
 */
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
