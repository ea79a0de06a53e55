import { addDevice, dropKeys, type LineEdit, setKey, setKeys } from './edits.js';

/** One of Microsoft's drivers that works on the emulated machine, with what its Setup would write to SYSTEM.INI. */
export interface StockDriver {
  /** Its name in import's report. */
  name: string;
  /** The driver and then its other files. They belong in WINDOWS\SYSTEM. */
  files: string[];
  /** Keys of `[boot]` that are set only if their file is available. */
  extras?: Record<string, string>;
  edits(): LineEdit[];
}

const SMALL_FONTS = { 'fonts.fon': 'VGASYS.FON', 'fixedfon.fon': 'VGAFIX.FON', 'oemfonts.fon': 'VGAOEM.FON' };

export const SUPER_VGA: StockDriver = {
  name: 'Super VGA, 640x480 in 256 colours',
  files: ['SVGA256.DRV', 'VDDSVGA.386'],
  extras: { ...SMALL_FONTS, '386grabber': 'VGADIB.3GR' },
  edits: () => [
    ...display('svga256.drv', 'Super VGA 640x480 256 colors', 'vddsvga.386'),
    setKey('386Enh', 'SysVMIn2ndBank', 'FALSE'),
    // The driver stores the mode and chip of the card that it last ran on.
    dropKeys('svga256.drv', (key) => key !== ''),
    setKey('svga256.drv', 'resolution', 1),
  ],
};

export const VGA: StockDriver = {
  name: 'VGA, in 16 colours',
  files: ['VGA.DRV'],
  extras: { ...SMALL_FONTS, '386grabber': 'VGA.3GR' },
  edits: () => display('vga.drv', 'VGA', '*vddvga'),
};

export const WAVE: StockDriver = {
  name: 'Sound Blaster',
  files: ['SNDBLST2.DRV', 'VSBD.386'],
  edits: () => [
    setKey('drivers', 'Wave', 'sndblst2.drv'),
    addDevice('vsbd.386'),
    setKeys('sndblst.drv', { port: 220, int: 7 }),
  ],
};

export const MUSIC: StockDriver = {
  name: 'Ad Lib',
  files: ['MSADLIB.DRV', 'VADLIBD.386'],
  edits: () => [setKey('drivers', 'MIDI', 'msadlib.drv'), addDevice('vadlibd.386')],
};

function display(file: string, label: string, device: string): LineEdit[] {
  return [
    setKey('boot', 'display.drv', file),
    setKeys('boot.description', { 'display.drv': label, aspect: '100,96,96' }),
    setKey('386Enh', 'display', device),
  ];
}

/** Offsets in MIDIMAP.CFG, and in an entry of its table of setups, which begins with the name. */
const CURRENT_SETUP = 6;
const SETUP_NUMBER = 48;

export const MIDI_MAP = 'WINDOWS/SYSTEM/MIDIMAP.CFG';

/** The MIDI Mapper's file with its "Ad Lib" setup chosen, which is the default. Any other would name a missing card. */
export function withAdLibSetup(file: Buffer): Buffer {
  const entry = file.indexOf('Ad Lib\0');
  const copy = Buffer.from(file);
  if (entry > CURRENT_SETUP)
    file.subarray(entry + SETUP_NUMBER, entry + SETUP_NUMBER + 2).copy(copy, CURRENT_SETUP);
  return copy;
}
