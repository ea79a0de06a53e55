import { crlf } from '../support/zips.js';
import { testFamily } from './harness.js';

const INI = 'WINDOWS/JPSAVER.INI';

testFamily({
  units: ['JURASSIC'],
  payload: ({ modules }) => ({
    [INI]: crlf(
      '[Modules]',
      'SelectedModule=0',
      ...modules.map(({ name }, i) => `Module${i + 1}=${name}`),
      ...modules.flatMap((_, i) => [
        `[Module${i + 1}]`,
        'SelectedOption=0',
        `Option1=C:\\JP\\M${i + 1}\\LOUD.SCO,0,Roars, and more`,
        `Option2=C:\\JP\\M${i + 1}\\QUIET.SCO,1,No sound`,
      ]),
    ),
    'WINDOWS/MDIABLTZ.INI': crlf('[Player]', 'path=C:\\'),
  }),
  cases: [
    {
      unit: 'JURASSIC',
      module: 'The Hunt',
      settings: { Option: 'No sound' },
      ini: {
        [INI]: { Modules: { SelectedModule: 3 }, Module4: { SelectedOption: 1 } },
        'WINDOWS/MDIABLTZ.INI': { Player: { path: 'C:\\JP\\M4\\' } },
      },
      sound: false,
    },
    {
      unit: 'JURASSIC',
      module: 'The Chase',
      settings: { Option: 'Roars, and more' },
      detail: 'Option: Roars, and more',
      sound: true,
    },
  ],
});
