import { nameOf } from '../../plugins/units/module-name.js';
import { escapeHtml } from '../../system/html.js';
import type { ModuleResult, SurveyReport } from './results.js';

const STYLE = `
body { margin: 16px; background: #c0c0c0; color: #000; font: 13px/1.35 system-ui, sans-serif; }
h1 { margin: 0; font-size: 20px; }
h2 { margin: 20px 0 8px; font-size: 16px; }
section { display: grid; gap: 10px; grid-template-columns: repeat(auto-fill, minmax(230px, 1fr)); }
figure { margin: 0; border: 1px solid #000; background: #fff; overflow-wrap: anywhere; }
img { display: block; width: 100%; aspect-ratio: 4 / 3; background: #000; }
figcaption > * { display: block; padding: 2px 6px; }
b { background: #000080; color: #fff; }
.rejected b, .error b { background: #a00000; }
`;

const HEADINGS = { error: 'Could not be recorded', rejected: 'Rejected', passed: 'Passed' };

/** A page with each module's picture and verdict, the trouble first. It loads nothing but those pictures. */
export function contactSheet({ image, seed, seconds, totals, modules }: SurveyReport): string {
  const sections = Object.entries(HEADINGS).flatMap(([verdict, heading]) => {
    const cards = modules.filter((each) => each.verdict === verdict).map(card);
    return cards.length > 0
      ? [`<h2>${heading}: ${cards.length}</h2>`, '<section>', ...cards, '</section>']
      : [];
  });
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<title>dotscr survey</title>',
    `<style>${STYLE}</style>`,
    '<h1>dotscr survey</h1>',
    `<p>Modules: ${totals.modules}. Image: ${image}. Seed: ${seed}. At least ${seconds} s of each.</p>`,
    ...sections,
    '',
  ].join('\n');
}

function card(result: ModuleResult): string {
  const { verdict, reason, flashing, picture, settings } = result;
  const name = escapeHtml(nameOf(result));
  const inert = (settings ?? []).filter(({ changes }) => changes === false).map(({ key }) => key);
  const notes = [
    reason ? `${reason.code}: ${reason.message}` : verdict,
    ...(flashing ? [flashing.kind === 'red' ? 'flashes red' : 'flashes'] : []),
    ...(inert.length > 0 ? [`no effect: ${inert.join(', ')}`] : []),
  ];
  const link = picture && escapeHtml(picture);
  const image = link ? `<a href="${link}"><img src="${link}" alt="${name}" loading="lazy"></a>` : '';
  const caption = `<b>${name}</b><span>${escapeHtml(notes.join('; '))}</span>`;
  return `<figure class="${verdict}">${image}<figcaption>${caption}</figcaption></figure>`;
}
