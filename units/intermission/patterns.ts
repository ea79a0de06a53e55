import { choice, range, type Setting, toggle } from 'dotscr';
import { letter, radio, randomFlags } from './controls.js';
import type { IntermissionModule } from './engine.js';

const CITIES =
  'Anchorage,Baghdad,Beijing,Cairo,Can Cun,Casablanca,Chicago,Dublin,Hamburg,Honolulu,Kyoto,Las Vegas,London,Melbourne,Moscow,New York,Orlando,Panama,Paris,Phoenix,Philadelphia,Reykjavik,Rio de Janeiro,Rome,Santa Fe,Seattle,Stockholm,Tokyo,Venice,Washington DC';

const HUES = ['Red', 'Orange', 'Yellow', 'Green', 'Blue', 'Purple'];

/** Tunnel stores a digit for each hue. */
const TUNNEL_COLOURS = {
  All: '111111',
  Warm: '111000',
  Cool: '000111',
  Primary: '101010',
  Secondary: '010101',
  ...Object.fromEntries(HUES.map((hue) => [hue, HUES.map((each) => Number(each === hue)).join('')])),
};

function tunnel(n: number): Setting[] {
  return [range(`Speed${n}`, 1, 10), letter(`Reverse${n}`), choice(`Colors${n}`, TUNNEL_COLOURS)];
}

/** The modules of Intermission 4.0 that draw abstract patterns. */
export const PATTERNS: IntermissionModule[] = [
  {
    name: 'Chaos',
    file: 'CHAOS1.IMX',
    delay: 3500,
    settings: [
      toggle('Large Dots'),
      range('Color Change', 40, 4000, { step: 40 }),
      range('Multiplier', 0, 100),
      range('Clear secs', 10, 140, { step: 10, label: 'Clear After', suffix: ' s' }),
    ],
  },
  {
    name: 'Crystal Palettes',
    file: 'PALETTE.IMX',
    settings: [
      range('Step Size', 1, 20, { label: 'Granularity' }),
      range('Max Size', 20, 200),
      choice('Shapes', {
        All: '1111',
        Rectangles: '1000',
        Circles: '0100',
        Triangles: '0010',
        Rounded: '0001',
      }),
      radio('Palette', 123, ['Rainbow', 'Purple', 'Yellow', 'Cyan']),
      toggle('Background?', { label: 'On Desktop' }),
    ],
    keys: ({ values }) =>
      Object.fromEntries(
        ['Rectangles?', 'Circles?', 'Triangles?', 'RoundRects?'].map((key, index) => [
          key,
          String(values.Shapes).charAt(index),
        ]),
      ),
  },
  {
    name: 'Ferns',
    file: 'FERN.IMX',
    settings: [
      range('Blank after', 1, 15, { label: 'Ferns' }),
      choice('Season', { Summer: 1, Autumn: 2, Winter: 4, All: 7 }),
    ],
    keys: ({ values: { Season } }) => ({
      'Spring/Summer Colors': Number(Season) & 1,
      'Fall Colors': Number(Season) & 2,
      'Winter Colors': Number(Season) & 4,
    }),
  },
  {
    name: 'Flex',
    file: 'FLEX.IMX',
    settings: [
      range('Speed', 0, 100, { step: 5 }),
      range('Length', 1, 200, { random: [10, 200] }),
      range('New color', 100, 3000, { step: 100 }),
      choice('New shape', [10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 9999]),
      letter('Fading'),
    ],
    keys: ({ random }) => ({ Shapes: randomFlags(10, random) }),
  },
  {
    name: 'Flow',
    file: 'FLOW.IMX',
    cycles: 15_000,
    delay: 2000,
    settings: [
      radio('pattern', 139, ['Pools', 'Rays', 'Mandala', 'Mix'], { label: 'Pattern' }),
      range('num points', 1, 5, { label: 'Points' }),
      range('wave freq.', 1, 5, { label: 'Wave Size' }),
      choice('final resolution', [1, 2, 4, 8], { label: 'Resolution' }),
      radio('palette-name #', 0, CITIES.split(','), { label: 'Palette' }),
    ],
    // 2 is the named palette. 0 is a random one, and 1 a custom one that is black until hues are ticked.
    keys: { 'screen time': 1, 'pre-chosen': 2 },
  },
  {
    name: 'Ice Crystals',
    file: 'ICE.IMX',
    settings: [
      toggle('Animate'),
      choice('Num Points', [1, 2, 3, 5, 10, 15, 25, 50, 100, 250, 500], { label: 'Crystals' }),
      range('Blank Delay', 15, 150, { step: 15, label: 'Blank After', suffix: ' s' }),
    ],
  },
  {
    name: 'Kaleidoscope',
    file: 'KALSCOPE.IMX',
    settings: [
      letter('Rainbow'),
      letter('Color Bgd', { label: 'Colored Background', when: { Rainbow: 'Off' } }),
      // The program stores how many there are along a side.
      choice(
        'Panels',
        [1, 2, 3, 4, 5, 6].map((side) => ({ label: side * side, value: side })),
      ),
      range('Min Group', 1, 100),
      range('Max Group', 100, 999),
      range('Min Blanking', 1, 100),
      range('Max Blanking', 100, 9999),
    ],
    // With both options on, the lines start in the colour of the background.
    keys: ({ values }) => ({ 'Color Bgd': values.Rainbow === 'y' ? 'n' : String(values['Color Bgd']) }),
  },
  {
    name: 'Moire A',
    file: 'MOIRE1.IMX',
    settings: [
      choice('Color Count', [1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500], {
        label: 'Change Color After',
      }),
      range('Clear Count', 100, 10_000, { step: 100, label: 'Clear After' }),
      range('Multiplier', 4, 200, { step: 4 }),
    ],
  },
  {
    name: 'Moire B',
    file: 'MOIRE3.IMX',
    settings: [
      choice('Color Change', [1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500]),
      range('Max Speed', 1, 20),
      range('Number', 1, 20, { label: 'Groups' }),
      choice('Trail Length', [5, 10, 25, 50, 100, 250, 500, 1000]),
    ],
  },
  {
    name: 'Orbs',
    file: 'ORBS.IMX',
    settings: [choice('Clear after', [{ label: 'Never', value: 0 }, 5, 10, 15, 25, 50, 75, 100])],
  },
  {
    name: 'Plants',
    file: 'PLANT.IMX',
    settings: [
      range('Num Generations', 1, 10, { label: 'Generations' }),
      range('Space between Buds', 1, 20, { label: 'Leaf Spacing' }),
      radio('Leaf Type', 116, ['Ellipse', 'Willow']),
    ],
  },
  {
    name: 'Polar Caps',
    file: 'POLAR.IMX',
    settings: [
      choice('Trail Length', [5, 10, 25, 50, 100, 250, 500, 1000]),
      range('Number', 1, 4),
      range('Size', 1, 10),
    ],
  },
  {
    name: 'Sorcery',
    file: 'SORCERY.IMX',
    settings: [range('Num Sticks', 10, 1000, { step: 10, label: 'Lines' })],
  },
  {
    name: 'Spirals',
    file: 'SPIRALS.IMX',
    settings: [
      range('Num Spirals', 1, 100, { label: 'Erase After' }),
      radio('Fill Type', 0, ['Open', 'Solid', 'Random']),
      toggle('Animate'),
    ],
  },
  {
    name: 'Swirl',
    file: 'SWIRL.IMX',
    settings: [range('Width', 1, 25), range('Speed', 1, 10), letter('Reverse')],
  },
  {
    name: 'Tunnel',
    file: 'TUNNEL.IMX',
    settings: [radio('Shape', 0, ['Circle', 'Square', 'Oval', 'Rectangle']), ...tunnel(1), ...tunnel(2)],
  },
];
