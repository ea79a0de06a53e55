import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadConfig } from '../../dist/src/config/load.js';
import { Layout, RUN_FILES, idAt } from '../../dist/src/steps/archive/layout.js';
import { buildGallery } from '../../dist/src/tools/gallery/gallery.js';

const RUNS = 50_000;
const CLIPS_KEPT = 500;
const UNITS = 38;
const HOUR_MS = 3_600_000;

const sample = new URL('../steps/archive/released/20261220-070000-123/run.json', import.meta.url);
const context = {
  log: console,
  signal: new AbortController().signal,
  now: () => new Date(),
  progress: () => ({ update() {}, stop() {} }),
};

/** The gallery of years of hourly runs: its first build, and the update after one more run. */
export default async function galleryRows() {
  const home = mkdtempSync(join(tmpdir(), 'bench-dotscr-'));
  try {
    const config = loadConfig({}, { HOME: home });
    const build = async (name) => {
      const start = process.cpuUsage();
      const { written } = await buildGallery({ out: join(home, 'site') }, config, context);
      const { user, system } = process.cpuUsage(start);
      return { name, value: `${((user + system) / 1e6).toFixed(1)} CPU s, ${written} files written` };
    };
    const add = runMaker(new Layout(config.paths.archive));
    for (let number = 0; number < RUNS; number++) add(number);
    const first = await build(`gallery of ${RUNS.toLocaleString('en')} runs, first build`);
    add(RUNS);
    return [first, await build('gallery, update after one more run')];
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

function runMaker(layout) {
  const record = JSON.parse(readFileSync(sample, 'utf8'));
  return (number) => {
    const id = idAt(Date.UTC(2027, 0) + number * HOUR_MS);
    const recipe = { ...record.recipe, unit: `UNIT${number % UNITS}` };
    const write = (name, content) => writeFileSync(join(layout.run(id), name), content);
    mkdirSync(layout.run(id), { recursive: true });
    write(RUN_FILES.record, JSON.stringify({ ...record, id, recipe }, null, 2));
    write(RUN_FILES.poster, 'poster');
    if (number >= RUNS - CLIPS_KEPT) write(RUN_FILES.video, 'video');
  };
}
