import { testFamily } from './harness.js';

const control = (section, keys) => ({ 'WINDOWS/CONTROL.INI': { [section]: keys } });

testFamily({
  units: ['CHUTES', 'LEAKROOF', 'MSSATURN', 'SSFLYFNT', 'SSFLYWIN', 'SSMARQUE', 'SSMYST', 'SSSTARS'],
  cases: [
    {
      unit: 'CHUTES',
      settings: { Packer: 'Saboteur', Limit: 'Up to Five' },
      ini: control('ScreenSaver.Chutes', { Packer: 4, Limit: 2 }),
    },
    {
      unit: 'LEAKROOF',
      settings: { Droplets: 9 },
      ini: control('ScreenSaver.Leaking roof', { Strength: 9 }),
    },
    {
      unit: 'MSSATURN',
      ini: { 'WINDOWS/SYSTEM.INI': { boot: { 'SCRNSAVE.EXE': 'C:\\WINDOWS\\SATURN.SCR' } } },
      detail: '',
    },
    {
      unit: 'SSFLYFNT',
      settings: { Effect: 'Rollercoaster', Bold: 'On', Italic: 'On' },
      ini: control('ScreenSaver.Flying Fonts', { Effects: 4, lfWeight: 700, lfItalic: 255 }),
    },
    {
      unit: 'SSSTARS',
      settings: { Density: 150, WarpSpeed: 3 },
      ini: {
        ...control('Screen Saver.Stars', { Density: 150, WarpSpeed: 3 }),
        'WINDOWS/SYSTEM.INI': { boot: { 'SCRNSAVE.EXE': 'C:\\WINDOWS\\SSSTARS.SCR' } },
      },
      detail: 'Density: 150, Warp Speed: 3',
      sound: false,
      start: 'auto',
    },
    {
      unit: 'SSFLYWIN',
      settings: { Density: 20 },
      ini: control('Screen Saver.Flying Windows', { Density: 20 }),
    },
    {
      unit: 'SSMYST',
      settings: { WalkRandom1: 'Two', StartColor1: 'Teal', Active2: 'Off' },
      ini: control('Screen Saver.Mystify', { WalkRandom1: 0, StartColor1: '0 128 128', Active2: 0 }),
    },
    {
      unit: 'SSMARQUE',
      settings: { Text: 'Hi', Underline: 1, Strikeout: 0, Italic: 0, Position: 'Random', Bold: 0 },
      ini: control('Screen Saver.Marquee', { Text: 'Hi', Attributes: '10010' }),
      followup: 'Text: Hi',
    },
  ],
});
