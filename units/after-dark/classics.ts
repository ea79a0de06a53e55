import { setKey } from 'dotscr';
import { checkbox, CLEAR_FIRST, gauge, menu, NONE, percent, slider, SPEEDS, timer } from './controls.js';
import type { AfterDarkModule } from './module.js';

const LINE_COUNTS = {
  '10': 0,
  '20': 12,
  '30': 18,
  '40': 24,
  '50': 30,
  '60': 36,
  '70': 42,
  '80': 48,
  '90': 54,
  '100': 60,
  '110': 66,
  '120': 72,
  '130': 78,
  '140': 84,
  '150': 90,
  Infinite: 95,
};

export const EARTH = picture('GlobeFile', 'EARTH.BMP');

/** The silent modules that After Dark 1 and 2 both have, with the same controls. */
export const CLASSICS: AfterDarkModule[] = [
  {
    name: 'Down the Drain',
    file: 'DRAINO.AD',
    controls: [
      slider('Speed', { Slow: 0, Medium: 33, Fast: 67 }),
      slider('Direction', { Clockwise: 0, Inward: 33, Counter: 67 }),
      checkbox('Drops'),
      checkbox('Show Drain'),
    ],
  },
  {
    name: 'Globe',
    file: 'GLOBE.AD',
    ...EARTH,
    controls: [gauge('Rotation', -45, 45, { suffix: ' deg' }), slider('Speed', SPEEDS)],
  },
  {
    name: 'GraphStat',
    file: 'GRAFSTAT.AD',
    controls: [gauge('Delay', 0, 100, { suffix: ' sec', random: [0, 10] })],
  },
  {
    name: 'Hard Rain',
    file: 'RAIN.AD',
    controls: [gauge('# of Drops', 1, 9), gauge('Drop Size', 5, 35), NONE, CLEAR_FIRST],
  },
  {
    name: 'Lasers',
    file: 'LASER.AD',
    controls: [
      menu('Rays', ['1', '2', '3', '4', '5', '6', '7', '8']),
      slider('Width', {
        Thin: 0,
        '5': 7,
        '10': 15,
        '20': 25,
        '30': 35,
        '40': 45,
        '50': 55,
        '60': 65,
        '75': 75,
        '100': 85,
        Infinite: 95,
      }),
      percent('Color Speed', 1),
      CLEAR_FIRST,
    ],
  },
  {
    name: 'Logo',
    file: 'LOGO.AD',
    ...picture('LogoFile', 'ADLOGO.BMP'),
    controls: [slider('Speed', SPEEDS)],
  },
  {
    name: 'Magic',
    file: 'MAGIC.AD',
    controls: [
      slider('Lines', LINE_COUNTS),
      percent('Line Speed', 1),
      percent('Color Speed', 1),
      menu('Mirror', ['None', 'Horizontal', 'Vertical', 'Both']),
    ],
  },
  {
    name: 'Mondrian',
    file: 'MONDRIAN.AD',
    controls: [slider('Speed', { Slow: 0, Medium: 25, Fast: 50, 'Very Fast!': 75 }), CLEAR_FIRST],
  },
  {
    name: 'Mountains',
    file: 'MOUNTAIN.AD',
    controls: [
      menu('View', ['Boundaries', 'Webs', 'Mountains', 'Constructions', 'Highlands', 'Random']),
      menu('Planet', [
        'Mercury',
        'Venus',
        'Earth',
        'Mars',
        'Jupiter',
        'Saturn',
        'Uranus',
        'Neptune',
        'Pluto',
        'Random',
      ]),
      gauge('Complexity', 3, 6),
      gauge('Zoom', 0, 100),
    ],
  },
  {
    name: 'Rose',
    file: 'ROSE.AD',
    controls: [
      slider('Speed', { Lethargic: 0, Slow: 10, Moving: 20, Fast: 40, Swift: 60, Quick: 80 }),
      slider('Trail Length', { Shortest: 0, Short: 16, Medium: 32, Long: 48, Longest: 64 }),
      checkbox('Big Dots'),
    ],
  },
  {
    name: 'Satori',
    file: 'SATORI.AD',
    controls: [
      menu('Display', ['Fields', 'Pools', 'Rays', 'Waves', 'Leaves', 'Mix', 'Random']),
      menu('Colors', [
        'Arizona',
        'Siberia',
        'Tijuana',
        'Pacific',
        'Hawaii',
        'Nile',
        'Louisiana',
        'Camelot',
        'Colorado',
        'Atlantis',
        'Outback',
        'Ithaca',
        'Oz',
        'Random',
      ]),
      slider('End Clarity', { '1X1': 0, '2X2': 20, '4X4': 40, '8X8': 60, '16X16': 80 }),
      gauge('Knots', 1, 20),
    ],
  },
  { name: 'Shapes', file: 'SHAPES.AD', controls: [CLEAR_FIRST, checkbox('Color')] },
  {
    name: 'Spheres',
    file: 'SPHERES.AD',
    controls: [
      percent('Max Size', 10),
      gauge('Offset', 0, 10),
      gauge('Clear Every', 1, 200, { random: [20, 200] }),
      CLEAR_FIRST,
    ],
  },
  {
    name: 'Spiral Gyra',
    file: 'SGYRA.AD',
    controls: [gauge('Max Lines', 20, 360), percent('Min Lines'), percent('Color Cycling')],
  },
  { name: 'Spotlight', file: 'SPOTLITE.AD', controls: [gauge('Size', 10, 140), gauge('Speed', 1, 7)] },
  {
    name: 'Stained Glass',
    file: 'STAINED.AD',
    controls: [percent('Complexity'), percent('Duplication'), percent('Color')],
  },
  {
    name: 'String Theory',
    file: 'STRING.AD',
    controls: [
      menu('String Groups', ['1', '2', '3', '4']),
      slider('Strings', LINE_COUNTS),
      percent('Color Speed', 1),
      CLEAR_FIRST,
    ],
  },
  {
    name: 'Vertigo',
    file: 'VERTIGO.AD',
    controls: [
      menu('Palette', ['Smooth', 'Random', 'Stingray']),
      percent('Spiral Pitch', 1),
      percent('Color Speed'),
      timer(
        'Delay',
        {
          '0 secs': 0,
          '1 second': 10,
          '2 secs': 20,
          '5 secs': 30,
          '10 secs': 40,
          '20 secs': 50,
          '30 secs': 60,
          '40 secs': 70,
          '50 secs': 80,
          '1 minute': 90,
        },
        '20 secs',
      ),
    ],
  },
  {
    name: 'Warp!',
    file: 'WARP.AD',
    controls: [
      slider('Speed', {
        'Fast In': 0,
        'Medium In': 12,
        'Slow In': 25,
        'Impulse In': 38,
        'Impulse Out': 45,
        'Slow Out': 55,
        'Medium Out': 75,
        'Fast Out': 88,
      }),
      gauge('Stars', 1, 200),
      menu('Size', ['Small', 'Big', 'Both']),
      checkbox('Color'),
    ],
  },
  {
    name: 'Wrap Around',
    file: 'WRAP.AD',
    controls: [
      gauge('Delay', 0, 100, { suffix: ' sec', random: [0, 10] }),
      gauge('Number of Lines', 50, 650),
      percent('Color Speed'),
    ],
  },
  {
    name: 'Zot!',
    file: 'ZOT.AD',
    normal: { blank: 60, still: 60 },
    controls: [
      slider('Forkiness', { Few: 0, Forky: 33, 'Max Forky!': 67 }),
      NONE,
      slider(
        'How Often',
        { Rarely: 0, Sometimes: 25, Often: 50, 'Stormy!': 75 },
        { random: ['Sometimes', 'Often', 'Stormy!'] },
      ),
    ],
  },
];

/** Sets the path of a module's picture, which is missing from version 2's initial preferences. */
function picture(key: string, file: string): Pick<AfterDarkModule, 'requires' | 'more'> {
  return {
    requires: [`AFTERDRK/BITMAPS/${file}`],
    more: () => ({
      files: { 'WINDOWS/AD_PREFS.INI': setKey('After Dark', key, `C:\\AFTERDRK\\BITMAPS\\${file}`) },
    }),
  };
}
