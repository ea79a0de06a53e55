import { checkbox, gauge, menu, slider, SPEEDS, timer } from './after-dark/controls.js';
import { CLASSICS, EARTH } from './after-dark/classics.js';
import { messages } from './after-dark/messages.js';
import { multiModule } from './after-dark/module.js';
import {
  AQUATIC_REALM,
  CAN_OF_WORMS,
  GEOBOUNCE,
  GRAVITY,
  NOCTURNES,
  PUNCH_OUT,
  PUZZLE,
  RAINSTORM,
  STARRY_NIGHT,
} from './after-dark/revised.js';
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
    AQUATIC_REALM,
    CAN_OF_WORMS,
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
    GEOBOUNCE,
    GRAVITY,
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
        slider('Pin Size', { Small: 0, Medium: 33, Big: 66 }, { when: { Pins: ['Few', 'Many', 'Lots'] } }),
        slider('# Pins', { None: 0, Few: 25, Many: 50, Lots: 75 }),
      ],
    },
    NOCTURNES,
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
    PUNCH_OUT,
    PUZZLE,
    RAINSTORM,
    STARRY_NIGHT,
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
    multiModule('Times Up', 'TIMES_UP.ADM', ['STAINED.AD', 'SGYRA.AD', 'CLOCKS.AD'], {
      sound: true,
      loading: 900,
    }),
  ],
});
