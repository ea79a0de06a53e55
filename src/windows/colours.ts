import { withZip } from '../system/containers/zip.js';
import { WindowsIni, windowsLines } from './ini.js';
import { layOut } from './layout.js';

/** Windows' own drivers with 16 colours or fewer. */
const FEW_COLOURS = /(^|\\)(VGA|VGAMONO|SUPERVGA|EGA\w*|HERCULES|OLIBW)\.DRV$/i;

/** The colours that a SYSTEM.INI asks for, 256 standing for more as well. A card's own driver says so in its label. */
export function coloursOf(system: WindowsIni): 16 | 256 {
  const file = system.get('boot', 'display.drv') ?? '';
  const label = file.includes('256') ? '' : (system.get('boot.description', 'display.drv') ?? '');
  return FEW_COLOURS.test(file) || /\b16[ -]colou?rs?\b|\dx16(?![\w.]| ?(bit|bpp|mil))/i.test(label)
    ? 16
    : 256;
}

/** The same for an image, of which only that one file is unpacked. */
export function coloursIn(zip: string): Promise<16 | 256> {
  return withZip(zip, async ({ members }) => {
    const system = layOut(members).findLast(({ path }) => path === 'WINDOWS/SYSTEM.INI');
    return coloursOf(new WindowsIni(system ? windowsLines(await system.read()) : []));
  });
}
