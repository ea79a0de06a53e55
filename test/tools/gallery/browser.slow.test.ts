/* global document, OffscreenCanvas */
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { tinyClip } from '../../support/archived.js';
import { gallerySandbox, many, pageOf, posted, saver } from './site.js';

const MARKUP = `</p></title>"'><script>document.title = 'ran'</script><img src=a onerror="document.title = 'ran'"> &amp; <b>é</b>`;
const POSTER = PNG.sync.write(new PNG({ width: 64, height: 48 }));
const PATIENCE = 120_000;

let browser;
beforeAll(async () => {
  const executablePath = process.env.PATH.split(':')
    .map((dir) => join(dir, 'chromium'))
    .find(existsSync);
  if (!executablePath) throw new Error('There is no chromium on PATH. "npm test" installs it.');
  browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
});
afterAll(() => browser?.close());

/** A page that fails its test if it logs an error, or asks for anything that is not under `root`. */
async function visit(root, path, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1100, height: 700 }, ...options });
  context.setDefaultTimeout(PATIENCE);
  const page = await context.newPage();
  const trouble = [];
  const isOutside = (url) => !url.startsWith(root) && !url.startsWith('data:');
  await context.route(
    (url) => isOutside(url.href),
    (route) => route.abort(),
  );
  page.on('request', (request) => isOutside(request.url()) && trouble.push(request.url()));
  page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()));
  page.on('pageerror', (error) => trouble.push(error.message));
  onTestFinished(async () => {
    await context.close();
    expect(trouble).toEqual([]);
  });
  await page.goto(root + path);
  return page;
}

const onDisk = (box) => `${pathToFileURL(box.out)}/`;
const focused = (page) =>
  page.evaluate(() => document.activeElement.getAttribute('href') ?? document.activeElement.tagName);

async function tabTo(page, locator) {
  for (let stops = 0; stops < 40; stops++) {
    await page.keyboard.press('Tab');
    if (await locator.evaluate((element) => element === document.activeElement)) return;
  }
  throw new Error(`Tab does not reach ${locator}`);
}

/** Runs in the browser: the share of the video's present picture that is bright. */
function shareLit(video) {
  const pen = new OffscreenCanvas(640, 480).getContext('2d');
  pen.drawImage(video, 0, 0, 640, 480);
  const { data } = pen.getImageData(0, 0, 640, 480);
  return data.filter((value, index) => index % 4 === 1 && value > 64).length / (640 * 480);
}

async function pressToOpen(page, key, path) {
  await page.keyboard.press(key);
  await page.waitForURL((url) => url.pathname.endsWith(`/${path}`));
}

test('from a file URL and by keyboard alone: filter, turn pages, open a clip and play it', async () => {
  const box = gallerySandbox();
  const stars = { recipe: { unit: 'SSSTARS' }, description: { caption: 'Name: Starfield (re-creation)' } };
  const ids = Array.from({ length: 50 }, (_, i) =>
    box.add({ poster: POSTER, video: tinyClip(), ...(i % 10 ? {} : stars) }),
  );
  await box.build();
  const page = await visit(onDisk(box), 'index.html');
  const monitors = page.locator('.monitor');
  expect(await monitors.count()).toBe(26);
  await pressToOpen(page, 'ArrowRight', 'all/1.html');
  expect(await monitors.count()).toBe(24);

  await tabTo(page, page.getByRole('link', { name: 'Starfield', exact: true }));
  await pressToOpen(page, 'Enter', 'units/ssstars/index.html');
  expect(await monitors.count()).toBe(5);
  for (const key of ['Tab', 'Enter', 'Tab', 'ArrowDown', 'ArrowRight']) await page.keyboard.press(key);
  // Three monitors to a row, newest first.
  expect(await focused(page)).toBe(`../../${pageOf(ids[0])}`);
  await pressToOpen(page, 'Enter', pageOf(ids[0]));
  await pressToOpen(page, 'ArrowLeft', pageOf(ids[1]));

  const video = page.locator('video');
  await page.waitForFunction(() => document.querySelector('video').readyState > 0);
  expect(await video.evaluate(({ paused }) => paused)).toBe(true);
  await tabTo(page, video);
  await page.keyboard.press('Space');
  await page.waitForFunction(
    () => document.querySelector('video').getVideoPlaybackQuality().totalVideoFrames > 12,
  );
  expect(
    await video.evaluate(({ paused, videoWidth, played }) => [paused, videoWidth, played.length > 0]),
  ).toEqual([false, 64, true]);

  await tabTo(page, page.getByRole('button', { name: 'Colors' }));
  await page.keyboard.press('Enter');
  await pressToOpen(page, 'Escape', 'index.html');
  expect(await page.locator('html').getAttribute('data-colors')).toBe('bubblegum');
  await page.getByRole('button', { name: 'Screen Saver' }).press('Enter');
  await page.locator('dialog canvas').waitFor();
  await page.keyboard.press('a');
  await page.locator('dialog').waitFor({ state: 'detached' });
});

test('on a phone, markup stays text and nothing is wider than the screen', async () => {
  const box = gallerySandbox();
  const long = `${MARKUP}${'W'.repeat(120)}`;
  const caption = `Name: ${long}\n  second line`;
  const id = box.add({
    recipe: { unit: MARKUP, module: long, settings: { [MARKUP]: long } },
    description: { caption, followup: MARKUP, altText: MARKUP, warning: long, sensitive: true },
    posts: [posted(MARKUP, 'https://social.test/1')],
    poster: POSTER,
    video: tinyClip(),
  });
  await box.build({ title: MARKUP });
  const page = await visit(onDisk(box), 'index.html', {
    viewport: { width: 320, height: 640 },
    hasTouch: true,
  });
  const expectTidy = async () => {
    expect(await page.title()).toContain(MARKUP);
    expect(await page.locator('body :is(script, b, [onerror])').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  };
  await expectTidy();
  expect([await page.locator('.label').textContent(), await page.locator('img').count()]).toEqual([long, 0]);

  await page.locator('.monitor').tap();
  await page.waitForURL(onDisk(box) + pageOf(id));
  expect(await page.locator('.text').allInnerTexts()).toEqual([caption, MARKUP]);
  expect(await page.locator('video').getAttribute('aria-label')).toBe(MARKUP);
  expect(await page.locator('dt, dd').allTextContents()).toEqual(expect.arrayContaining([MARKUP, long]));
  expect(await page.locator('video').isVisible()).toBe(false);
  await expectTidy();
  await page.getByText('Show', { exact: true }).tap();
  expect((await page.locator('video').boundingBox()).width).toBeGreaterThan(280);
  await expectTidy();
});

/** Runs in the browser: the texts that are cut off, by their own box or by one around it. */
function cutTexts(elements) {
  const isCut = (box) => box && (box.scrollWidth > box.clientWidth + 1 || isCut(box.parentElement));
  return elements.filter(isCut).map(({ textContent }) => textContent);
}

test('on a phone, upright or on its side, every package and title can be read and the whole video is seen', async () => {
  const box = gallerySandbox();
  const title = 'The Windows 3.1 Screensaver Picture Show';
  const name = (i) => `The Complete Collection of Screen Savers, Volume ${i}`;
  const ids = many(box, 7, (i) => {
    const { recipe, description } = saver(
      `VOLUME${i}`,
      name(i),
      'Nocturnal Animals of the Northern Hemisphere',
    );
    return {
      recipe,
      description: { ...description, warning: i ? null : 'It flashes.' },
      poster: POSTER,
      video: tinyClip(),
    };
  });
  await box.build({ title });
  const page = await visit(onDisk(box), 'index.html');
  for (const [width, height] of [
    [320, 568],
    [390, 844],
    [844, 390],
  ]) {
    await page.setViewportSize({ width, height });
    const expectOnScreen = async (locator) => {
      const { x, y, ...size } = await locator.boundingBox();
      expect(Math.min(x, y, width - x - size.width, height - y - size.height)).toBeGreaterThan(-1);
    };
    for (const path of ['savers/index.html', pageOf(ids[1]), 'units/volume3/index.html']) {
      await page.goto(onDisk(box) + path);
      expect(await page.locator('h1, h2, .list-box a').evaluateAll(cutTexts)).toEqual([]);
    }
    await page.getByRole('link', { name: 'Packages' }).click();
    await expectOnScreen(page.getByRole('link', { name: name(6) }));

    await page.goto(onDisk(box) + pageOf(ids[0]));
    await expectOnScreen(page.getByText('Show', { exact: true }));
    await page.getByText('Show', { exact: true }).click();
    await expectOnScreen(page.locator('video'));
    expect((await page.locator('video').boundingBox()).height).toBeGreaterThan(200);
  }
});

test('a real run, served from a sub-folder with scripts off, plays, and its command replays it', async () => {
  const box = gallerySandbox();
  const { id, caption } = await box.json([
    'run',
    '--unit',
    'SSSTARS',
    '--set',
    'Density=200',
    '--duration',
    '0.5',
  ]);
  await box.json(['gallery', '--out', box.out]);
  const types = { '.html': 'text/html', '.css': 'text/css', '.svg': 'image/svg+xml' };
  const server = createServer(({ url }, response) => {
    const path = join(box.out, url.replace('/~owner/', ''));
    if (!existsSync(path)) return response.writeHead(404).end();
    response
      .writeHead(200, { 'content-type': types[extname(path)] ?? 'application/octet-stream' })
      .end(readFileSync(path));
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => void server.close());
  const page = await visit(`http://127.0.0.1:${server.address().port}/~owner/`, 'index.html', {
    javaScriptEnabled: false,
  });

  const poll = (locator, read) =>
    expect.poll(() => page.locator(locator).evaluate(read), { timeout: PATIENCE });
  await poll('img', (image) => image.naturalWidth).toBeGreaterThanOrEqual(640);
  await poll('html', () => [...document.fonts].map(({ status }) => status)).toEqual(['loaded']);
  await page.locator('.monitor').click();
  await poll('video', (video) => video.videoWidth).toBe(1280);
  await page.locator('video').press('Space');
  await poll('video', (video) => video.getVideoPlaybackQuality().totalVideoFrames).toBeGreaterThan(30);
  await page.locator('video').press('Space');
  await poll('video', shareLit).toSatisfy((share) => share > 0.0002 && share < 0.02);
  expect([await page.locator('.text').innerText(), await page.getByRole('button').count()]).toEqual([
    caption,
    0,
  ]);
  const [, ...command] = (await page.locator('.console code').textContent()).split(' ');
  expect(await box.json(command)).toMatchObject({ id, match: true });
});
