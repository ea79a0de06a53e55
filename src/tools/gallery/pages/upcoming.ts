import { type Html, html } from '../../../system/html.js';
import type { SiteFile } from '../files.js';
import { type GalleryClip, HOME, saverNameOf } from '../site.js';
import { captionWindow, mediaFiles, playerOf } from './clip-parts.js';
import { commandLine, countOf, htmlPage, statusBar, window } from './layout.js';

const TIME_FORMAT: Intl.DateTimeFormatOptions = {
  weekday: 'short',
  day: 'numeric',
  month: 'short',
  year: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  timeZoneName: 'short',
};

/** The page on which the owner reviews the upcoming clips, with their posters and videos. */
export function upcomingFiles(clips: GalleryClip[], title: string): SiteFile[] {
  const summary =
    clips.length > 0
      ? `${countOf(clips.length)}, from the first to go out to the last.`
      : html`No clip is upcoming. <code>dotscr upcoming add RUN</code> lines one up.`;
  const heading = window(
    'manager',
    html`<h1>Upcoming - ${title}</h1>`,
    html`<p class="notice">${summary}</p>`,
  );
  const page = htmlPage(
    `Upcoming - ${title}`,
    '',
    html`<main class="upcoming">${heading} ${clips.map(entry)}</main>`,
  );
  return [...clips.flatMap(mediaFiles), { path: HOME, content: () => page }];
}

function entry(clip: GalleryClip, index: number): Html {
  const player = [playerOf(clip, ''), statusBar(timingOf(clip), '')];
  const commands = [`show ${clip.id}`, `edit ${clip.id} --caption`, `upcoming remove ${clip.id}`];
  return html`<article class="clip">
    <div>${window('player', html`<h2>${index + 1}. ${saverNameOf(clip)}</h2>`, player)}</div>
    <div>
      ${captionWindow(clip)}
      ${window(
        'prompt inactive',
        html`<h2>Commands</h2>`,
        commands.map((command) => commandLine(`dotscr ${command}`)),
      )}
    </div>
  </article>`;
}

/** A time is in the host's zone, as the owner typed it. */
function timingOf({ upcoming }: GalleryClip): string {
  if (upcoming?.at) return new Date(upcoming.at).toLocaleString('en-GB', TIME_FORMAT);
  return `${upcoming?.position === undefined ? 'Recorded ahead' : 'Lined up'}, with no set time`;
}
