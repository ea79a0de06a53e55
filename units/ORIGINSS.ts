import { defineUnit } from 'dotscr';
import { ORIGIN_FX, startOriginFx } from './origin/engine.js';

export default defineUnit({
  ...ORIGIN_FX,
  name: 'ORIGINSS',
  modules: [{ name: 'Slide Show' }],
  normal: { still: true },
  create: () => startOriginFx({ DisplayMode: 1 }),
});
