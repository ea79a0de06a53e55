import { menu, NONE, posterDelay } from './after-dark/controls.js';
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
        posterDelay('10 sec.'),
      ],
    },
  ],
});
