import { crlf } from '../support/zips.js';
import { testFamily } from './harness.js';

const INI = 'WINDOWS/ORIGINFX.INI';
const TABLE = 'ORIGINFX/ORIGINFX.DAT';

function record({ name }, index) {
  const bytes = Buffer.alloc(60).fill(0xee, 43);
  bytes.write(`M${index}.OFX`);
  bytes.write(name === 'Air Show' ? 'Air Show   ' : name, 13);
  return bytes;
}

testFamily({
  units: ['ORIGINFX', 'ORIGINSS'],
  payload: ({ modules }) => ({
    [INI]: crlf('[FX]', 'CurrentFile=', 'CurrentTitle=', 'DisplayMode=2'),
    [TABLE]: Buffer.concat(modules.map(record)),
  }),
  cases: [
    {
      unit: 'ORIGINFX',
      module: 'Avalanche',
      settings: { 'Slide Speed': 7, 'Color Speed': 500, 'Add Color': 'On' },
      ini: { [INI]: { FX: { CurrentFile: 'M4.OFX', CurrentTitle: 'Avalanche', DisplayMode: 0 } } },
      bytes: { [TABLE]: { [3 * 60 + 43]: 'eeee', [4 * 60 + 43]: '0007 01f4 0001 0000 0079 eeee' } },
      sound: false,
    },
    {
      unit: 'ORIGINFX',
      title: 'skips the empty places in a panel',
      module: 'Pyroworx',
      settings: { 'Clear Screen': 3, 'Clear Screen First': 'On' },
      bytes: { [TABLE]: { [18 * 60 + 43]: '0003 0000 0000 0001' } },
      sound: true,
    },
    {
      unit: 'ORIGINFX',
      title: 'finds a title that ends in spaces',
      module: 'Air Show',
      settings: { 'Clear Screen': 'Off' },
      lines: { [INI]: ['CurrentFile=M1.OFX', 'CurrentTitle=Air Show   '] },
      detail: '',
    },
    { unit: 'ORIGINSS', ini: { [INI]: { FX: { DisplayMode: 1 } } }, detail: '' },
  ],
});
