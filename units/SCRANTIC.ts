import { defineUnit, screensaver, setKeys } from 'dotscr';

const FILE = 'WINDOWS/SCRANTIC.SCR';

/** Johnny's story takes this many days, and then starts again. */
const STORY_DAYS = 11;

export default defineUnit({
  name: 'SCRANTIC',
  fullname: 'Johnny Castaway (Screen Antics)',
  author: 'Sierra On-Line',
  payload: ['SCRANTIC.zip'],
  packages: [
    {
      zip: 'SCRANTIC.zip',
      folder: 'SIERRA/SCRANTIC',
      marks: ['RESOURCE.001'],
      // Every Sierra game has a file of that name.
      signature: 'JOHNWALK',
      files: ['RESOURCE.MAP'],
      windows: ['SCRANTIC.INI', 'SCRANTIC.SCR'],
    },
  ],
  requires: [FILE, 'SIERRA/SCRANTIC/RESOURCE.001'],
  calendar: 'today',
  create({ date }) {
    const day = (Math.floor(date.getTime() / 86_400_000) % STORY_DAYS) + 1;
    return {
      detail: () => `Date: ${date.toISOString().slice(0, 10)}, Day ${day} of ${STORY_DAYS}`,
      sound: true,
      files: screensaver(FILE, {
        'WINDOWS/SCRANTIC.INI': setKeys('ScreenSaver.ScreenAntics', {
          SourceDir: 'C:\\SIERRA\\SCRANTIC',
          Background: 1,
          Clouds: 1,
          Waves: 1,
          Sounds: 1,
          StartTime: 800,
          NumDays: day,
          Introduction: day,
          // The saver advances the story by a day unless these match its clock.
          CurrentYear: date.getUTCFullYear(),
          CurrentMonth: date.getUTCMonth() + 1,
          CurrentDay: date.getUTCDate(),
        }),
      }),
    };
  },
});
