import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import { checkout } from './sandbox.js';

/** The bytes of a zip. A value is a file's content, or `{ content, ...yazl's options }`. */
export function zipOf(files) {
  const zip = new yazl.ZipFile();
  for (const [name, file] of Object.entries(files)) {
    const { content, ...options } =
      typeof file === 'string' || Buffer.isBuffer(file) ? { content: file } : file;
    zip.addBuffer(Buffer.from(content), name, { mtime: new Date(1993, 0, 1), ...options });
  }
  zip.end();
  return buffer(zip.outputStream);
}

export const crlf = (...lines) => lines.map((line) => `${line}\r\n`).join('');

/** Enough of a Windows to stage on. It does not boot. */
export const PAPER_WINDOWS = {
  'WINDOWS/WIN.COM': 'not a program',
  'WINDOWS/WIN.INI': crlf(
    '[windows]',
    'load=',
    'ScreenSaveActive=0',
    'ScreenSaveTimeOut=120',
    '',
    '[Desktop]',
  ),
  'WINDOWS/SYSTEM.INI': crlf(
    '[boot]',
    'shell=progman.exe',
    'display.drv=vga.drv',
    '',
    '[386Enh]',
    'device=*vpicd',
  ),
  'WINDOWS/CONTROL.INI': crlf('[current]', 'color schemes=Windows Default'),
};

/** Stand-ins for the four savers of MICROSOFT.zip that the demo re-creates. */
export const PAPER_SAVERS = Object.fromEntries(
  ['SSSTARS', 'SSMYST', 'SSFLYWIN', 'SSMARQUE'].map((name) => [`WINDOWS/${name}.SCR`, 'not a program']),
);

/** Fills a sandbox's default payloads folder, from maps of files by zip name, and returns the folder. */
export async function addPayloads(box, zips) {
  for (const [name, files] of Object.entries(zips)) {
    box.write(`.local/share/dotscr/payloads/${name}`, Buffer.isBuffer(files) ? files : await zipOf(files));
  }
  return join(box.data, 'payloads');
}

/** Makes the demo the sandbox's "Windows", with a unit whose saver is this test card (see payloads/demo/cards/cards.h). */
export async function addTestCard(box, card, { name = 'CARD', instance = {}, files = {} } = {}) {
  await addPayloads(box, {
    '__main__.zip': readFileSync(join(checkout, 'payloads/demo.zip')),
    [`${name}.zip`]: { [`WINDOWS/${name}.SCR`]: crlf(card), ...files },
  });
  box.write(
    `.local/share/dotscr/units/${name}.js`,
    `import { screensaver } from 'dotscr';
     export default { name: '${name}', fullname: 'Test card', author: 'dotscr', payload: ['${name}.zip'],
       create: () => ({ files: screensaver('WINDOWS/${name}.SCR'), ...${JSON.stringify(instance)} }) };`,
  );
}
