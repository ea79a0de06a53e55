import { clipLength } from '../../../steps/encode/cut.js';
import { type Fragment, type Html, html } from '../../../system/html.js';
import { type GalleryClip, HOME } from '../site.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** `file:` is named because not every browser counts it as 'self'. */
const CONTENT_SECURITY_POLICY =
  "default-src 'self' file:; img-src 'self' file: data:; base-uri 'none'; form-action 'none'";

export function htmlPage(title: string, root: string, body: Html): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${CONTENT_SECURITY_POLICY}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="referrer" content="no-referrer" />
        <title>${title}</title>
        <link rel="icon" href="${root}assets/monitor.svg" />
        <link rel="stylesheet" href="${root}assets/windows.css" />
        <link rel="stylesheet" href="${root}assets/gallery.css" />
        <script src="${root}assets/gallery.js"></script>
      </head>
      <body>
        ${body}
        <footer class="icons">
          <a class="icon icon-monitor" href="${root}${HOME}">Home</a>
          <button class="icon icon-palette needs-script" data-action="colors">Colors</button>
          <button class="icon icon-moon needs-script" data-action="saver">Screen Saver</button>
        </footer>
      </body>
    </html> `.text;
}

/** `kind` is its class in the style sheet, `heading` an `h1` or an `h2`, and `close` the link of its control box. */
export function window(kind: string, heading: Html, body: Fragment, close?: string): Html {
  const box = close
    ? html`<a class="control-box" href="${close}" aria-label="Close" title="Close"></a>`
    : html`<span class="control-box"></span>`;
  return html`<section class="window ${kind}">
    <header class="title-bar">${box}${heading}<span class="arrows"></span></header>
    ${body}
  </section>`;
}

/** An item of a menu bar, left out if it has no `path`. Its first letter is its access key. */
export function menuItem(label: string, root: string, path: string | false | undefined): Fragment {
  const [key = '', rest] = [label[0], label.slice(1)];
  return path && html`<a href="${root}${path}" accesskey="${key.toLowerCase()}"><u>${key}</u>${rest}</a>`;
}

/** The bar at the foot of a window, with buttons to the neighbouring pages if there are any. */
export function statusBar(text: string, root: string, newer?: string, older?: string): Html {
  const paged = Boolean(newer ?? older);
  return html`<div class="status-bar">
    ${paged && button('Newer', root, newer, 'prev')}
    <p class="panel">${text}</p>
    ${paged && button('Older', root, older, 'next')}
  </div>`;
}

function button(label: string, root: string, path: string | undefined, rel: 'prev' | 'next'): Html {
  return path
    ? html`<a class="button ${rel}" rel="${rel}" href="${root}${path}">${label}</a>`
    : html`<span class="button ${rel}">${label}</span>`;
}

/** A command at a DOS prompt, with a button that copies it. */
export function commandLine(command: string): Html {
  const words = command.split(' ').map((word, index) => [index > 0 && ' ', html`<span>${word}</span>`]);
  return html`<div class="console">
    <p><code>${words}</code></p>
    <button class="button needs-script" data-action="copy" aria-live="polite">Copy</button>
  </div>`;
}

export function countOf(clips: number): string {
  return `${clips} ${clips === 1 ? 'clip' : 'clips'}`;
}

/** A clip's day in UTC, such as `6 Apr 2027`. */
export function dayOf(clip: GalleryClip): string {
  const date = new Date(clip.date);
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
}

export function lengthOf({ recipe }: GalleryClip): string {
  const seconds = Math.max(1, Math.round(clipLength(recipe)));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}
