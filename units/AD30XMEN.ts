import { checkbox, CLEAR_FIRST, gauge, menu, NONE, slider } from './after-dark/controls.js';
import { afterDark3 } from './after-dark/version-3.js';

export default afterDark3({
  name: 'AD30XMEN',
  fullname: 'After Dark: X-Men Screen Saver',
  payload: ['AD30XMEN.zip'],
  modules: [
    {
      name: 'Beast',
      file: 'X-MEN/XBEAST.AD',
      sound: true,
      controls: [
        menu('Where', ['Danger Room', 'Blank Screen', 'Desktop']),
        slider('Danger Level', { Low: 0, Medium: 33, High: 66 }),
        slider('Read', { Never: 0, Infrequently: 25, Sometimes: 50, Often: 75 }),
      ],
    },
    {
      name: 'Berzerk',
      file: 'X-MEN/XBERZERK.AD',
      sound: true,
      controls: [
        menu('Who', ['Wolverine', 'Bishop', 'Both', 'Random']),
        slider('Destructive', { Slightly: 0, Somewhat: 25, Quite: 50, Extremely: 75 }),
        CLEAR_FIRST,
      ],
    },
    {
      name: 'Magneto',
      file: 'X-MEN/XMAGNETO.AD',
      loading: 300,
      sound: true,
      controls: [
        CLEAR_FIRST,
        menu('Attraction', ['Negative', 'Positive']),
        slider('Evilness', { Not: 0, Semi: 25, Belligerent: 50, Extremely: 75 }),
        checkbox('Display Sphere'),
      ],
    },
    {
      name: 'Sentinels',
      file: 'X-MEN/XSENTINL.AD',
      sound: true,
      controls: [
        slider('Target', { Seldom: 0, Frequent: 25, Often: 50, Always: 75 }),
        checkbox('Skip Introduction'),
      ],
    },
    {
      name: 'Sound F/X',
      file: 'X-MEN/XSOUNDFX.AD',
      sound: true,
      controls: [
        slider('Frequency', { Rarely: 0, Seldom: 21, Sometimes: 42, Often: 63, Always: 84 }),
        slider('Clear After', { One: 0, Some: 17, 'Some More': 34, Lots: 51, 'Lots More': 68, Tons: 85 }),
      ],
    },
    {
      name: 'Telepathy',
      file: 'X-MEN/TELEPATH.AD',
      sound: true,
      controls: [
        // Custom shows the placeholder "User Message".
        menu('Message', ['Warning', 'Magneto', 'Assemble', 'Custom'], {
          random: ['Warning', 'Magneto', 'Assemble'],
        }),
        NONE,
        CLEAR_FIRST,
      ],
    },
    {
      name: 'X-Clocks',
      file: 'X-MEN/XCLOCKS.AD',
      sound: true,
      controls: [
        menu('Clock', ['X-Men', 'Gambit', 'Cyclops', 'Random']),
        slider('Speed', { 'Very Slow': 0, Slow: 25, Medium: 50, Supersonic: 75 }),
        CLEAR_FIRST,
        checkbox('Show Second Hand'),
      ],
    },
    {
      name: 'X-Logos',
      file: 'X-MEN/XLOGOS.AD',
      controls: [slider('Logos', { 'One Each': 0, 'Two Each': 34, 'Three Each': 68 }), CLEAR_FIRST],
    },
    {
      name: 'X-Men Action',
      file: 'X-MEN/XACTION.AD',
      sound: true,
      controls: [
        CLEAR_FIRST,
        checkbox('Fill With Logos'),
        gauge('Clear After', 1, 30, { suffix: ' min', random: [1, 2] }),
      ],
    },
    {
      name: 'X-Trivia',
      file: 'X-MEN/XTRIVIA.AD',
      sound: true,
      controls: [
        gauge('Timer', 5, 30, { suffix: ' secs' }),
        NONE,
        checkbox('Text Only'),
        checkbox('Show Answer'),
      ],
    },
    { name: 'X-Women', file: 'X-MEN/XWOMEN.AD', loading: 400, controls: [CLEAR_FIRST] },
  ],
});
