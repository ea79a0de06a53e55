import { choice, range, toggle } from 'dotscr';
import { letter, randomFlags, word } from './controls.js';
import type { IntermissionModule } from './engine.js';

/** The modules of Intermission 4.0 in which things crawl, swim or fly. */
export const CREATURES: IntermissionModule[] = [
  {
    name: 'Ant Mine',
    file: 'ANTMINE.IMX',
    delay: 5000,
    settings: [
      range('Num Ants', 1, 20, { label: 'Ants' }),
      range('Num Tunnels', 1, 5, { label: 'Tunnels' }),
      toggle('Show Border'),
    ],
    keys: { 'Blank After': 600 },
  },
  {
    name: 'Battling Mixers',
    file: 'IM_MIXER.IMX',
    delay: 4500,
    settings: [range('Num Mixers', 2, 10, { step: 2, label: 'Mixers' })],
    keys: { 'Mixer Sound': 1, 'Enable Sound': 1 },
    sound: true,
  },
  {
    name: 'Bigfoot',
    file: 'BIGFOOT.IMX',
    settings: [
      toggle('Colored Feet'),
      range('Speed', 0, 1000, { step: 100, label: 'Step Delay' }),
      toggle('Closed Captioned'),
    ],
    keys: { Sound: 1 },
    sound: true,
  },
  {
    name: 'Dragon Kites',
    file: 'DRAGON.IMX',
    settings: [range('Kites', 1, 16), range('Turbulence', 0, 25), word('Kite strings'), word('Smooth kites')],
    keys: { 'Beach Sounds': 'yes' },
    sound: true,
  },
  {
    name: 'Eyes',
    file: 'EYES.IMX',
    settings: [range('Num eyes', 2, 25, { label: 'Eyes' }), range('Speed', 1, 10), letter('Bloodshot')],
    keys: { Sound: 'y' },
    sound: true,
  },
  {
    name: 'Firefly',
    file: 'FIREFLY.IMX',
    settings: [range("Number 'O Bugs", 5, 50, { label: 'Bugs' })],
    keys: { 'Enable Sounds': 1 },
    sound: true,
  },
  {
    name: 'Fireworks',
    file: 'FIRE.IMX',
    // The program misspells two of its keys.
    settings: [
      range('Missles', 10, 300, { step: 10, label: 'Missiles' }),
      letter('Bouncing missles', { label: 'Bouncing' }),
      letter('Launch sparks'),
      range('Clear after', 1, 10),
      range('Trail color', 1, 10, { label: 'Trail Brightness' }),
    ],
    keys: ({ random }) => ({ Trails: randomFlags(5, random), Sound: 'y' }),
    sound: true,
  },
  {
    name: 'Marine',
    file: 'MARINE2.IMX',
    cycles: 15_000,
    delay: 7500,
    settings: [
      range('Population', 1, 25, { label: 'Fish' }),
      letter('Sea Floor'),
      ...['Anemones', 'Coral', 'Shells'].map((key) => range(key, 0, 10, { when: { 'Sea Floor': 'On' } })),
      toggle('Bubbles'),
      letter('Scrolldown'),
    ],
    keys: ({ random }) => ({ Types: randomFlags(17, random), Sound: 'y' }),
    sound: true,
  },
  {
    name: 'Snow Flakes',
    file: 'SNOW.IMX',
    settings: [
      range('Num Flakes', 1, 50, { label: 'Flakes', random: [5, 50] }),
      range('Max Velocity', 1, 50, { label: 'Speed' }),
    ],
  },
  {
    name: 'Swarm',
    file: 'SWARM.IMX',
    settings: [
      range('Wasps', 1, 5),
      range('MaxWaspSpeed', 1, 24, { label: 'Wasp Speed' }),
      range('MaxWaspAccel', 1, 24, { label: 'Wasp Accel' }),
      range('Bees', 1, 128),
      range('MaxBeeSpeed', 1, 24, { label: 'Bee Speed' }),
      range('MaxBeeAccel', 1, 24, { label: 'Bee Accel' }),
      range('WaspWidth', 1, 4, { label: 'Line Width' }),
      word('Chase Closest', { when: { Wasps: [2, 3, 4, 5] } }),
      word('Rainbow Colors'),
    ],
    keys: { 'Enable Sound': 'yes' },
    sound: true,
  },
  {
    name: 'Wriggly',
    file: 'WORMS.IMX',
    settings: [
      range('Number of worms', 1, 20, { label: 'Worms' }),
      range('Number of segments', 1, 20, { label: 'Segments' }),
      range('Wiggle frequency', 0, 100, { suffix: '%' }),
      range('Wiggle Amount', 0, 8),
      choice('Size of worm', { Small: 1, Large: 3 }, { label: 'Size' }),
    ],
    keys: { Sound: 1 },
    sound: true,
  },
];
