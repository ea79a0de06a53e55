import { CREATURES } from './intermission/creatures.js';
import { intermission } from './intermission/engine.js';
import { GAMES } from './intermission/games.js';
import { PATTERNS } from './intermission/patterns.js';
import { PICTURES } from './intermission/pictures.js';

export default intermission({
  name: 'INTERM40',
  fullname: 'Intermission 4.0',
  sound: false,
  // Many of its modules draw as fast as the machine lets them.
  cycles: 5000,
  delay: 2000,
  excluded: ['FADE.IMX', 'IM_ANIM.IMX', 'IMSHARK.IMQ'],
  modules: [...CREATURES, ...GAMES, ...PATTERNS, ...PICTURES].sort((a, b) => (a.name < b.name ? -1 : 1)),
});
