type Keys = Record<string, string | number | boolean>;

export interface GuestMachine {
  /** Keys of that section, `machine` among them. */
  dosbox: Keys;
  cycles: number;
  /** Whether the host plays the sound. */
  audible: boolean;
  /** The arguments of each `mount`. The guest can reach nothing else of the host. */
  mounts: string[];
  commands: string[];
}

/** `dosbox.conf` for installing something, on the hardware that runs have. Its paths are relative to its folder. */
export function guestConf({ dosbox, cycles, audible, mounts, commands }: GuestMachine): string {
  const sections: Record<string, Keys> = {
    sdl: { output: 'surface', waitonerror: false, usescancodes: false },
    dosbox: { memsize: 16, ...dosbox },
    cpu: { core: 'normal', cycles: `fixed ${cycles}` },
    mixer: { nosound: !audible },
    midi: { mpu401: 'none', mididevice: 'none' },
    joystick: { joysticktype: 'none' },
    serial: { serial1: 'disabled', serial2: 'disabled' },
    dos: { keyboardlayout: 'none' },
  };
  const settings = Object.entries(sections).map(([name, keys]) =>
    [`[${name}]`, ...Object.entries(keys).map((entry) => entry.join('='))].join('\n'),
  );
  const autoexec = [
    '@echo off',
    ...mounts.map((mount) => `mount ${mount}`),
    'config -securemode',
    ...commands,
  ];
  return [...settings, '[autoexec]', ...autoexec, ''].join('\n');
}
