import { utimesSync } from 'node:fs';
import { dosProgram } from '../../support/disks.js';
import { sandbox } from '../../support/sandbox.js';
import { addPayloads, crlf } from '../../support/zips.js';
import { importInto, neProgram, stockWindows, within } from './fixtures.js';

/** The demo desktop, which first runs the SAVER.BAT of the payload. That stands in for the saver's own code. */
export async function windows() {
  const { 'SSSTARS.SCR': _, 'WIN.COM': demo, ...rest } = await stockWindows();
  const start = crlf('if exist SAVER.BAT COMMAND /C SAVER.BAT', 'DEMO.COM');
  return within('WINDOWS', {
    ...rest,
    ...{ 'WIN.COM': dosProgram('C:\\WINDOWS\\START.BAT'), 'START.BAT': start, 'DEMO.COM': demo },
  });
}

/** A saver that shows the test card in its `.DAT` file if it finds these files, in turn, and else an error box. */
export function saver(name, needs = [], card = 'clock') {
  const checks = [...needs, `${name}.DAT`].map((file) => `if not exist ${file} goto end`);
  return {
    [`${name}.SCR`]: neProgram({ description: `SCRNSAVE : ${name}` }),
    'SAVER.BAT': crlf(...checks, `copy ${name}.DAT ${name}.SCR`, ':end'),
    ...(card && { [`${name}.DAT`]: card }),
  };
}

const DATE = new Date(1993, 0, 1);
export const library = (name) => neProgram({ description: name, flags: 0x8301 });

export async function setUp() {
  const box = sandbox();
  const payloads = await addPayloads(box, { '__main__.zip': await windows() });
  let count = 0;
  const take = (files, options) => {
    // With one date, the same files give the same zip.
    for (const [path, content] of Object.entries(files))
      utimesSync(box.write(`in${count}/${path}`, content), DATE, DATE);
    return importInto(box, `in${count++}`, { boot: true, ...options });
  };
  return { box, payloads, take };
}
