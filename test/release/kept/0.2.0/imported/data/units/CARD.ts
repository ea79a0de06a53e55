import { copyFileSync } from 'node:fs';
import {
  addToLoad,
  choice,
  defineUnit,
  editSection,
  range,
  screensaver,
  setKey,
  setKeys,
  text,
  toggle,
} from 'dotscr';

const SECTION = 'Screen Saver.Stars';

export default defineUnit({
  name: 'CARD',
  fullname: 'Test card',
  author: 'dotscr',
  payload: [],
  modules: [
    { name: 'Stars', file: 'WINDOWS/SSSTARS.SCR' },
    { name: 'Nothing', file: 'WINDOWS/ABSENT.SCR' },
  ],
  settings: [
    range('Density', 100, 200, { step: 10 }),
    choice('WarpSpeed', { Slow: 5, Fast: 10 }),
    toggle('Spare'),
    text('Motto', ['Ad astra'], { caption: false }),
  ],
  create: ({ module, values, settings, random, describe }) => ({
    files: screensaver(module.file, {
      'WINDOWS/CONTROL.INI': [
        setKeys(SECTION, values),
        setKey(SECTION, 'Density', Number(values.Density) - random.integer(0, 9)),
        editSection(SECTION, (lines) => lines.toSorted()),
      ],
      'WINDOWS/WIN.INI': addToLoad('CLOCK.EXE'),
    }),
    filesCustom: { 'WINDOWS/MARIMBA.SCR': (source, destination) => copyFileSync(source, destination) },
    detail: describe,
    followup: () => `Motto: ${settings.Motto}`,
  }),
});
