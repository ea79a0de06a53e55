import {
  addDevice,
  choice,
  defineUnit,
  type ModuleDefinition,
  range,
  screensaver,
  setKey,
  setKeys,
  type SettingValue,
  toggle,
} from 'dotscr';
import { BASIC_COLOURS } from './microsoft/colours.js';

interface Scene extends ModuleDefinition {
  number: number;
}

const SCENES: Scene[] = [
  { name: 'Duel', number: 1, settings: [choice('Stretch', { Off: 1, On: 2 }, { label: '3D Battlefield' })] },
  { name: 'Barrels-o-Fun', number: 2, settings: [choice('Barrels', { Few: 0, More: 1, Many: 2 })] },
  { name: 'Skeet Shoot', number: 3 },
  { name: 'Fireworks', number: 4 },
];

const FILE = 'WINDOWS/ENTERACT.SCR';
const COLOURS = Object.fromEntries(Object.entries(BASIC_COLOURS).map(([name, rgb]) => [name, colorRef(rgb)]));

export default defineUnit<Scene>({
  name: 'DOOM2',
  fullname: 'DOOM II Screen Saver',
  author: 'id Software',
  weight: SCENES.length,
  payload: ['DOOM2.zip'],
  packages: [
    {
      zip: 'DOOM2.zip',
      folder: 'ENTERACT',
      marks: SCENES.map((scene) => libraryOf(scene).replace('ENTERACT/', '')),
      // The same saver as an After Dark module.
      files: ['ENTERACT.AD'],
      wholeFolder: true,
      windows: [
        'ENTERACT.INI',
        'ENTERACT.SCR',
        'SYSTEM/APIGUIDE.DLL',
        'SYSTEM/ENTERACT.386',
        'SYSTEM/SR_ANIM.DLL',
        'SYSTEM/SR_EFFT.DLL',
        'SYSTEM/SR_HOOK.DLL',
        'SYSTEM/SR_SAVE.DLL',
        'SYSTEM/VBRUN300.DLL',
      ],
    },
  ],
  requires: [FILE],
  modules: SCENES.map((scene) => ({ ...scene, requires: [libraryOf(scene)] })),
  settings: [
    range('InterludePerCent', 0, 100, { label: 'Interludes', suffix: '%' }),
    choice('DesktopType', { Gradient: 1, Solid: 2, Desktop: 5 }, { label: 'Background' }),
    choice('SolidColor', COLOURS, { label: 'Color', when: { DesktopType: 'Solid' } }),
    choice('GradientColorTop', COLOURS, { label: 'From', when: { DesktopType: 'Gradient' } }),
    choice('GradientColorBottom', COLOURS, {
      label: 'To',
      when: { DesktopType: 'Gradient' },
      differsFrom: 'GradientColorTop',
    }),
    toggle('UseMessage', { label: 'Message' }),
  ],
  create({ module, values }) {
    const own = [...(SCENES[module.number - 1]?.settings ?? []).map(({ key }) => key), 'InterludePerCent'];
    const part = (wanted: boolean): Record<string, SettingValue> =>
      Object.fromEntries(Object.entries(values).filter(([key]) => own.includes(key) === wanted));
    return {
      sound: true,
      dosbox: { start: { delay: 4000 }, cycles: 10_000 },
      files: screensaver(FILE, {
        'WINDOWS/SYSTEM.INI': addDevice('EnterAct.386'),
        'WINDOWS/ENTERACT.INI': [
          setKeys('Global', {
            ...part(false),
            Module: `C:\\${libraryOf(module).replaceAll('/', '\\')}`,
            Sound: 1,
          }),
          setKey('DOOMSAVE', 'NumModule', module.number),
          setKeys(`DOOM II Screen Saver.${module.name}`, {
            ...part(true),
            Interlude: values.InterludePerCent ? 1 : 0,
          }),
        ],
      }),
    };
  },
});

function libraryOf({ number }: Scene): string {
  return `ENTERACT/DOOMSAVE/DOOMSV0${number}.DLL`;
}

/** Windows packs a colour with red in the lowest byte. */
function colorRef(rgb: string): number {
  return rgb.split(' ').reduce((sum, level, index) => sum + Number(level) * 256 ** index, 0);
}
