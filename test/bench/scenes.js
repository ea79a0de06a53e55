const STARFIELD = ['--unit', 'SSSTARS', '--set', 'Density=150'];
const FLYING = ['--unit', 'SSFLYWIN', '--set', 'Density=200', '--set', 'WarpSpeed=10'];

/** A scene has the command line's `args`, or a test `card` of the demo. */
export const SCENES = [
  { name: 'sparse', image: 'demo', title: 'Starfield', args: STARFIELD },
  { name: 'sparse', image: 'windows', title: 'Starfield', args: STARFIELD },
  { name: 'busy', image: 'demo', title: 'Plasma', card: 'busy' },
  { name: 'busy', image: 'windows', title: 'Flying Windows', args: FLYING },
  { name: 'sound', image: 'demo', title: 'Marimba', args: ['--unit', 'MARIMBA'] },
  { name: 'sound', image: 'windows', title: 'Johnny Castaway', args: ['--unit', 'SCRANTIC'] },
];
