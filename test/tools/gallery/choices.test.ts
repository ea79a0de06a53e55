import { expect, test } from 'vitest';
import { logged } from '../../support/sandbox.js';
import { gallerySandbox, idsOn, many, posted } from './site.js';

const FLAGS = ['--title', 'Night Owls', '--limit', '2', '--posted-only'];
const KEYS = '[gallery]\ntitle = Night Owls\nlimit = 2\nposted_only = yes';

/** Of its six clips, those with an even number were posted. */
function sixClips() {
  const box = gallerySandbox();
  const ids = many(box, 6, (i) => ({ posts: i % 2 ? [] : [posted('x', null)] }));
  async function update(...flags) {
    const result = await box.dotscr(['gallery', '--out', box.out, ...flags]);
    expect(result.exitCode).toBe(0);
    const page = box.read('index.html');
    const clips = idsOn(page).map((id) => ids.indexOf(id));
    return { title: /<h1>(.*)<\/h1>/.exec(page)[1], clips, warnings: logged(result) };
  }
  return { box, update };
}

test('[gallery] stands in for the flags, and a flag beats it', async () => {
  const { box, update } = sixClips();
  const chosen = { title: 'Night Owls', clips: [4, 2], warnings: [] };
  expect(await update(...FLAGS)).toEqual(chosen);
  box.configure(KEYS);
  expect(await update()).toEqual(chosen);
  expect(await update('--title', 'Larks', '--limit', '3', '--no-posted-only')).toEqual({
    title: 'Larks',
    clips: [5, 4, 3],
    warnings: [],
  });
});

test('an update without the flags of the last one warns, and names the keys that would keep them', async () => {
  const { update } = sixClips();
  await update(...FLAGS);
  expect((await update()).warnings).toEqual([
    expect.stringMatching(/had --posted-only.*"posted_only = yes" in \[gallery\]/),
    expect.stringMatching(/had --limit.*"limit = 2" in \[gallery\]/),
    expect.stringMatching(/had --title.*"title = Night Owls" in \[gallery\]/),
  ]);
  expect((await update()).warnings).toEqual([]);
});

test('a flag is remembered even if it changed no page', async () => {
  const { update } = sixClips();
  await update();
  await update('--limit', '100');
  expect((await update()).warnings).toEqual([expect.stringContaining('had --limit')]);
});

test('changing a flag or a key on purpose gives no warning', async () => {
  const { box, update } = sixClips();
  await update(...FLAGS);
  expect((await update('--title', 'Larks', '--limit', '0', '--no-posted-only')).warnings).toEqual([]);
  box.configure('[gallery]\ntitle = Larks');
  expect((await update()).warnings).toEqual([]);
  box.configure('');
  expect(await update()).toMatchObject({ title: 'dotscr', warnings: [] });
});
