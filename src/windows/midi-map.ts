/** Offsets in MIDIMAP.CFG, and in an entry of its table of setups, which begins with the name. */
const CURRENT_SETUP = 6;
const SETUP_NUMBER = 48;

export const MIDI_MAP = 'WINDOWS/SYSTEM/MIDIMAP.CFG';

/** The MIDI Mapper's file with its "Ad Lib" setup chosen, as it is when new. Another's would name a card that is gone. */
export function withAdLibSetup(file: Buffer): Buffer {
  const entry = file.indexOf('Ad Lib\0');
  const copy = Buffer.from(file);
  if (entry > CURRENT_SETUP)
    file.subarray(entry + SETUP_NUMBER, entry + SETUP_NUMBER + 2).copy(copy, CURRENT_SETUP);
  return copy;
}
