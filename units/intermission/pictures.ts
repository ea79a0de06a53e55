import { choice, range, toggle } from 'dotscr';
import { bitmap } from '../microsoft/bitmaps.js';
import { letter, radio } from './controls.js';
import { animations, type IntermissionModule } from './engine.js';

const CARTOONS = animations({
  Clowns: 'CLOWN.ASA',
  'Cowboy Singer': 'COWBOY.ASA',
  'Dancing Pig': 'DPIG.ASA',
  'Golfing Ants': 'ANTGOLF.ASA',
  'Rapping Pig': 'PIG01S.ASA',
  Snooze: 'FACE.ASA',
});

const FILMS = animations({ Einstein: 'EINSTEIN.FLI', Flying: 'FLYING.FLI' });

const FILM_SETTINGS = [
  choice('Where', { Centered: 1, Random: 2, 'Upper Left': 4 }, { label: 'Position' }),
  toggle('Blank', { label: 'Erase Screen' }),
];

/** Communique's own examples, as font, size, style, alignment and text. The odd pair of letters breaks a line. */
const MESSAGES = {
  'Intermission!!': 'Arial,20,B,L,Intermission!!',
  'Out To Lunch': 'Helv,32,B,R,Out\xff\xfeTo\xff\xfeLunch',
  'Back in 10 Minutes': 'Helv,12,,C,Back in\xff\xfe10 Minutes.',
  'Leave a Message': 'Courier,20,BI,L,Leave a Message',
  'Time and Date': 'Times,32,,C,$t\xff\xfe$d',
};

/** The modules of Intermission 4.0 that show animations, pictures or words. */
export const PICTURES: IntermissionModule[] = [
  ...CARTOONS.map((module) => ({ ...module, sound: true })),
  ...FILMS.map((module) => ({ ...module, settings: FILM_SETTINGS })),
  { name: 'Paradise', file: 'PARADISE.MRF', delay: 4500 },
  { name: 'The Machine (Palette)', file: 'MACHINE.MSV' },
  {
    name: 'Bitmap Saver',
    file: 'IMBITMAP.IMX',
    settings: [
      bitmap('Bitmap Path', 'WINDOWS'),
      range('Num Bitmaps', 1, 100, { label: 'Blank After', random: [10, 100] }),
    ],
    keys: { 'Bitmap Speed': 0 },
  },
  {
    name: 'Communique',
    file: 'COMMNQUE.IMX',
    settings: [
      choice('Message0', MESSAGES, { label: 'Message' }),
      radio('Scrolling Text', 0, ['Jumping', 'Scrolling', 'Bouncing'], { label: 'Motion' }),
      range('Speed', 1, 20, { random: [5, 20] }),
    ],
    keys: { 'Number of Messages': 1, 'Current Message': 0 },
  },
  {
    name: 'Photo Shoot',
    file: 'PHOTO.IMX',
    cycles: 20_000,
    delay: 5500,
    normal: { still: 30 },
    keys: { 'Change Every': 15, 'Original Size': 1, 'Random Order': 1 },
  },
  {
    name: 'Picture Show',
    file: 'IM_PICTU.IMX',
    normal: { still: 30 },
    settings: [
      choice('Where To Draw', { Center: 'c', Random: 'r', 'Upper Left': 'u' }, { label: 'Location' }),
      choice('Picture Show Speed', [5, 10, 15], { label: 'Seconds' }),
      toggle('Fade In'),
      toggle('Fade Out'),
      toggle('ForceBoxFade', { label: 'Block Fade', when: { 'Fade In': 'On' } }),
    ],
    keys: { 'Picture Show Path': 'C:\\WINDOWS' },
  },
  {
    name: 'Timepiece',
    file: 'TIMEPIEC.IMX',
    delay: 4000,
    settings: [
      range('Size', 30, 300, { step: 10, random: [100, 300] }),
      letter('Show face', { label: 'Face' }),
      letter('Solid face', { when: { 'Show face': 'On' } }),
      bitmap('Bitmap path', 'SAVER', { when: { 'Show face': 'On', 'Solid face': 'Off' } }),
      letter('Clip face', { when: { 'Show face': 'On', 'Solid face': 'Off' } }),
      letter('Show second hand', { label: 'Second Hand' }),
      letter('Show minute marks', { label: 'Minute Marks' }),
      letter('Show hour marks', { label: 'Hour Marks' }),
      letter('Jumping'),
      range('Jump time', 5, 120, { step: 5, suffix: ' s', random: [5, 25], when: { Jumping: 'On' } }),
    ],
    keys: ({ random }) => ({
      Sounds: '111111',
      // A digit for each hand, each kind of mark and the face. Black would not show.
      Colors: Array.from({ length: 5 }, () => random.oneOf([...'123456789ABCDEF'])).join(''),
    }),
    sound: true,
  },
];
