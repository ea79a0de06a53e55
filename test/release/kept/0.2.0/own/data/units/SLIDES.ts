// Written against 0.2. It makes every kind of stored edit, and its title card is cut from the clip.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { defineUnit, screensaver } from 'dotscr';

export default defineUnit({
  name: 'SLIDES',
  fullname: 'Slides',
  author: 'dotscr',
  payload: ['SLIDES.zip'],
  modules: [{ name: 'Slides', altText: 'One slide after another.' }, { name: 'Broken' }],
  create({ module }) {
    if (module.name === 'Broken') throw new Error('out of order');
    return {
      files: screensaver('WINDOWS/SLIDES.SCR'),
      filesCustom: {
        'WINDOWS/SLIDES.SCR': (_, destination) => writeFileSync(destination, 'slides 3\r\n'),
        'WINDOWS/MARIMBA.SCR': (_, destination) => {
          rmSync(destination, { force: true });
          mkdirSync(join(dirname(destination), 'SPARE'));
        },
      },
    };
  },
});
