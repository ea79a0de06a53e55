import { checkbox, gauge, menu, NONE, percent, slider, SOUND_ON } from './controls.js';
import type { AfterDarkModule } from './module.js';

/** Modules of version 2 that version 1 has too, with small differences that are in its unit. */

export const AQUATIC_REALM: AfterDarkModule = {
  name: 'Aquatic Realm',
  file: 'AQUA.AD',
  loading: 2900,
  sound: true,
  controls: [
    gauge('Creatures', 1, 20),
    gauge('Seaweed', 0, 4, { when: { ShowSeaFloor: 'On' } }),
    checkbox('Show Sea Floor'),
  ],
};

export const CAN_OF_WORMS: AfterDarkModule = {
  name: 'Can of Worms',
  file: 'WORMS.AD',
  sound: true,
  controls: [
    slider('Wiggle', { Straight: 0, Weavy: 25, Crawly: 50, Wiggly: 75 }),
    gauge('Segments', 2, 20),
    gauge('Worms', 1, 20),
  ],
};

export const GEOBOUNCE: AfterDarkModule = {
  name: 'GeoBounce',
  file: '3DBOUNCE.AD',
  sound: true,
  controls: [
    menu('Shape', ['Tetrahedron', 'Cube', 'Octahedron', 'Dodecahedron', 'Icosahedron']),
    percent('Size', 10),
    percent('Speed', 0, { random: [10, 100] }),
    menu('Faces', ['Shading', 'Colors', 'Both']),
  ],
};

export const GRAVITY: AfterDarkModule = {
  name: 'Gravity',
  file: 'GRAV.AD',
  sound: true,
  controls: [gauge('Number Balls', 1, 7), gauge('Size', 10, 30), checkbox('Clear Screen')],
};

export const NOCTURNES: AfterDarkModule = {
  name: 'Nocturnes',
  file: 'NOCTURNE.AD',
  sound: true,
  controls: [
    NONE,
    NONE,
    checkbox('Color'),
    slider('Density', { Sparse: 0, 'A few': 25, 'A bunch': 50, Lots: 75 }),
  ],
};

export const PUNCH_OUT: AfterDarkModule = {
  name: 'Punch Out',
  file: 'PUNCH.AD',
  sound: true,
  controls: [
    menu('Shape', ['Circle', 'Oval', 'Square', 'Rectangle', 'Random']),
    gauge('Size', 10, 120),
    gauge('Speed', 1, 9),
  ],
};

export const PUZZLE: AfterDarkModule = {
  name: 'Puzzle',
  file: 'PUZZLE.AD',
  sound: true,
  controls: [
    menu('Size', ['Small', 'Medium', 'Large']),
    menu('Speed', ['Slow', 'Medium', 'Fast']),
    NONE,
    checkbox('Invert Screen'),
  ],
};

export const RAINSTORM: AfterDarkModule = {
  name: 'Rainstorm',
  file: 'RAINSTOR.AD',
  controls: [
    slider('Strength', { Drizzle: 0, Wet: 20, Rain: 30, Downpour: 40, Stormy: 60 }),
    percent('Lightning'),
    gauge('Drops', 5, 100),
    slider('Wind', {
      Puff: 0,
      Draft: 10,
      Breeze: 20,
      Zephyr: 30,
      Gust: 40,
      Wind: 50,
      Blow: 60,
      Hurricane: 70,
    }),
  ],
};

export const STARRY_NIGHT: AfterDarkModule = {
  name: 'Starry Night',
  file: 'AD.EXE',
  sound: true,
  controls: [
    gauge('Buildings', 0, 100),
    gauge('Building Height', 5, 90, { suffix: '%' }),
    NONE,
    slider('Lightning', { Never: 0, Rarely: 20, Sometimes: 40, Often: 60, 'Stormy!': 80 }),
  ],
};

/** In version 1 a module has a check box for its sound, in this slot of its panel. */
export function withSoundBox(module: AfterDarkModule, slot: number): AfterDarkModule {
  const controls = [0, 1, 2, 3].map((each) => (each === slot ? SOUND_ON : (module.controls?.[each] ?? NONE)));
  return { ...module, controls };
}
