import { checkbox, gauge, menu, slider, SOUND_ON, SPEEDS } from './after-dark/controls.js';
import { CLASSICS } from './after-dark/classics.js';
import { messages } from './after-dark/messages.js';
import {
  AQUATIC_REALM,
  CAN_OF_WORMS,
  GEOBOUNCE,
  GRAVITY,
  NOCTURNES,
  PUNCH_OUT,
  PUZZLE,
  RAINSTORM,
  STARRY_NIGHT,
  withSoundBox,
} from './after-dark/revised.js';
import { afterDark1 } from './after-dark/versions-1-2.js';

export default afterDark1({
  name: 'AFTERDRK',
  fullname: 'After Dark 1.0',
  payload: ['AFTERDRK.zip'],
  extras: { files: ['FADE.AD', 'SLIDESHO.AD'] },
  modules: [
    ...CLASSICS,
    messages('WINDOWS/MESSAGES.ADS'),
    { ...AQUATIC_REALM, loading: 3500, sound: false },
    withSoundBox(CAN_OF_WORMS, 3),
    {
      name: 'Clocks',
      file: 'CLOCKS.AD',
      sound: true,
      controls: [
        menu('Type', ['Modern', 'Antique', 'Digital']),
        slider('Float Speed', SPEEDS),
        checkbox('Show Seconds'),
        SOUND_ON,
      ],
    },
    {
      name: 'Flying Toasters',
      file: 'TOASTERS.AD',
      controls: [gauge('Flying Objects', 1, 12), slider('Toast', { Light: 0, Medium: 33, Dark: 67 })],
    },
    { ...GEOBOUNCE, sound: false },
    withSoundBox(GRAVITY, 3),
    { ...NOCTURNES, sound: false },
    withSoundBox(PUNCH_OUT, 3),
    withSoundBox(PUZZLE, 2),
    { ...RAINSTORM, name: 'Rain Storm' },
    { ...STARRY_NIGHT, sound: false },
  ],
});
