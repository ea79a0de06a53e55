import type { Drive } from './drive.js';
import { displayDriver } from './drivers.js';

/** DOSBox's card for a display driver, by the driver's file name or its descriptions. */
const CARDS: [RegExp, string][] = [
  [/^(SVGA256|DEMO256)\.DRV/, 'svga_et4000'],
  [/PARADISE|PVGA|WESTERN DIGITAL|\bWDC?\b|WD90/, 'svga_paradise'],
  [/ET-?3000/, 'svga_et3000'],
  [/ET-?4|TSENG|\bTLI/, 'svga_et4000'],
  [/\bS3|TRIO/, 'svga_s3'],
  [/^(VGA|VGAMONO|SUPERVGA)\.DRV/, 'svga_et4000'],
  [/^EGA/, 'ega'],
];

/** An unknown driver is most likely that of the original bot's image. */
const DEFAULT_CARD = 'svga_paradise';

/** The video card that the image's display driver needs. With another, the picture is black or garbled. */
export function machineFor(drive: Drive): string {
  return cardFor(drive) ?? DEFAULT_CARD;
}

/** Nothing if the driver is not known to be for a card that DOSBox emulates. */
export function cardFor(drive: Drive): string | undefined {
  const { file, description, label } = displayDriver(drive);
  const clues = `${file} ${label} ${description}`.toUpperCase();
  return CARDS.find(([form]) => form.test(clues))?.[1];
}
