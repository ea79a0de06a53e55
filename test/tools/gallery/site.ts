import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { idAt } from '../../../src/steps/archive/layout.js';
import { buildGallery } from '../../../src/tools/gallery/gallery.js';
import { DESCRIPTION, RECIPE } from '../../support/archived.js';
import { sandbox, testContext } from '../../support/sandbox.js';

export const MANIFEST = '.dotscr-gallery.json';
const HOUR_MS = 3_600_000;

/** A sandbox with an archive to fill, and a folder for its gallery. */
export function gallerySandbox() {
  const box = sandbox();
  const { paths } = box.config();
  const out = join(box.home, 'my site #1');
  const files = () =>
    readdirSync(out, { recursive: true }).filter((path) => statSync(join(out, path)).isFile());
  const read = (path) => readFileSync(join(out, path), 'utf8');
  let time = Date.UTC(2027, 0, 31);
  return {
    ...box,
    out,
    archive: paths.archive,
    files,
    read,
    /** Every name and byte of the site, as one text. */
    everything: () =>
      files()
        .sort()
        .map((path) => `${path}\n${read(path)}`)
        .join('\n'),
    /** The content of each file that a visitor may get, by its path. */
    shown: () =>
      Object.fromEntries(files().flatMap((path) => (path === MANIFEST ? [] : [[path, read(path)]]))),
    build: (options = {}, context = testContext()) =>
      buildGallery({ out, ...options }, box.config(), context),
    /** Archives a run, an hour after the last, and returns its id. A file that is null is left out. */
    add({ recipe, description, video = 'video', poster = 'poster', ...fields } = {}) {
      const id = idAt((time += HOUR_MS));
      const record = {
        version: 1,
        id,
        createdAt: new Date(time).toISOString(),
        kind: 'clip',
        recipe: { ...RECIPE, ...recipe },
        description: { ...DESCRIPTION, ...description },
        digest: { frames: '00', sound: null },
        dimensions: { width: 64, height: 48 },
        posts: [],
        ...fields,
      };
      mkdirSync(join(paths.archive, id), { recursive: true });
      const contents = { 'run.json': JSON.stringify(record), 'clip.mp4': video, 'poster.png': poster };
      for (const [name, content] of Object.entries(contents))
        if (content !== null) writeFileSync(join(paths.archive, id, name), content);
      return id;
    },
    /** Replaces fields of a run's record. */
    edit(id, fields) {
      const path = join(paths.archive, id, 'run.json');
      writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), ...fields }));
    },
    /** The links and sources that lead to no file of the site. */
    brokenLinks: () =>
      files()
        .filter((path) => path.endsWith('.html'))
        .flatMap((path) =>
          [...read(path).matchAll(/\s(?:href|src|poster)="(?!https?:|#)([^"]*)"/g)]
            .filter(([, link]) => !existsSync(join(out, dirname(path), link)))
            .map(([, link]) => `${path}: ${link}`),
        ),
  };
}

export const pageOf = (id) => `runs/${id.slice(0, 6)}/${id}.html`;

export function posted(destination, url) {
  const parts = [{ text: 'Marquee', sent: { ref: '1', url } }];
  return { destination, status: 'posted', thread: { parts, altText: '', sensitive: false, warning: null } };
}

/** The ids of the thumbnails on a page. */
export const idsOn = (page) =>
  [...page.matchAll(/\/([\d-]+)\.html">\s*<span class="monitor/g)].map(([, id]) => id);

export const textOf = (markup) =>
  markup
    .replace(/<[^>]*>/g, '')
    .replace(/\s+/g, ' ')
    .trim();

export const many = (box, count, run = () => ({})) =>
  Array.from({ length: count }, (_, i) => box.add(run(i)));

/** The options of `add` for a clip of one module of a package. */
export const saver = (unit, name, module, recipe = {}) => ({
  recipe: { unit, module, ...recipe },
  description: { fields: { module, package: name, author: 'Acme', settings: '' } },
});
