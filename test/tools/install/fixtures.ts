import { once } from 'node:events';
import { execa } from 'execa';
import { afterAll, beforeAll } from 'vitest';
import { dosProgram } from '../../support/disks.js';
import { sandbox } from '../../support/sandbox.js';
import { addPayloads, crlf, PAPER_WINDOWS } from '../../support/zips.js';

/** The display that `useDisplay` has started. */
export let DISPLAY;

/** Runs an X server for the tests of the calling file. */
export function useDisplay() {
  let server;
  beforeAll(async () => {
    server = execa(
      'Xvfb',
      ['-displayfd', '1', '-screen', '0', '800x600x24', '-nolisten', 'tcp', '-noreset'],
      {
        reject: false,
      },
    );
    DISPLAY = `:${String(await once(server.stdout, 'data')).trim()}`;
  });
  afterAll(() => server.kill() && server);
}

/** A "Windows" that does what its batch file says, and ends. */
export async function withWindows(steps = [], payloads = {}) {
  const box = sandbox({ DISPLAY });
  const windows = {
    'WINDOWS/WIN.COM': dosProgram('C:\\WINDOWS\\STEPS.BAT'),
    'WINDOWS/STEPS.BAT': crlf(...steps),
  };
  await addPayloads(box, { '__main__.zip': { ...PAPER_WINDOWS, ...windows }, ...payloads });
  return box;
}
