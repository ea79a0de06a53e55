import { addToLoad, choice, defineUnit, range, setKeys } from 'dotscr';

export default defineUnit({
  name: 'MAGIC',
  fullname: 'Magic ScreenSaver',
  author: 'Bill Stewart & Ian MacDonald / Dynamic Information Systems',
  payload: ['MAGIC.zip'],
  packages: [{ zip: 'MAGIC.zip', marks: ['MAGIC.EXE'], signature: 'MAGICLIB', windows: ['MAGICLIB.EXE'] }],
  requires: ['WINDOWS/MAGIC.EXE', 'WINDOWS/MAGICLIB.EXE'],
  settings: [
    choice('moireLength', [25, 50, 75, 100, 150, { label: 'Max', value: 0 }], { label: 'Length' }),
    choice('MirrorMode', { None: 0, Horizontal: 1, Vertical: 2, Both: 3 }, { label: 'Mirror' }),
    range('moireSpeed', 1, 100, { label: 'Moire Speed', suffix: '%' }),
    range('colourSpeed', 0, 100, { label: 'Colour Speed', suffix: '%' }),
  ],
  create: ({ values }) => ({
    dosbox: { start: { after: 'MAGICLIB.EXE', delay: 3000 }, cycles: 3000 },
    files: {
      'WINDOWS/WIN.INI': [
        addToLoad('MAGIC.EXE'),
        setKeys('Magic', { ...values, iconState: 'static', ScreenSaverOn: 1, timeout: 0, PasswordSwitch: 0 }),
      ],
    },
  }),
});
