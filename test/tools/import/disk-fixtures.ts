import { kwajOf } from '../../support/archives.js';
import { dosProgram } from '../../support/disks.js';
import { crlf } from '../../support/zips.js';
import { DRIVERS, stockWindows } from './fixtures.js';

/** Three disks laid out as Windows' are. Their Setup is a batch file, which copies only if it finds the answers. */
export async function setupDisks({ version = '3.1.040', last = '' } = {}) {
  const windows = Object.entries(await stockWindows()).map(([path, content], i) => ({
    path,
    content,
    name: `F${i}.BIN`,
  }));
  const copies = windows.map(({ path, name }) => `copy D:\\${name} C:\\WINDOWS\\${path.replace('/', '\\')}`);
  const drivers = Object.entries({ ...DRIVERS.display, ...DRIVERS.sound });
  return [
    {
      'SETUP.EXE': dosProgram('D:\\STEPS.BAT'),
      'STEPS.BAT': crlf(
        'if not exist D:\\DOTSCR.SHH exit',
        'md C:\\WINDOWS',
        'md C:\\WINDOWS\\SYSTEM',
        ...copies,
        last,
      ),
      'SETUP.INF': crlf(
        ...['[data]', `Version = "${version}"`, '[winexec]', 'krnl386 = 2:f0.bin', '[disks]'],
        ...[1, 2, 3].map((disk) => `${disk} =. ,"Disk #${disk}",disk${disk}`),
        ...['[win.other]', '3:vsbd.386'],
      ),
    },
    { DISK2: '', ...Object.fromEntries(windows.map(({ name, content }) => [name, content])) },
    {
      DISK3: '',
      ...Object.fromEntries(drivers.map(([name, data]) => [name.replace(/.$/, '_'), kwajOf(data)])),
    },
  ];
}
