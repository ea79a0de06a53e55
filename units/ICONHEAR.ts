import { defineUnit, type ModuleDefinition, range, screensaver, setKeys } from 'dotscr';
import { bitmap } from './microsoft/bitmaps.js';

interface Saver extends ModuleDefinition {
  /** The name of the program, and of its section. */
  program: string;
  sound?: boolean;
}

const SAVERS: Saver[] = [
  {
    name: 'Bubbles',
    program: 'Bubbles',
    sound: true,
    settings: [range('Max_Bubbles', 1, 20, { label: 'Bubbles', random: [5, 20] })],
  },
  {
    name: 'Bullet Holes',
    program: 'Bullet',
    sound: true,
    settings: [range('Max_Bullets', 1, 10, { label: 'Bullets' })],
  },
  { name: 'Float a Bitmap', program: 'Floatbmp', settings: [bitmap('Bitmap', 'WINDOWS')] },
  { name: 'Float the Screen', program: 'Floater' },
  {
    name: 'Lines-O-Plenty',
    program: 'Moire',
    settings: [range('Max_Lines', 1, 4, { label: 'Lines' })],
  },
  { name: 'Rip-It', program: 'RipIt', sound: true },
  { name: 'Splotches', program: 'Splotch' },
];

const fileOf = ({ program }: Saver): string => `WINDOWS/${program.toUpperCase()}.SCR`;

export default defineUnit<Saver>({
  name: 'ICONHEAR',
  fullname: 'Icon Hear-It',
  author: 'Moon Valley Software',
  weight: SAVERS.length,
  payload: ['ICONHEAR.zip'],
  // Dim-It only darkens the screen. It is listed here so that import makes no unit for it.
  packages: [...SAVERS.map(({ program }) => program), 'DimIt'].map((program) => ({
    zip: 'ICONHEAR.zip',
    marks: [`${program.toUpperCase()}.SCR`],
    signature: `ScreenSaver.${program}`,
    files: ['MVS*.BMP'],
  })),
  modules: SAVERS.map((saver) => ({ ...saver, requires: [fileOf(saver)] })),
  create: ({ module, values }) => ({
    sound: module.sound,
    files: screensaver(fileOf(module), {
      'WINDOWS/CONTROL.INI': setKeys(`ScreenSaver.${module.program}`, {
        ...values,
        Sound: module.sound ? 1 : 0,
        PWProtected: 0,
      }),
    }),
  }),
});
