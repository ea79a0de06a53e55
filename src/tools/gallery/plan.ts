import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packagePath } from '../../system/package-root.js';
import type { ShownClip } from './clips.js';
import { type Listing, listingsOf } from './listing.js';
import { clipPage } from './pages/clip.js';
import { contentsPage } from './pages/contents.js';
import type { Site } from './pages/frame.js';
import { listingPage } from './pages/listing.js';
import { assetPath, runPath } from './paths.js';
import type { SiteFile } from './site-file.js';
import { stampOf } from './stamp.js';

/** Every file of the site, in an order in which a page comes after the files that it shows. */
export function planSite(clips: ShownClip[], title: string): SiteFile[] {
  const site = { title, listings: listingsOf(clips) };
  const design = stampOf(`${codeStamp()} ${title}`);
  const menu = stampOf(JSON.stringify([design, site.listings.map(({ name, front }) => [name, front])]));
  return [
    ...assets(),
    ...clips.flatMap((clip, index) => clipFiles(clip, clips[index - 1], clips[index + 1], site, design)),
    ...site.listings.toReversed().flatMap((listing) => listingFiles(listing, site, menu)),
  ];
}

function assets(): SiteFile[] {
  return readdirSync(packagePath('gallery'))
    .filter((name) => /^[\w-]+\.\w+$/.test(name))
    .map((name) => {
      const bytes = readFileSync(packagePath('gallery', name));
      return { path: assetPath(name), stamp: stampOf(bytes), content: () => bytes };
    });
}

function clipFiles(
  clip: ShownClip,
  older: ShownClip | undefined,
  newer: ShownClip | undefined,
  site: Site,
  design: string,
): SiteFile[] {
  const media = (ending: 'png' | 'mp4', file: ShownClip['video']): SiteFile[] =>
    file ? [{ path: runPath(clip.id, ending), stamp: String(file.bytes), content: () => file }] : [];
  const page = {
    path: runPath(clip.id, 'html'),
    stamp: stampOf([design, clip.stamp, older?.id, newer?.id].join()),
    content: () => clipPage(clip, { older: older?.id, newer: newer?.id }, site),
  };
  return [...media('png', clip.poster), ...media('mp4', clip.video), page];
}

function listingFiles(listing: Listing, site: Site, menu: string): SiteFile[] {
  const pages = listing.pages.map((page, index) => {
    const clips = page.clips.map(({ id, stamp }) => id + stamp);
    return {
      path: page.path,
      stamp: stampOf([menu, page.number, listing.pages[index + 1]?.path, ...clips].join()),
      content: () => listingPage(page, listing, site),
    };
  });
  if (pages.length === 1) return pages;
  const stamp = stampOf(pages.map((page) => page.stamp).join());
  return [{ path: listing.contents, stamp, content: () => contentsPage(listing, site) }, ...pages];
}

/** Any change to the code in this folder may change the pages. */
function codeStamp(): string {
  const folder = fileURLToPath(new URL('.', import.meta.url));
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /\.[jt]s$/.test(name),
  );
  return stampOf(Buffer.concat(names.sort().map((name) => readFileSync(join(folder, name)))));
}
