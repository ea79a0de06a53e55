import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packagePath } from '../../system/package-root.js';
import type { GalleryClip } from './clips.js';
import { type SiteFile, shortHash } from './files.js';
import { type ClipList, clipListsOf } from './lists.js';
import { clipPage } from './pages/clip.js';
import type { Site } from './pages/layout.js';
import { contentsPage, listPage } from './pages/list.js';
import { assetPath, runPath } from './paths.js';

/** Every file of the site, in writing order: a page comes after the files that it shows. */
export function planSite(clips: GalleryClip[], title: string): SiteFile[] {
  const site = { title, lists: clipListsOf(clips) };
  const designKey = shortHash(`${codeHash()} ${title}`);
  const menuKey = shortHash(JSON.stringify([designKey, site.lists.map(({ name, front }) => [name, front])]));
  return [
    ...assets(),
    ...clips.flatMap((clip, index) => clipFiles(clip, clips[index - 1], clips[index + 1], site, designKey)),
    ...site.lists.toReversed().flatMap((list) => listFiles(list, site, menuKey)),
  ];
}

function assets(): SiteFile[] {
  return readdirSync(packagePath('gallery'))
    .filter((name) => /^[\w-]+\.\w+$/.test(name))
    .map((name) => {
      const bytes = readFileSync(packagePath('gallery', name));
      return { path: assetPath(name), cacheKey: shortHash(bytes), content: () => bytes };
    });
}

function clipFiles(
  clip: GalleryClip,
  older: GalleryClip | undefined,
  newer: GalleryClip | undefined,
  site: Site,
  designKey: string,
): SiteFile[] {
  const media = (extension: 'png' | 'mp4', file: GalleryClip['video']): SiteFile[] =>
    file ? [{ path: runPath(clip.id, extension), cacheKey: String(file.bytes), content: () => file }] : [];
  const page = {
    path: runPath(clip.id, 'html'),
    cacheKey: shortHash([designKey, clip.cacheKey, older?.id, newer?.id].join()),
    content: () => clipPage(clip, { older: older?.id, newer: newer?.id }, site),
  };
  return [...media('png', clip.poster), ...media('mp4', clip.video), page];
}

function listFiles(list: ClipList, site: Site, menuKey: string): SiteFile[] {
  const pages = list.pages.map((page, index) => {
    const clips = page.clips.map(({ id, cacheKey }) => id + cacheKey);
    return {
      path: page.path,
      cacheKey: shortHash([menuKey, page.number, list.pages[index + 1]?.path, ...clips].join()),
      content: () => listPage(page, list, site),
    };
  });
  if (pages.length === 1) return pages;
  const cacheKey = shortHash(pages.map((page) => page.cacheKey).join());
  return [{ path: list.contents, cacheKey, content: () => contentsPage(list, site) }, ...pages];
}

/** Part of every page's cache key, so that an upgrade that changes this folder's code rewrites the pages. */
function codeHash(): string {
  const folder = fileURLToPath(new URL('.', import.meta.url));
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /\.[jt]s$/.test(name),
  );
  return shortHash(Buffer.concat(names.sort().map((name) => readFileSync(join(folder, name)))));
}
