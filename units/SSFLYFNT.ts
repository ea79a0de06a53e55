import { choice, range, text } from 'dotscr';
import { installedFonts } from './microsoft/fonts.js';
import { microsoftSaver } from './microsoft/saver.js';

export default microsoftSaver({
  name: 'SSFLYFNT',
  fullname: 'Flying Fonts',
  section: 'ScreenSaver.Flying Fonts',
  settings: [
    text('String', ['TrueType', 'Windows', 'Fonts', 'Back soon'], { label: 'Text', maxLength: 20 }),
    choice('Effects', { Flying: 1, Spinning: 2, Rollercoaster: 4 }, { label: 'Effect' }),
    range('Speed', 1, 100),
    choice('lfFaceName', [], { label: 'Font', discover: installedFonts }),
    choice('lfWeight', { Off: 400, On: 700 }, { label: 'Bold', when: { lfWeight: 'On' } }),
    choice('lfItalic', { Off: 0, On: 255 }, { label: 'Italic', when: { lfItalic: 'On' } }),
    // A bit for each colour of the dialog's palette, which would mean nothing in a caption. The lowest is invisible.
    range('Colors', 2, 32_766, { step: 2, caption: false }),
  ],
  keys: ({ values }) => ({
    ...values,
    Duration: 100,
    lfCharSet: 0,
    lfOutPrecision: 3,
    lfClipPrecision: 2,
    lfPitchAndFamily: 0,
  }),
});
