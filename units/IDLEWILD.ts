import {
  addToLoad,
  choice,
  defineUnit,
  type ModuleDefinition,
  range,
  screensaver,
  setKey,
  setKeys,
} from 'dotscr';

interface Blanker extends ModuleDefinition {
  file: string;
  /** How long it takes to finish, if it does. */
  seconds?: number;
}

/** IdleWild restarts the blanker at each time-out, so an endless blanker needs a time-out longer than a clip. */
const WHOLE_CLIP = 150;

const BLANKERS: Blanker[] = [
  {
    name: 'Boat Race',
    file: 'BOATRACE',
    settings: [choice('Number of Boats ID', { Two: 100, Three: 101, Four: 102 }, { label: 'Boats' })],
  },
  { name: 'Bricks', file: 'BRICKS' },
  { name: 'Chomp', file: 'CHOMP' },
  { name: 'Dancing Lines', file: 'LINES' },
  {
    name: 'Divide & Conquer',
    file: 'DIVIDE',
    seconds: 17,
    settings: [choice('Method', { Alternate: 0, Both: 1, Horizontal: 2, Vertical: 3 })],
  },
  { name: 'Dropout', file: 'DROPOUT' },
  { name: 'Fireworks', file: 'FIREWORK' },
  { name: 'IconBownz!', file: 'IB', seconds: 30 },
  { name: 'Life', file: 'LIFE' },
  { name: 'Mandelbrot', file: 'MAND' },
  {
    name: 'Oriental Rug',
    file: 'RUG',
    settings: [
      choice(
        'Pixel Size ID',
        { 1: 101, 2: 102, 3: 103, 4: 104, 5: 105, 6: 106, Random: 107 },
        { label: 'Pixel Size' },
      ),
      choice(
        'Period ID',
        { 1: 111, 2: 112, 4: 113, 6: 114, 8: 115, 10: 116, Random: 117 },
        { label: 'Period' },
      ),
    ],
  },
  { name: 'Shuffle', file: 'SHUFFLE' },
  {
    name: 'Spider Web',
    file: 'SPIDER',
    settings: [
      choice(
        'Skill ID',
        { Rookie: 101, Amateur: 102, 'Semi-Pro': 103, Professional: 104, Random: 105 },
        { label: 'Skill' },
      ),
    ],
  },
  {
    name: 'Spotlights',
    file: 'SPOTLITE',
    settings: [
      range('Number', 1, 4),
      choice('Shape', { Circle: 109, Square: 110 }),
      range('Width', 2, 25),
      choice('Shade', { Light: 104, Medium: 105, Dark: 106, Black: 107 }),
    ],
  },
  { name: 'Stars', file: 'STARS' },
  { name: 'Stretch', file: 'STRETCH', seconds: 40 },
  { name: 'Tinfoil', file: 'TINFOIL', seconds: 30 },
  {
    name: 'Trails',
    file: 'SNAKES',
    settings: [
      range('Snakes', 1, 15),
      range('Length', 3, 10),
      range('Width', 1, 8),
      range('Twisty', 1, 15, { label: 'Craziness' }),
    ],
  },
];

export default defineUnit<Blanker>({
  name: 'IDLEWILD',
  fullname: 'IdleWild',
  author: 'Microsoft (Bradford Christian et al)',
  weight: BLANKERS.length,
  payload: ['IDLEWILD.zip'],
  packages: [
    {
      zip: 'IDLEWILD.zip',
      folder: 'WEP',
      marks: ['IDLEWILD.EXE'],
      files: ['*.IW', 'IWLIB.DLL', 'WEPUTIL.DLL'],
      windows: ['IDLEWILD.INI'],
    },
  ],
  requires: ['WEP/IDLEWILD.EXE'],
  modules: BLANKERS.map((blanker) => ({ ...blanker, requires: [`WEP/${blanker.file}.IW`] })),
  create: ({ module: { name, seconds = WHOLE_CLIP }, values }) => ({
    dosbox: { start: { after: 'IWLIB.DLL', delay: seconds * 1000 + 500 } },
    files: screensaver('WEP/IDLEWILD.EXE', {
      'WINDOWS/WIN.INI': [
        addToLoad('C:\\WEP\\IDLEWILD.EXE'),
        setKey('windows', 'ScreenSaveTimeOut', seconds),
        setKeys('IdleWild', { BlankWith: name, BlankMouse: 0, HotCorners: '2 3' }),
        // Only Trails reads its settings from here.
        setKeys(name, name === 'Trails' ? values : {}),
      ],
      'WINDOWS/IDLEWILD.INI': setKeys(name, values),
    }),
  }),
});
