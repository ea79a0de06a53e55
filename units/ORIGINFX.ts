import { writeFileSync } from 'node:fs';
import { defineUnit, type ModuleDefinition, range, type Setting, toggle } from 'dotscr';
import { ORIGIN_FX, startOriginFx } from './origin/engine.js';
import { findEntry, TABLE, withControls } from './origin/table.js';

interface Effect extends ModuleDefinition {
  /** In the order of the engine's panel. */
  controls: (Setting | null)[];
  sound: boolean;
}

const silent = (name: string, ...controls: Effect['controls']): Effect => ({
  name,
  controls,
  settings: controls.filter((control) => control !== null),
  sound: false,
});
const audible = (name: string, ...controls: Effect['controls']): Effect => ({
  ...silent(name, ...controls),
  sound: true,
});
const upTo = (key: string, max: number): Setting => range(key, 0, max);

const CLEAR = toggle('Clear Screen');
const CLEAR_FIRST = toggle('Clear Screen First');
const SUBTITLES = toggle('Show Subtitles');
const HERD = [upTo('Species', 9), upTo('Size', 3), upTo('Food Supply', 2), CLEAR];

const EFFECTS = [
  { ...silent('A Daily Quote'), normal: { still: true } },
  silent('Air Show', CLEAR),
  audible('Armageddon', upTo('Explosivity', 2), upTo('Craters', 3), CLEAR),
  silent('Asteroid Field', toggle('From Center'), range('Maximum Items', 1, 15), toggle('Space Junk')),
  silent(
    'Avalanche',
    range('Slide Speed', 1, 15),
    range('Color Speed', 50, 500, { step: 50 }),
    toggle('Add Color'),
  ),
  silent('Blaze', upTo('Alarms', 4), upTo('Wind Speed', 2), upTo('Fuel', 2), toggle('Show Embers')),
  audible('Bouquet', upTo('Roses', 6), toggle('Pollination'), upTo('Fertilizer', 2), CLEAR),
  silent('Building Blox', toggle('Random Color'), CLEAR),
  audible('Claw And Scratch'),
  audible('Ghost Trax', toggle('Colored Feet'), CLEAR),
  silent('Guardian'),
  audible(
    'Hypnosis',
    upTo('Colors', 7),
    toggle('Bright Palette'),
    upTo('Type', 3),
    range('Band Width', 1, 20),
  ),
  audible(
    'Magic Spheres',
    upTo('Clear Screen', 4),
    range('Number of Paths', 2, 18),
    upTo('Color', 5),
    upTo('Size', 3),
  ),
  audible('Main Street', toggle('Add Planes'), toggle('Add Cars')),
  silent(
    'Mighty Forest',
    upTo('Terrain', 3),
    upTo('Climate', 4),
    upTo('Rainfall', 2),
    upTo('Growth Pattern', 1),
  ),
  silent(
    'Pixel Stix',
    upTo('Stick Size', 2),
    range('Stick Speed', 10, 200, { step: 10 }),
    upTo('Color Group', 3),
    CLEAR_FIRST,
  ),
  silent('Prism', range('Line Speed', 1, 50), upTo('Clean Screen', 10), upTo('Color Speed', 25), CLEAR),
  silent('Psychedelia', upTo('Shapes', 9), upTo('Colors', 7)),
  audible('Pyroworx', upTo('Clear Screen', 4), null, null, CLEAR_FIRST),
  silent('Screen Writer', upTo('Font', 3), upTo('Color', 5)),
  audible('Serpent Isle', SUBTITLES, toggle('Show Finale')),
  audible('Silhouette', ...HERD),
  audible('Stratosphere', upTo('Item Type', 9), range('Maximum Items', 1, 10)),
  audible('Strike Commander', upTo('Soundtrack', 4)),
  silent('T.C.S. Paradigm', upTo('Ship Size', 7), upTo('Warp Speed', 9), toggle('Repaint With Ship')),
  audible('Ultimate Menagerie', ...HERD),
  audible('Window Washer', range('Speed', 1, 6)),
  audible('Wing Commander II', SUBTITLES, toggle('Show Logo')),
];

export default defineUnit<Effect>({
  ...ORIGIN_FX,
  name: 'ORIGINFX',
  weight: EFFECTS.length,
  requires: [...ORIGIN_FX.requires, TABLE],
  modules: EFFECTS.map((effect) => ({ ...effect, listed: { file: TABLE, as: effect.name } })),
  create({ module, values, drive }) {
    const table = drive.read(TABLE);
    const entry = findEntry(table, module.name);
    const controls = [0, 1, 2, 3].map((place) => Number(values[module.controls[place]?.key ?? ''] ?? 0));
    return {
      ...startOriginFx({ DisplayMode: 0, CurrentFile: entry.file, CurrentTitle: entry.title }),
      sound: module.sound,
      filesCustom: {
        [TABLE]: (_, destination) => writeFileSync(destination, withControls(table, entry, controls)),
      },
    };
  },
});
