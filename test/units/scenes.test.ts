import { crlf } from '../support/zips.js';
import { testFamily } from './harness.js';

testFamily({
  units: ['MSSCENE1', 'MSSCENE2'],
  payload: ({ modules }) => {
    const sets = ['[Sets]', ...modules.map(({ name }, i) => `${name}=C:\\SCENES\\PICSETS\\SET${i}`)];
    return {
      'WINDOWS/SCENES.INI': crlf('[Saver]', 'CurrentPictureSet=None', 'nextpicture=0', ...sets),
      'WINDOWS/SCENES2.INI': crlf('[Saver]', 'NextCollection=None', 'NextPicture=0', ...sets),
    };
  },
  cases: [
    {
      unit: 'MSSCENE1',
      module: 'Outer Space',
      settings: { NextPicture: 48 },
      ini: { 'WINDOWS/SCENES.INI': { Saver: { CurrentPictureSet: 'Outer Space', NextPicture: 48 } } },
      detail: 'First Picture: 48',
    },
    {
      unit: 'MSSCENE2',
      title: 'leaves the saver one collection',
      module: 'Flight',
      ini: {
        'WINDOWS/SCENES2.INI': {
          Saver: { NextCollection: 'Flight' },
          Sets: { Flight: 'C:\\SCENES\\PICSETS\\SET1', Hollywood: undefined, Undersea: undefined },
        },
        'WINDOWS/SYSTEM.INI': { boot: { 'SCRNSAVE.EXE': 'C:\\WINDOWS\\MSSCENES.SCR' } },
      },
    },
  ],
});
