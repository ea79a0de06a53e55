import { addToLoad, choice, defineUnit, type ModuleDefinition, setKey, setKeys } from 'dotscr';

interface Scene extends ModuleDefinition {
  /** Its index in the program's list. */
  number: number;
  /** Its index in the list of sounds, unless a setting chooses the sound. */
  track?: number;
}

const SILENCE = 0;
/** The last sound in the list is the scene's own, where it has one. */
const OWN_TUNE = 5;

const settings = [
  choice(
    'SaverSoundSel',
    { 'Nothing Outlasts': 1, 'Still Going': 2, 'Bass Drum': 3, 'Toy Drum': 4 },
    { label: 'Sound' },
  ),
];

const SCENES: Scene[] = [
  { name: 'E.B. in the Old West', number: 5, track: OWN_TUNE },
  { name: 'E.B. on Parade', number: 7, settings },
  { name: 'E.B. on Parade (small)', number: 2, settings },
  { name: 'Lasers', number: 8, track: SILENCE },
  { name: 'Parachuting', number: 3, settings },
  { name: 'Parachuting (small)', number: 6, settings },
  { name: 'Watery World', number: 4, track: OWN_TUNE },
];

export default defineUnit<Scene>({
  name: 'EBUNNY',
  fullname: 'Energizer Bunny Screen Saver',
  author: 'PC Dynamics',
  weight: SCENES.length,
  payload: ['EBUNNY.zip'],
  packages: [
    {
      zip: 'EBUNNY.zip',
      folder: 'BUNNY',
      marks: ['BUNNY.MM'],
      files: ['BUNNY.EXE', 'EBHOOK.DLL'],
      wholeFolder: true,
      windows: ['BUNNY.INI'],
    },
  ],
  requires: ['BUNNY/BUNNY.EXE', 'BUNNY/BUNNY.MM'],
  modules: SCENES,
  create: ({ module: { number, track }, values }) => ({
    sound: track !== SILENCE,
    dosbox: { start: { after: 'EBHOOK.DLL', delay: 33_000 } },
    files: {
      'WINDOWS/WIN.INI': [addToLoad('C:\\BUNNY\\BUNNY.EXE'), setKey('Bunny', 'Install', 'C:\\BUNNY')],
      'WINDOWS/BUNNY.INI': setKeys('Bunny', {
        // 0 means half a minute, the shortest delay.
        SaverDelay: 0,
        SaverSelection: number,
        SaverSoundSel: track ?? SILENCE,
        ...values,
      }),
    },
  }),
});
