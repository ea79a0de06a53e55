import { menu, NONE, timer } from './after-dark/controls.js';
import { afterDark2 } from './after-dark/versions-1-2.js';

export default afterDark2({
  name: 'ADMARVEL',
  fullname: 'After Dark: Marvel Comics Screen Posters (2.0)',
  payload: ['ADARK20.zip', 'ADMARVEL.zip'],
  extras: { files: ['DECO.DLL', 'MRVLIMAG/*'] },
  modules: [
    {
      name: 'Marvel Comics',
      file: 'MARVEL.AD',
      loading: 8500,
      normal: { still: 60 },
      controls: [
        NONE,
        NONE,
        menu('FX', [
          'Blink',
          'Radial',
          'Wipe',
          'Split',
          'Iris',
          'Blinds',
          'Bars',
          'Reveal',
          'Dissolve',
          'Random',
        ]),
        timer(
          'Delay',
          {
            '10 sec.': 0,
            '30 sec.': 13,
            '1 min.': 26,
            '2 min.': 39,
            '5 min.': 52,
            '10 min.': 65,
            '20 min.': 78,
            '30 min.': 91,
            '1 hr.': 99,
          },
          '10 sec.',
        ),
      ],
    },
  ],
});
