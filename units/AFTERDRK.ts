import { checkbox, gauge, menu, NONE, percent, slider, SOUND_ON, SPEEDS } from './after-dark/controls.js';
import { CLASSICS } from './after-dark/classics.js';
import { messages } from './after-dark/messages.js';
import { afterDark1 } from './after-dark/versions-1-2.js';

export default afterDark1({
  name: 'AFTERDRK',
  fullname: 'After Dark 1.0',
  payload: ['AFTERDRK.zip'],
  extras: { files: ['FADE.AD', 'SLIDESHO.AD'] },
  modules: [
    ...CLASSICS,
    messages('WINDOWS/MESSAGES.ADS'),
    {
      name: 'Aquatic Realm',
      file: 'AQUA.AD',
      loading: 3500,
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
        SOUND_ON,
      ],
    },
    {
      name: 'Clocks',
      file: 'CLOCKS.AD',
      sound: true,
      controls: [
        menu('Type', ['Modern', 'Antique', 'Digital']),
        slider('Float Speed', SPEEDS),
        checkbox('Show Seconds'),
        SOUND_ON,
      ],
    },
    {
      name: 'Flying Toasters',
      file: 'TOASTERS.AD',
      controls: [gauge('Flying Objects', 1, 12), slider('Toast', { Light: 0, Medium: 33, Dark: 67 })],
    },
    {
      name: 'GeoBounce',
      file: '3DBOUNCE.AD',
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
      controls: [gauge('Number Balls', 1, 7), gauge('Size', 10, 30), checkbox('Clear Screen'), SOUND_ON],
    },
    {
      name: 'Nocturnes',
      file: 'NOCTURNE.AD',
      controls: [
        NONE,
        NONE,
        checkbox('Color'),
        slider('Density', { Sparse: 0, 'A few': 25, 'A bunch': 50, Lots: 75 }),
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
        SOUND_ON,
      ],
    },
    {
      name: 'Puzzle',
      file: 'PUZZLE.AD',
      sound: true,
      controls: [
        menu('Size', ['Small', 'Medium', 'Large']),
        menu('Speed', ['Slow', 'Medium', 'Fast']),
        SOUND_ON,
        checkbox('Invert Screen'),
      ],
    },
    {
      name: 'Rain Storm',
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
      controls: [
        gauge('Buildings', 0, 100),
        gauge('Building Height', 5, 90, { suffix: '%' }),
        NONE,
        slider('Lightning', { Never: 0, Rarely: 20, Sometimes: 40, Often: 60, 'Stormy!': 80 }),
      ],
    },
  ],
});
