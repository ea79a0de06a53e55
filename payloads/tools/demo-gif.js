// Rewrites docs/demo.gif from the demo image. With a folder as its argument, it keeps the captures there.
// Build dotscr first. The README opens on the picture, so keep it under 700 kB.
import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

/** A GIF counts in hundredths of a second: this is six of them a frame. */
const FPS = '50/3';
const SCENES = [
  { unit: 'MARIMBA', seconds: 2.1, set: 'Balls=8,Tempo=10,Wallpaper=MIDNIGHT.BMP,Scheme=Windows Default' },
  { unit: 'SSFLYWIN', seconds: 1.5, set: 'Density=40,WarpSpeed=6' },
  {
    unit: 'SSMYST',
    seconds: 1.5,
    set: 'Clear Screen=On,Active2=On,Lines1=6,Lines2=5,WalkRandom1=Random,WalkRandom2=Random',
  },
  { unit: 'SSSTARS', seconds: 1.1, set: 'Density=200,WarpSpeed=8' },
  {
    unit: 'SSMARQUE',
    seconds: 1.4,
    set: 'Text=dotscr,Font=Demo Round,Size=72,Speed=15,Position=Centered,BackgroundColor=Teal,TextColor=Yellow,Bold=On,Italic=Off,Underline=Off,Strikeout=Off',
  },
];

const inCheckout = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const home = mkdtempSync(join(tmpdir(), 'dotscr-gif-'));
try {
  const captures = [];
  for (const scene of SCENES) captures.push(await record(scene, process.argv[2] ?? home));
  await joinScenes(captures, inCheckout('docs/demo.gif'));
} finally {
  rmSync(home, { recursive: true, force: true });
}

/** In a home of its own, where there are no payloads but the demo image. */
async function record({ unit, seconds, set }, folder) {
  const capture = join(folder, `${unit}.mkv`);
  if (existsSync(capture)) return capture;
  const settings = set.split(',').flatMap((pair) => ['--set', pair]);
  const flags = ['--unit', unit, '--seed', '7', '--duration', `${seconds}`, '--keep-capture', capture];
  const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
  await execa(process.execPath, [inCheckout('bin/dotscr.js'), 'run', '--no-post', ...flags, ...settings], {
    env: { PATH: process.env.PATH, HOME: home, XDG_CACHE_HOME: cache },
    extendEnv: false,
  });
  return capture;
}

async function joinScenes(captures, gif) {
  const graph = [
    ...SCENES.map(({ seconds }, i) => `[${i}:v]fps=${FPS},trim=duration=${seconds},format=bgra[v${i}]`),
    `${captures.map((_, i) => `[v${i}]`).join('')}concat=n=${captures.length},split[a][b]`,
    '[a]palettegen[palette]',
    '[b][palette]paletteuse=dither=none',
  ];
  const inputs = captures.flatMap((capture) => ['-i', capture]);
  await execa('ffmpeg', ['-v', 'error', '-y', ...inputs, '-filter_complex', graph.join(';'), gif]);
  console.log(`${gif}: ${Math.round(statSync(gif).size / 1000)} kB`);
}
