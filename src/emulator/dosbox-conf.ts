import { FIRST_ENGINE, type Recipe } from '../recipe.js';

/** What `cycles: 0` means outside real time: about the speed of a 100 MHz Pentium. */
export const FAST_MACHINE_CYCLES = 60_000;

/**
 * The whole of `dosbox.conf`. Its paths are relative to the staged folder. The sound card is there even for
 * a silent clip, since the image's drivers complain on screen when they miss it.
 */
export function dosboxConf(recipe: Recipe, realtime = false): string {
  const { sound = false, cue, engine = FIRST_ENGINE } = recipe;
  const sections: Record<string, Record<string, string | number | boolean>> = {
    sdl: { output: 'surface', waitonerror: false, priority: 'normal,normal', usescancodes: false },
    dosbox: {
      machine: recipe.machine,
      memsize: 16,
      captures: 'capture',
      demostart: recipe.start,
      democue: (cue?.after ?? '.SCR').replaceAll('/', '\\'),
      // The millisecond of the cue itself has already begun.
      demodelay: Math.max(1, cue?.delay ?? 1000),
      demolength: Math.round(recipe.duration * 1000),
      demosound: sound,
      demorealtime: realtime,
      demodate: recipe.date,
      demoseed: recipe.seed,
      ...(cue?.slowFolder && { demoslow: `${cue.slowFolder.replaceAll('/', '\\')}\\` }),
      // In real time there is nothing to gain, and the cycles may vary.
      ...(engine.version > 1 && { demowaits: !realtime }),
    },
    render: { frameskip: 0, aspect: false, scaler: 'none' },
    cpu: {
      core: engine.core === 'recompiler' ? 'dynamic' : 'normal',
      cputype: 'auto',
      cycles: cycles(recipe, realtime),
    },
    mixer: { nosound: true, rate: 44100, prebuffer: 0 },
    midi: { mpu401: 'none', mididevice: 'none' },
    sblaster: { sbtype: 'sb16', sbbase: 220, irq: 7, dma: 1, hdma: 5, oplrate: 44100 },
    speaker: { pcspeaker: sound, pcrate: 44100, tandy: 'off', disney: false },
    joystick: { joysticktype: 'none' },
    serial: { serial1: 'disabled', serial2: 'disabled' },
    dos: { xms: true, ems: true, umb: true, keyboardlayout: 'none' },
  };
  const lines = Object.entries(sections).flatMap(([name, keys]) => [
    `[${name}]`,
    ...Object.entries(keys).map(([key, value]) => `${key}=${value}`),
    '',
  ]);
  return [...lines, '[autoexec]', ...AUTOEXEC, ''].join('\n');
}

// No `exit` follows WIN: if Windows gives up, its message stays on screen and is recorded.
const AUTOEXEC = [
  '@echo off',
  'mount c c',
  'config -securemode',
  'set PATH=C:\\WINDOWS;Z:\\',
  'c:',
  'cd \\WINDOWS',
  'cls',
  'win :',
];

function cycles(recipe: Recipe, realtime: boolean): string {
  if (recipe.cycles > 0) return `fixed ${recipe.cycles}`;
  return realtime ? 'max' : `fixed ${FAST_MACHINE_CYCLES}`;
}
