import { choice, defineUnit, type Drive, type ModuleDefinition, screensaver, setKey } from 'dotscr';
import { AUTODESK_PLAYER, VIDEO_FOR_WINDOWS } from './import/runtimes.js';
import { replaceKeys } from './microsoft/replace-keys.js';
import { skipDisplayProfile } from './microsoft/video.js';

const FILE = 'WINDOWS/JPSAVER.SCR';
const INI = 'WINDOWS/JPSAVER.INI';

const TITLES = [
  'Welcome to Jurassic Park',
  'Tour of Jurassic Park',
  "Something's Watching",
  'The Hunt',
  'The Chase',
  'Character Dossier',
  'Jurassic Park Encyclopedia',
  'Park Operations',
  'Lost In Jurassic Park',
  'Slide Show',
];

interface Option {
  label: string;
  /** Its number, from 1. */
  value: number;
  folder: string;
  sound: boolean;
}

export default defineUnit({
  name: 'JURASSIC',
  fullname: 'Jurassic Park: The Screen Saver',
  author: 'Asymetrix',
  // The total number of the modules' options.
  weight: 36,
  payload: ['MCIAAP.zip', 'VFW11E.zip', 'JURASSIC.zip'],
  packages: [
    AUTODESK_PLAYER,
    VIDEO_FOR_WINDOWS,
    {
      zip: 'JURASSIC.zip',
      marks: ['JPSAVER.SCR'],
      windows: ['JPSAVER.INI', 'MDIABLTZ.INI'],
      followPaths: true,
    },
  ],
  requires: [FILE, INI],
  modules: TITLES.map((name): ModuleDefinition => ({
    name,
    settings: [choice('Option', [], { discover: (drive) => optionsOf(drive, numberOf(drive, name)) })],
  })),
  normal: { still: 60 },
  create({ module, values, drive }) {
    const number = numberOf(drive, module.name);
    const option = optionsOf(drive, number).find(({ value }) => value === values.Option);
    if (!option) throw new Error(`${INI} has no option ${values.Option} for "${module.name}"`);
    return {
      sound: option.sound,
      files: screensaver(FILE, {
        'WINDOWS/WIN.INI': skipDisplayProfile(drive),
        [INI]: [
          replaceKeys({ SelectedModule: number - 1 }),
          setKey(`Module${number}`, 'SelectedOption', option.value - 1),
        ],
        'WINDOWS/MDIABLTZ.INI': replaceKeys({ path: option.folder }),
      }),
    };
  },
});

/** The module's number in `[Modules]`, from 1. */
function numberOf(drive: Drive, name: string): number {
  const letters = (title: string): string => title.toLowerCase().replace(/[^a-z]/g, '');
  const [key] =
    drive
      .ini(INI)
      .entries('Modules')
      .find(([, title]) => letters(title) === letters(name)) ?? [];
  if (!key) throw new Error(`${INI} does not list the module "${name}"`);
  return Number(key.replace(/\D/g, ''));
}

/** An option's line holds the path of its play list, 1 if it is silent, and its title. */
function optionsOf(drive: Drive, module: number): Option[] {
  return drive
    .ini(INI)
    .entries(`Module${module}`)
    .flatMap(([key, line]) => {
      const number = /^Option(\d+)$/i.exec(key)?.[1];
      const [, folder = '', silent, label] = /^(.*\\)?[^\\]*?,(\d),(.+)$/.exec(line) ?? [];
      return number && label ? [{ label, value: Number(number), folder, sound: silent !== '1' }] : [];
    });
}
