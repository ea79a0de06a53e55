import { dosboxConf } from '../../src/emulator/dosbox-conf.js';
import { ensureEmulator } from '../../src/emulator/ensure.js';
import { record } from '../../src/steps/record/record.js';
import { sandbox, testApp } from './sandbox.js';

export const FIRST = { version: 1, core: 'interpreter' };
export const INTERPRETER = { version: 2, core: 'interpreter' };
export const RECOMPILER = { version: 2, core: 'recompiler' };

export const word = (value) => [value & 0xff, (value >> 8) & 0xff];

/** mov ax,13h; int 10h: 320x200 pixels of a byte each, at segment A000h. */
export const GRAPHICS = [0xb8, ...word(0x13), 0xcd, 0x10];

/** Records machine code as a DOS program in Windows' place. The result also has the last frame's `pixels`. */
export async function recordProgram(bytes, engine, duration = 1, otherWatchers = [], box = sandbox()) {
  const machine = { seed: 1, date: '1993-05-04T12:00:00', machine: 'svga_et4000', cycles: 10_000 };
  const recipe = { ...machine, duration, start: 100, engine };
  box.write('c/WINDOWS/WIN.COM', Buffer.from(bytes));
  box.write('dosbox.conf', dosboxConf(recipe));
  const { config, context } = testApp(box.config());
  const dosbox = await ensureEmulator(config.paths, context);
  let pixels;
  const watchers = [{ frame: (frame) => (pixels = Buffer.from(frame.pixels)) }, ...otherWatchers];
  const job = { dosbox, dir: box.home, recipe, timeoutMs: 60_000, watchers, sinks: [] };
  return { ...(await record(job, context)), pixels };
}
