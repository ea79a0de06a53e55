import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../../config/config.js';
import { type ConfKeys, formatConf } from '../../../emulator/dosbox-conf.js';
import { copyFrame, type Frame, type FrameWatcher, StopRecording } from '../../../emulator/frame.js';
import { writePng } from '../../../steps/encode/png.js';

/** Keeps the last screen, and stops a guest that waits for a key. */
export class UnattendedGuest implements FrameWatcher {
  screen: Frame | undefined;
  lastFile = 'none';
  private lastOpening = 0;

  /** `stuckMs` is how long, in emulated time, the guest may open no file. */
  constructor(private readonly stuckMs = { text: 3000, graphics: 8000 }) {}

  frameBeforeClip(frame: Frame): void {
    this.screen = copyFrame(frame);
  }

  opened(path: string, uptime: number): void {
    if (!path.startsWith('Z:')) [this.lastFile, this.lastOpening] = [path, uptime];
  }

  waiting(uptime: number): void {
    if (uptime > this.lastOpening + this.stuckMs[this.screen?.text ? 'text' : 'graphics'])
      throw new StopRecording();
  }
}

/** Saves a screen for the owner to look at. In a container the cache is read-only, so the data folder comes next. */
export async function saveScreenshot(name: string, screen: Frame, { paths }: Config): Promise<string | null> {
  for (const folder of [paths.cache, join(paths.data, 'cache')]) {
    const picture = join(folder, `import-${name}.png`);
    try {
      mkdirSync(folder, { recursive: true });
      await writePng(picture, screen);
      return picture;
    } catch {
      // The picture is only an aid, so the import goes on without it.
    }
  }
  return null;
}

interface GuestMachine {
  /** Keys of that section, `machine` among them. */
  dosbox: ConfKeys;
  cycles: number;
  /** Whether the host plays the sound. */
  audible: boolean;
  /** The arguments of each `mount`. The guest can reach nothing else of the host. */
  mounts: string[];
  commands: string[];
}

/** `dosbox.conf` for installing something, on the hardware that runs have. Its paths are relative to its folder. */
export function guestConf({ dosbox, cycles, audible, mounts, commands }: GuestMachine): string {
  const sections: Record<string, ConfKeys> = {
    sdl: { output: 'surface', waitonerror: false, usescancodes: false },
    dosbox: { memsize: 16, ...dosbox },
    cpu: { core: 'normal', cycles: `fixed ${cycles}` },
    mixer: { nosound: !audible },
    midi: { mpu401: 'none', mididevice: 'none' },
    joystick: { joysticktype: 'none' },
    serial: { serial1: 'disabled', serial2: 'disabled' },
    dos: { keyboardlayout: 'none' },
  };
  const mounting = mounts.map((mount) => `mount ${mount}`);
  return formatConf(sections, ['@echo off', ...mounting, 'config -securemode', ...commands]);
}
