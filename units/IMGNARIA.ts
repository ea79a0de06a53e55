import { addToLoad, defineUnit, type ModuleDefinition, screensaver, setKey } from 'dotscr';

interface Scene extends ModuleDefinition {
  /** The payload is the German edition, which selects a scene by this title. */
  title: string;
}

const SCENES: [name: string, title: string, file: string][] = [
  ['ATM Gone Mad', 'Noten-Chaos', 'ATMGNMAD'],
  ['Attic Antics', 'Speicherspuk', 'ATTIC'],
  ['Chem Lab', 'Chemie', 'CHEMLAB'],
  ['Coral Reef', 'Korallen', 'CORLREEF'],
  ['Dinosauria', 'Dinosauria', 'DINOSAUR'],
  ['Galaxy Tour', 'Galaxy Tour', 'GALAXY'],
  ['Lighthouse', 'Am  Leuchtturm', 'LIGHTHSE'],
  ['Monterey Bay', 'Hafenszene', 'MONTEREY'],
  ['Moonlight Sonata', 'Mondscheinsonate', 'MOONLGHT'],
  ['Rainforest', 'Regenwald', 'RAINFRST'],
  ['Swamio Investments', 'Omars  Detektei', 'SWAMI'],
  ['Terrarium', 'Terrarium', 'TERRA'],
  ['The Associates', 'Die Firma', 'ASSOCIAT'],
  ['Yosemite', 'Yosemite', 'YOSEMITE'],
  ['Young Associates', 'Spielkameraden', 'YNGASSOC'],
];

const FILE = 'WINDOWS/IMGNARIA.SCR';

export default defineUnit<Scene>({
  name: 'IMGNARIA',
  fullname: 'Imaginaria',
  author: 'Socha Computing',
  weight: SCENES.length,
  payload: ['IMGNARIA.zip'],
  packages: [
    {
      zip: 'IMGNARIA.zip',
      folder: 'IMGNARIA',
      marks: ['IMGNARIA.EXE'],
      files: ['*.IM', 'IMGN*.*'],
      wholeFolder: true,
      windows: ['IMGNARIA.SCR', 'TTY.DAT', 'SYSTEM/CTL3D.DLL'],
    },
  ],
  // The program needs Microsoft's CTL3D.DLL, which neither its zip nor a fresh Windows 3.1 has.
  requires: [FILE, 'IMGNARIA/IMGNARIA.EXE', 'CTL3D.DLL'],
  modules: SCENES.map(([name, title, file]) => ({ name, title, requires: [`IMGNARIA/${file}.IM`] })),
  create: ({ module }) => ({
    sound: true,
    // Windows starts the saver a second time, up to six seconds in, and the scene then begins again.
    dosbox: { start: { delay: 7000 } },
    files: screensaver(FILE, {
      'WINDOWS/WIN.INI': [
        addToLoad('C:\\IMGNARIA\\IMGNARIA.EXE'),
        setKey('Imaginaria', 'Path', 'C:\\IMGNARIA'),
      ],
      'IMGNARIA/IMGNARIA.INI': [
        setKey('Schoner', 'Modul', module.title),
        // Otherwise a short gag, picked by the program, comes before the scene.
        setKey('Übergang', 'Aktiviert', 0),
      ],
    }),
  }),
});
