import { choice, range, toggle } from 'dotscr';
import { microsoftSaver } from './microsoft/saver.js';

export default microsoftSaver({
  name: 'CHUTES',
  fullname: 'Chutes',
  author: 'Strange Software',
  zip: 'STRANGE.zip',
  file: 'CHUTE.SCR',
  section: 'ScreenSaver.Chutes',
  settings: [
    choice('Packer', {
      Expert: 0,
      Trainee: 1,
      'Summer Help': 2,
      'Back from the Pub': 3,
      Saboteur: 4,
      Psychopath: 5,
    }),
    choice('Limit', { 'One Only': 0, 'One or Two': 1, 'Up to Five': 2, Normal: 3 }, { label: 'Open Chutes' }),
    toggle('FastOff', { label: 'Skip Take-off' }),
    // Unless the take-off is skipped, a clip ends before the first refuelling.
    range('Passes', 1, 10, { when: { FastOff: 'On' } }),
  ],
});
