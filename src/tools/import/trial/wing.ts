import { join } from 'node:path';
import { GuestCrash } from '../../../emulator/dosbox.js';
import { capture } from '../../../pipeline/capture.js';
import type { Picked } from '../../../steps/pick/picked.js';
import { stage } from '../../../steps/stage/stage.js';
import { withScratch } from '../../../system/scratch.js';
import { encode1252 } from '../../../system/text.js';
import { Drive } from '../../../windows/drive.js';
import type { ImportJob } from '../job.js';
import { STOP_RECORDING } from '../windows/guest.js';
import { TRIAL_SECONDS } from './trial.js';

/** The test takes about one emulated minute on the fast machine. */
const MAX_SECONDS = 360;

/**
 * The first time that WinG meets a display driver, it tests it in a window that the check takes for a saver. This
 * lets that test finish, and keeps its result in the unit's payload.
 */
export async function profileWinG(picked: Picked, { app, draft, report }: ImportJob): Promise<void> {
  const profiles = await withScratch(async (dir) => {
    const staged = await stage({ picked, dir, duration: MAX_SECONDS }, app.config, app.context);
    const drive = new Drive(join(dir, 'c'));
    const read = (): string[] =>
      drive
        .ini('WINDOWS/WIN.INI')
        .entries('WinG')
        .map((entry) => entry.join('='));
    const before = read();
    let [hasStarted, result]: [boolean, string[]] = [false, []];
    const tick = (time: number): void => {
      const added = read().filter((line) => !before.includes(line));
      // While it tests, the value is a number. The result is a long row of letters.
      if (added.some((line) => /=[A-Z]{16}/.test(line))) result = added;
      if (added.length > 0 && !hasStarted)
        app.context.log.info('Letting WinG test the display, which it does once');
      hasStarted ||= added.length > 0;
      if (result.length > 0 || (!hasStarted && time >= TRIAL_SECONDS)) throw STOP_RECORDING;
    };
    await capture({ record: { ...staged, watchers: [{ frame() {}, tick }] } }, app).catch(
      (error: unknown) => {
        if (error !== STOP_RECORDING && !(error instanceof GuestCrash)) throw error;
      },
    );
    return result;
  });
  const zip = picked.unit.payload.at(-1)!;
  const payload = profiles.length > 0 ? await draft.read(zip) : undefined;
  if (!payload) return;
  payload.addLines('WIN.INI', encode1252(['[WinG]', ...profiles, ''].join('\r\n')));
  draft.put(zip, await payload.zip(), 'update');
  report.changes.push(`WinG has tested the display, and ${zip} keeps the result.`);
}
