import { choice, range, toggle } from 'dotscr';
import { WING } from './import/runtimes.js';
import { intermission } from './intermission/engine.js';

const MUSIC = { Sound: 1, Music: 4 };
const NARRATED = { ...MUSIC, TextSound: 1, Quality: 1 };
const TEXT_SPEED = range('TextSpeed', 1, 5, { label: 'Text Speed' });

/** A LOGFONT in hexadecimal: MS Sans Serif, 32 pixels high. */
const CRAWL_FONT = `E0FF${'00'.repeat(16)}${Buffer.from('MS Sans Serif').toString('hex')}`
  .toUpperCase()
  .padEnd(100, '0');

export default intermission({
  name: 'SWSE',
  fullname: 'Star Wars Screen Entertainment',
  author: 'LucasArts',
  runtimes: [WING],
  settingsFile: 'WINDOWS/SWSE.INI',
  sound: true,
  modules: [
    { name: 'Blueprints', settings: [TEXT_SPEED], keys: NARRATED },
    { name: 'Cantina', settings: [TEXT_SPEED], keys: NARRATED },
    { name: 'Character Biographies', settings: [TEXT_SPEED], keys: NARRATED },
    {
      name: 'Darth Vader',
      keys: { Voice: 1, Breath: 1, Music: 4, Quality: 1, Delay: 30 },
      normal: { still: 45 },
    },
    { name: 'Death Star Trench', keys: { ...MUSIC, XWing: 1, Tie: 1 } },
    {
      name: 'Hyperspace',
      settings: [range('Delay', 5, 60), range('NumStars', 30, 400, { label: 'Stars' })],
      keys: { ...MUSIC, Quality: 1 },
    },
    { name: 'Imperial Clock', settings: [range('ClockStyle', 0, 1, { label: 'Style' })], keys: { Sound: 1 } },
    {
      name: 'Jawas',
      settings: [
        range('NumJawas', 1, 10, { label: 'Jawas' }),
        range('JawaTime', 1, 5, { label: 'Jawa Time' }),
      ],
      keys: { Sound: 1 },
    },
    { name: 'Lightsaber Duel', settings: [toggle('Blank')], keys: MUSIC },
    { name: 'Poster Art', settings: [TEXT_SPEED], keys: { ...NARRATED, Delay: 10, Captions: 1 } },
    { name: 'Rebel Clock', keys: { Sound: 1 } },
    {
      name: 'Scrolling Text',
      settings: [
        range('Distance', 0, 7),
        range('ScrollSpeed', 0, 6, { label: 'Speed' }),
        choice('Align', [1, 2, 4]),
      ],
      keys: { TextFile: 'C:\\SAVER\\SWTEXT.TXT', FontInfo: CRAWL_FONT, Music: 4, UseEdit: 0 },
    },
    {
      name: 'Space Battles',
      settings: [
        range('MaxShips', 2, 14, { label: 'Ships' }),
        range('MaxLargePlanets', 0, 8, { label: 'Large Planets' }),
        range('MaxSmallPlanets', 0, 11, { label: 'Small Planets' }),
        toggle('ShipDrift', { label: 'Ship Drift' }),
        toggle('LargeDrift', { label: 'Large Drift' }),
        toggle('SmallDrift', { label: 'Small Drift' }),
        toggle('Viewport'),
        choice('ChangeScene', [0, 60], { label: 'Change Scene' }),
      ],
      keys: { ...MUSIC, UseFullScreen: 1 },
    },
    { name: 'Storyboards', settings: [TEXT_SPEED], keys: { ...NARRATED, StartAt: 2 } },
  ],
});
