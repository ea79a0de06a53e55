import { stringify, unsafe } from 'ini';
import { FIRST_ENGINE, type Recipe } from '../recipe.js';

/** What `cycles: 0` means outside real time: about the speed of a 100 MHz Pentium. */
export const FAST_MACHINE_CYCLES = 60_000;

export type ConfKeys = Record<string, string | number | boolean>;

/** The text of a `dosbox.conf`. Its `[autoexec]` section holds DOS commands and no keys, so it is appended as it is. */
export function formatConf(sections: Record<string, ConfKeys>, autoexec: string[]): string {
  // DOSBox reads a value literally, and a DOS file name may contain a #. So `ini`'s quotes and escapes are undone.
  const settings = stringify(sections).replace(/(?<==)".*"$|\\[#;]/gm, (escaped) => unsafe(escaped));
  return [settings, '[autoexec]', ...autoexec, ''].join('\n');
}

/**
 * The `dosbox.conf` for recording a recipe. Its paths are relative to the staged folder. Even a silent clip
 * gets a sound card, because the image's drivers show an error message if they find none.
 */
export function dosboxConf(recipe: Recipe, realtime = false): string {
  const { sound = false, cue, engine = FIRST_ENGINE } = recipe;
  const sections: Record<string, ConfKeys> = {
    sdl: { output: 'surface', waitonerror: false, priority: 'normal,normal', usescancodes: false },
    dosbox: {
      machine: recipe.machine,
      memsize: 16,
      captures: 'capture',
      demostart: recipe.start,
      democue: (cue?.after ?? '.SCR').replaceAll('/', '\\'),
      // The cue happens partway through a millisecond, so the next one is the earliest possible start.
      demodelay: Math.max(1, cue?.delay ?? 1000),
      demolength: Math.round(recipe.duration * 1000),
      demosound: sound,
      demorealtime: realtime,
      demodate: recipe.date,
      demoseed: recipe.seed,
      ...(cue?.slowFolder && { demoslow: `${cue.slowFolder.replaceAll('/', '\\')}\\` }),
      // Skipping the guest's busy-waits gains nothing in real time, where the cycles may also vary.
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
  return formatConf(sections, AUTOEXEC);
}

// No `exit` follows WIN: if Windows fails to start, its message stays on screen and is recorded.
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
