import { checkbox, gauge, menu, NONE, percent, slider, SPEEDS, timer } from './after-dark/controls.js';
import { CLASSICS, EARTH } from './after-dark/classics.js';
import { messages } from './after-dark/messages.js';
import { multiModule } from './after-dark/module.js';
import { afterDark2 } from './after-dark/versions-1-2.js';

export default afterDark2({
  name: 'ADARK20',
  fullname: 'After Dark 2.0',
  payload: ['ADARK20.zip', 'AD20BASE.zip'],
  extras: {
    files: ['*.ADM', 'BITMAPS/*', 'SOUNDS/*', 'FADE.AD', 'SLIDESHO.AD', 'SOUNDER.AD'],
    windows: ['AD_GRAPH.TXT', 'AD_MESG.ADS'],
  },
  modules: [
    ...CLASSICS,
    messages('WINDOWS/AD_MESG.ADS'),
    {
      name: 'Aquatic Realm',
      file: 'AQUA.AD',
      loading: 2900,
      sound: true,
      controls: [gauge('Creatures', 1, 20), gauge('Seaweed', 0, 4), checkbox('Show Sea Floor')],
    },
    {
      name: 'Can of Worms',
      file: 'WORMS.AD',
      sound: true,
      controls: [
        slider('Wiggle', { Straight: 0, Weavy: 25, Crawly: 50, Wiggly: 75 }),
        gauge('Segments', 2, 20),
        gauge('Worms', 1, 20),
      ],
    },
    {
      name: 'Clocks',
      file: 'CLOCKS.AD',
      sound: ({ settings }) => settings.Sound !== 'None',
      controls: [
        menu('Type', ['Modern', 'Antique', 'Digital']),
        menu('Sound', ['None', 'Ticks', 'Chime', 'Both']),
        slider('Float Speed', SPEEDS),
        checkbox('Show Seconds'),
      ],
    },
    {
      name: 'Flying Toasters',
      file: 'TOASTERS.AD',
      sound: true,
      controls: [gauge('Flying Things', 1, 12), slider('Toast', { Light: 0, Medium: 33, Dark: 67 })],
    },
    {
      name: 'GeoBounce',
      file: '3DBOUNCE.AD',
      sound: true,
      controls: [
        menu('Shape', ['Tetrahedron', 'Cube', 'Octahedron', 'Dodecahedron', 'Icosahedron']),
        percent('Size', 10),
        percent('Speed', 0, { random: [10, 100] }),
        menu('Faces', ['Shading', 'Colors', 'Both']),
      ],
    },
    {
      name: 'Gravity',
      file: 'GRAV.AD',
      sound: true,
      controls: [gauge('Number Balls', 1, 7), gauge('Size', 10, 30), checkbox('Clear Screen')],
    },
    {
      name: 'Hall of Mirrors',
      file: 'MIRRORS.AD',
      controls: [
        gauge('Mirrors', 1, 20),
        menu('Mirror Size', ['Small', 'Medium', 'Large', 'Random']),
        menu('Mirror Life', ['Short', 'Medium', 'Long', 'Random']),
        slider('Speed', { Slow: 0, Medium: 33, Fast: 66 }),
      ],
    },
    {
      name: 'Marbles',
      file: 'MARBLES.AD',
      sound: true,
      controls: [
        timer(
          'Redraw Every',
          {
            '10 sec': 0,
            '30 sec': 12,
            '1 min': 25,
            '5 min': 37,
            '10 min': 50,
            '30 min': 62,
            '1 hour': 75,
            '2 hours': 87,
          },
          '5 min',
        ),
        slider('Pin Size', { Small: 0, Medium: 33, Big: 66 }),
        slider('# Pins', { None: 0, Few: 25, Many: 50, Lots: 75 }),
      ],
    },
    {
      name: 'Nocturnes',
      file: 'NOCTURNE.AD',
      sound: true,
      controls: [
        NONE,
        NONE,
        checkbox('Color'),
        slider('Density', { Sparse: 0, 'A few': 25, 'A bunch': 50, Lots: 75 }),
      ],
    },
    {
      name: 'Penrose',
      file: 'PENROSE.AD',
      controls: [
        menu('Tile', ['Vanilla', 'Bubbles', 'Crop Circles', 'Rhombus Room', 'Arc De Triomphe', 'Random']),
        timer(
          'Delay',
          {
            '0 sec.': 0,
            '10 sec.': 12,
            '30 sec.': 24,
            '1 min.': 36,
            '5 min.': 48,
            '10 min.': 60,
            '30 min.': 72,
            '1 hr.': 86,
          },
          '10 sec.',
        ),
      ],
    },
    {
      name: 'Punch Out',
      file: 'PUNCH.AD',
      sound: true,
      controls: [
        menu('Shape', ['Circle', 'Oval', 'Square', 'Rectangle', 'Random']),
        gauge('Size', 10, 120),
        gauge('Speed', 1, 9),
      ],
    },
    {
      name: 'Puzzle',
      file: 'PUZZLE.AD',
      sound: true,
      controls: [
        menu('Size', ['Small', 'Medium', 'Large']),
        menu('Speed', ['Slow', 'Medium', 'Fast']),
        NONE,
        checkbox('Invert Screen'),
      ],
    },
    {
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
    },
    {
      name: 'Starry Night',
      file: 'AD.EXE',
      sound: true,
      controls: [
        gauge('Buildings', 0, 100),
        gauge('Building Height', 5, 90, { suffix: '%' }),
        NONE,
        slider('Lightning', { Never: 0, Rarely: 20, Sometimes: 40, Often: 60, 'Stormy!': 80 }),
      ],
    },
    {
      name: 'Swan Lake',
      file: 'SWANS.AD',
      loading: 600,
      controls: [
        slider('Speed', { 'Too Slow': 0, 'Just Right': 25, 'Too Fast': 50, 'Absurdly Fast': 75 }),
        gauge('Num Swans', 1, 4),
        checkbox('Synchronized'),
      ],
    },
    multiModule('Creepy Night', 'CREEPY_N.ADM', ['NOCTURNE.AD'], { sound: true }),
    multiModule('Kaleidoscope', 'KALEIDOS.ADM', ['STAINED.AD', 'VERTIGO.AD']),
    multiModule('MultiModule', 'MULTI.ADM', ['STAINED.AD', 'SATORI.AD']),
    multiModule('Planetside', 'PLANETSI.ADM', ['MOUNTAIN.AD', 'GLOBE.AD'], {
      ...EARTH,
      sound: true,
      loading: 400,
    }),
    multiModule('Psychomotor', 'PSYCHOMO.ADM', ['MAGIC.AD', 'STAINED.AD', 'SGYRA.AD']),
    multiModule('Space Toasters', 'SPACE_TO.ADM', ['WARP.AD', 'TOASTERS.AD'], { sound: true }),
    multiModule('Times Up', 'TIMES_UP.ADM', ['STAINED.AD', 'SGYRA.AD', 'CLOCKS.AD'], { sound: true }),
  ],
});
