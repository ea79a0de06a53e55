import { choice, defineUnit, type ModuleDefinition, range, screensaver, setKey, setKeys } from 'dotscr';
import { VIDEO_FOR_WINDOWS } from './import/runtimes.js';
import { skipDisplayProfile } from './microsoft/video.js';

/** An After Dark module with a .SCR of the same name that plays it. `Ctl0` to `Ctl3` are its four controls. */
interface Scene extends ModuleDefinition {
  file: string;
  /** Milliseconds that it takes to load. */
  delay: number;
  /** The control that turns sound on. */
  soundControl?: string;
}

// A slider runs from 0 to 100 in named bands. Each choice is a band's middle, since at 0 no snow falls.
const SCENES: Scene[] = [
  {
    name: 'El Capitan',
    file: 'ELCAP',
    delay: 9000,
    settings: [choice('Ctl1', { Stroll: 16, Walk: 50, Run: 83 }, { label: 'Animal Speed' })],
  },
  {
    name: 'Lake',
    file: 'LAKE',
    delay: 6600,
    soundControl: 'Ctl1',
    settings: [
      range('Ctl0', 0, 5, { label: 'Ducks' }),
      choice('Ctl2', { Clear: 12, 'Partly Cloudy': 37, Cloudy: 62, Storm: 87 }, { label: 'Weather' }),
      choice(
        'Ctl3',
        { 'Light Breeze': 12, Stiff: 37, 'Kite Weather': 62, 'Jet Stream': 87 },
        { label: 'Wind' },
      ),
    ],
  },
  {
    name: 'Snow',
    file: 'SNOW',
    delay: 1000,
    settings: [
      choice(
        'Ctl0',
        { Light: 10, Moderate: 30, Heavy: 50, Blizzard: 70, 'Ice Age': 90 },
        { label: 'Snowfall' },
      ),
      choice('Ctl1', { Low: 12, Moderate: 37, Stiff: 62, High: 87 }, { label: 'Wind' }),
    ],
  },
  {
    name: 'Waterfall',
    file: 'WFALL',
    delay: 7500,
    settings: [
      range('Ctl0', 0, 10, { label: 'Junk in Water' }),
      choice('Ctl1', { Slow: 16, Medium: 50, Fast: 83 }, { label: 'Water Speed' }),
    ],
  },
];

export default defineUnit<Scene>({
  name: 'TICON',
  fullname: 'Talking Icons',
  author: 'Aristo-Soft, Inc.',
  weight: SCENES.length,
  payload: ['VFW11E.zip', 'TICON.zip'],
  packages: [
    VIDEO_FOR_WINDOWS,
    ...SCENES.map(({ file }) => ({
      zip: 'TICON.zip',
      folder: 'TICON',
      marks: [`${file}.AD`],
      signature: 'Aristo',
      windows: [`${file}.SCR`, 'TTY.DAT', 'SYSTEM/SPRLIB.DLL'],
    })),
  ],
  modules: SCENES.map((scene) => ({
    ...scene,
    requires: [`WINDOWS/${scene.file}.SCR`, `TICON/${scene.file}.AD`],
  })),
  create: ({ module: { name, file, delay, soundControl }, values, drive }) => ({
    sound: soundControl !== undefined,
    dosbox: { start: { delay } },
    files: screensaver(`WINDOWS/${file}.SCR`, {
      'WINDOWS/WIN.INI': [setKey('Aristosoft', 'TICON', 'C:\\TICON'), skipDisplayProfile(drive)],
      'WINDOWS/CONTROL.INI': setKeys(`Screen Saver.${name}`, {
        ModulePath: `C:\\TICON\\${file}.AD`,
        ...values,
        ...(soundControl && { [soundControl]: 1 }),
        WakeUp: 1,
      }),
    }),
  }),
});
