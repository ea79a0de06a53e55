import { menu, NONE, posterDelay } from './after-dark/controls.js';
import { afterDark2 } from './after-dark/versions-1-2.js';

export default afterDark2({
  name: 'ADSTPOST',
  fullname: 'After Dark: Star Trek Screen Posters (2.0)',
  payload: ['ADARK20.zip', 'ADSTPOST.zip'],
  extras: { files: ['DECO.DLL', 'STARTREK/*'] },
  modules: [
    {
      name: 'StarTrek Poster',
      file: 'STARTREK.AD',
      loading: 14_500,
      normal: { still: 60 },
      controls: [
        NONE,
        NONE,
        menu('FX', ['Blink', 'Rain', 'Wipe', 'Split', 'Spiral', 'Blinds', 'Reveal', 'Beaming', 'Random']),
        posterDelay('Short'),
      ],
    },
  ],
});
