import { choice, type Choices, range, setKey, type Setting } from 'dotscr';
import {
  checkbox,
  CLEAR_FIRST,
  menu,
  MUSIC_ALWAYS,
  NONE,
  percent,
  slider,
  timer,
  uncaptioned,
} from './after-dark/controls.js';
import { type AfterDarkModule, multiModule } from './after-dark/module.js';
import { afterDark3 } from './after-dark/version-3.js';

const MODULES_INI = 'AFTERDRK/MODULES.INI';
/** The drawings that Draw Morph comes with. Three more are for its user to draw. */
const MORPHS = ['Clock', 'Pipecleaner Man', 'The Athletes', 'Underwater', 'Ribit', 'All Aboard'];

/** A choice among the files in a folder, whose value is the whole path. */
function fileIn(key: string, label: string, folder: string, fallback: string): Setting {
  const ending = fallback.slice(fallback.indexOf('.'));
  const choices = (files: string[]): Choices =>
    files.map((file) => ({
      label: file.slice(0, -ending.length),
      value: `C:\\AFTERDRK\\${folder}\\${file}`,
    }));
  return choice(key, choices([fallback]), {
    label,
    discover: (drive) => choices(drive.list(`AFTERDRK/${folder}`).filter((file) => file.endsWith(ending))),
  });
}

/** A setting that is not on the control panel, and is stored in a section of MODULES.INI. */
function storedIn(section: string, setting: Setting): Pick<AfterDarkModule, 'settings' | 'more'> {
  return {
    settings: [setting],
    more: ({ values }) => ({ files: { [MODULES_INI]: setKey(section, setting.key, values[setting.key]!) } }),
  };
}

/** The modules that this unit leaves out, by folder. Other collections' units record all but Slide Show. */
const EXCLUDED = {
  AD20: '3DBOUNCE GLOBE MARBLES MOUNTAIN NOCTURNE PUNCH STAINED SWANS',
  AD30: 'GUTS LOGO MESSAGES PUZZLE ROSE SATORI SLIDES3 SPHERES SPLIGHT TOILET WARP',
  MAD: 'BOGGLINS BORIS CONFETTI MMAS MOWIN RAINDROP TUNNEL',
};

export default afterDark3({
  name: 'ADARK32',
  fullname: 'After Dark 3.2',
  payload: ['ADARK32.zip'],
  extras: {
    files: Object.entries(EXCLUDED).flatMap(([folder, names]) =>
      names.split(' ').map((name) => `${folder}/${name}.AD`),
    ),
  },
  modules: [
    {
      name: 'Artist',
      file: 'AD30/ARTIST.AD',
      controls: [
        menu('Medium', [
          'Aquarelle',
          'Chalk',
          'Pastel',
          'Felt-Tip /',
          'Felt-Tip \\',
          'Felt-Tip --',
          'Felt-Tip |',
          'RANDOM',
        ]),
        slider('Detail', { Abstract: 0, Coarse: 50, Fine: 100 }),
        timer(
          'Delay',
          {
            'No Delay': 0,
            '5 Seconds': 10,
            '10 Seconds': 20,
            '15 Seconds': 30,
            '30 Seconds': 40,
            '1 Minute': 50,
            '5 Minutes': 60,
            '10 Minutes': 70,
            '15 Minutes': 80,
            '30 Minutes': 90,
            '1 Hour': 100,
          },
          '15 Seconds',
        ),
      ],
      ...storedIn('The Artist', fileIn('Image', 'Picture', 'BITMAPS', 'EARTH.BMP')),
    },
    {
      name: 'Bad Dog!',
      file: 'AD30/BADDOG.AD',
      loading: 400,
      sound: true,
      controls: [slider('Discipline', { Lax: 0, Easygoing: 25, Moderate: 50, Strict: 75, Dictatorial: 100 })],
    },
    {
      name: 'Bugs',
      file: 'AD30/BUGS.AD',
      sound: true,
      controls: [
        slider('Bug Density', {
          Nest: 0,
          Colony: 16,
          Infestation: 32,
          Swarm: 48,
          Plague: 64,
          'New York': 80,
        }),
        NONE,
        CLEAR_FIRST,
      ],
      // A bit for each of six kinds.
      ...storedIn('Bugs', range('BugTypes', 1, 63, { caption: false })),
    },
    {
      name: 'Clocks 3.0',
      file: 'AD30/CLOX3.AD',
      sound: ({ settings }) => settings.Sounds !== 'Neither',
      controls: [
        menu('Type', ['Melting Digital', 'Classic', 'Modern', 'Art Deco', 'Mutating']),
        slider('Drift Speed', { Glacial: 0, Slow: 25, Medium: 50, Fast: 75 }),
        menu('Sounds', ['Tick', 'Chime', 'Both', 'Neither'], { random: ['Tick', 'Chime', 'Both'] }),
        slider(
          'Mutation Rate',
          {
            '1 min.': 0,
            '30 secs.': 14,
            '15 secs.': 29,
            '10 secs.': 43,
            '5 secs.': 57,
            '1 sec.': 71,
            GenX: 86,
          },
          { when: { Type: 'Mutating' } },
        ),
      ],
    },
    {
      name: 'DOS Shell',
      file: 'AD30/DOSSHELL.AD',
      sound: true,
      controls: [
        NONE,
        menu('Color', ['Amber', 'Green', 'Mono', 'Programmer', 'Random']),
        slider('Speed', { Pokey: 0, Normal: 30, Fast: 60, Demon: 90 }),
      ],
    },
    {
      name: 'Daredevil Dan',
      file: 'AD30/CYCLE.AD',
      sound: true,
      controls: [
        slider('Insurance Risk', { $500: 0, '$1,000': 20, '$5,000': 40, '$10,000': 60, '$100,000': 80 }),
      ],
    },
    {
      name: 'Draw Morph',
      file: 'AD30/WMORPH.AD',
      controls: [
        menu('Morph', [...MORPHS, 'My First Morph', 'My Second Morph', 'My Third Morph'], { random: MORPHS }),
        slider('Speed', { Jerky: 0, Stuttered: 25, 'Fairly Smooth': 50, Smoother: 75 }),
      ],
    },
    {
      name: 'Fish Pro',
      file: 'AD30/FISH3.AD',
      sound: true,
      controls: [
        slider('Fish', { Solo: 0, 'Study Group': 20, Class: 40, School: 60, University: 80 }),
        NONE,
        NONE,
        checkbox('Show Sea Floor'),
      ],
      // A bit for each of ten kinds, and above them one for bubbles.
      ...storedIn('Fish', range('FishTypes', 1, 2047, { caption: false, random: [1025, 2047] })),
    },
    {
      name: 'Flying Toasters Pro',
      file: 'AD30/TOASTER3.AD',
      loading: 1600,
      sound: true,
      controls: [
        slider('Objects', { Flight: 0, Squadron: 25, 'Air Wing': 50, Swarm: 75 }),
        menu('Song Type', ['Wagner', 'Anthem']),
        MUSIC_ALWAYS,
        checkbox('Karaoke'),
      ],
    },
    {
      name: 'Frost and Fire',
      file: 'AD30/FROST.AD',
      controls: [
        percent('Size', 10),
        menu('Palette', [
          'Bright',
          'Stormy',
          'Gray Scale',
          'Ramped',
          'Electric',
          'Rainbows',
          'Sine',
          'Plasma',
          'Cycloid',
        ]),
        checkbox('Maximize Speed'),
      ],
    },
    {
      name: 'Nirvana',
      colours: 256,
      file: 'AD30/NIRVANA.AD',
      controls: [
        menu('Color', ['Smooth', 'Stripes', 'Contrast', 'Rainbow', 'Metal', 'Lines', 'Enamel', 'Random']),
        uncaptioned(
          slider('Redraw Every', { '3 min': 0, '5 min': 20, '10 min': 40, '30 min': 60, '60 min': 80 }),
        ),
        slider('Activity', { Serene: 0, Calm: 20, Alert: 40, Busy: 60, Frenetic: 80 }),
        slider('Change Color', { Never: 0, Rarely: 25, Often: 50, Always: 75 }),
      ],
    },
    {
      name: 'Nonsense',
      file: 'AD30/NONSENSE.AD',
      // It combines words at random. Among them are real people's names, children, and verbs for killing and groping.
      ownerOnly: true,
      controls: [
        slider('How Many', {
          Curt: 0,
          Laconic: 17,
          Sagacious: 34,
          Proverbial: 51,
          Loquacious: 68,
          Tennysonian: 85,
        }),
        slider('Delay', { 'Very Short': 0, Short: 20, Medium: 40, Long: 60, 'Very Long': 80 }),
        checkbox('Colored Background'),
      ],
    },
    {
      name: 'Photon',
      file: 'AD30/PHOTON.AD',
      controls: [
        slider('Length', {
          '1': 0,
          '2': 18,
          '3': 26,
          '4': 33,
          '5': 39,
          '6': 44,
          '7': 49,
          '8': 54,
          '9': 59,
          '10': 64,
          '12': 69,
          '14': 74,
          '16': 79,
          '20': 84,
          '24': 89,
          '28': 94,
          '32': 100,
        }),
        timer(
          'Burst Delay',
          { None: 0, '1/2 sec.': 10, '1 sec.': 20, '2 sec.': 40, '5 sec.': 60, '10 sec.': 80, '30 sec.': 90 },
          '5 sec.',
        ),
        checkbox('Always Centered'),
        menu('Burst', ['Mixed', 'Photon', 'Electron', 'Proton', 'Neutrino']),
      ],
    },
    {
      name: 'Rat Race',
      file: 'AD30/RATRACE.AD',
      sound: true,
      controls: [
        slider('Training', {
          'Drop Out': 0,
          'Grade School': 20,
          'High School': 40,
          Collegiate: 60,
          Professional: 80,
        }),
        checkbox('Race Track'),
        MUSIC_ALWAYS,
      ],
    },
    {
      name: 'Ray',
      colours: 256,
      file: 'AD30/RAY.AD',
      loading: 5000,
      controls: [
        slider('Objects', { '1': 0, '2': 20, '3': 40, '4': 60, '5': 80 }),
        menu('Shadows', ['None', 'Black', 'Grey']),
        menu('Backdrop', ['Desktop', 'Pattern', 'Boxes']),
      ],
      ...storedIn('Ray', fileIn('RaySceneFile', 'Shape', 'TRACES', 'TORUS.TRC')),
    },
    {
      name: 'Rebound',
      file: 'AD30/REBOUND.AD',
      sound: true,
      controls: [
        menu('Ball Type', ['Plastic', 'Metal', 'Both']),
        checkbox('Wobbly'),
        CLEAR_FIRST,
        slider('Balls', { 'Not Many': 0, More: 20, 'Lots More': 40, Bunches: 60, Oodles: 80 }),
      ],
    },
    {
      name: 'You Bet Your Head',
      file: 'AD30/YBYH.AD',
      sound: true,
      controls: [
        slider('Contestants', { 'Text Only': 0, '1': 25, '2': 50, '3': 75 }),
        slider('Timer', { '10 seconds': 0, '20 seconds': 25, '30 seconds': 50, '45 seconds': 75 }),
        MUSIC_ALWAYS,
        checkbox('Show Answers'),
      ],
    },
    {
      name: 'Zooommm!',
      colours: 256,
      file: 'AD30/ZOOOMMM.AD',
      controls: [
        menu('Colors', [
          'Smooth',
          'Saw',
          'Saw2',
          'Saw3',
          'Saw4',
          'Ramped',
          'Ramped2',
          'Ramped3',
          'Electric',
          'Crest',
          'Rainbows',
          'Sine',
          'Sine2',
          'Sine3',
          'Cycloid',
          'iCycloid',
          'iCycloid2',
          'Oscillate',
          'Oscillate2',
          'Random',
          'Banded',
        ]),
        slider('Speed', { Slowest: 0, Slow: 20, Medium: 40, Fast: 60, Faster: 80, Zooommin: 100 }),
        slider('Delay', { Shortest: 0, Short: 20, Medium: 40, Long: 60, Longer: 80, Longest: 100 }),
      ],
    },
    multiModule('Apocalypse', 'MULTI/APOCALYP.AM3', ['AD30/ZOOOMMM.AD', 'AD30/WARP.AD', 'AD20/GLOBE.AD']),
    multiModule('Clock Attack', 'MULTI/CLOCK_AT.AM3', ['AD30/CLOX3.AD', 'AD30/WMORPH.AD'], { sound: true }),
    multiModule('Kiss the Sky', 'MULTI/KISS_THE.AM3', [
      'AD30/NIRVANA.AD',
      'AD30/FROST.AD',
      'AD20/STAINED.AD',
    ]),
    {
      ...multiModule('Make Sense', 'MULTI/MAKE_SEN.AM3', ['AD30/NONSENSE.AD', 'AD30/MESSAGES.AD']),
      ownerOnly: true,
    },
    multiModule('Mind Warp', 'MULTI/MIND_WAR.AM3', ['AD30/PHOTON.AD', 'AD30/ROSE.AD', 'AD30/WARP.AD']),
  ],
});
