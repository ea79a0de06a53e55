import { join } from 'node:path';
import { GuestCrash } from '../../../emulator/dosbox.js';
import { type Frame, type FrameWatcher, StopRecording } from '../../../emulator/frame.js';
import type { App } from '../../../pipeline/app.js';
import { capture } from '../../../pipeline/capture.js';
import { stageWithoutExtensions } from '../../../pipeline/stage.js';
import type { Reason } from '../../../steps/check/rejection.js';
import type { Picked } from '../../../steps/pick/picked.js';
import { type MissingFile, MissingFiles } from '../../../steps/record/missing-files.js';
import { withScratch } from '../../../system/scratch.js';
import { encode1252 } from '../../../system/text.js';
import { Drive } from '../../../windows/drive.js';
import { WIN_INI } from '../../../windows/ini.js';
import { observe } from '../../survey/observe.js';
import type { ImportJob } from '../job.js';

/** A trial runs for longer only if the check has no verdict by then. */
const TRIAL_SECONDS = 4;
/** WinG's test takes about one emulated minute on the fast machine. */
const MAX_WING_SECONDS = 360;
/**
 * Names that do not count as missing: devices (no extension), wildcard searches, and files that Windows does not
 * need.
 */
const NEVER_NEEDED = /^[^.]*$|[*?]|^(SPART\.PAR|WINSTART\.BAT|DOSAPP\.INI)$/;

export interface Trial {
  picked: Picked;
  /** Why the check rejected it; null if it passed. */
  reason: Reason | null;
  screen: Frame | null;
  /** The files that it looked for and did not find. A saver that passes has some too. */
  missing: MissingFile[];
  /** The files that it opened, the latest last, such as `C:\WINDOWS\FISH.SCR`. */
  opened: string[];
}

/** Records the first seconds of a module, and judges them as a run would. Throws if it comes to no verdict. */
export async function runTrial(picked: Picked, app: App): Promise<Trial> {
  const missing = new MissingFiles();
  const opened = new Set<string>();
  const files: FrameWatcher = {
    opened(path) {
      opened.delete(path);
      opened.add(path);
    },
  };
  const { reason, picture } = await observe(picked, TRIAL_SECONDS, app, [missing, files]);
  const needed = missing.list().filter(({ name }) => !NEVER_NEEDED.test(name));
  return { picked, reason, screen: picture, missing: needed, opened: [...opened] };
}

/**
 * The first time that WinG meets a display driver, it tests it in a window that the check takes for a saver. This
 * lets that test finish, and keeps its result in the unit's payload. Returns the change for the report.
 */
export async function profileWinG(picked: Picked, { app, draft }: ImportJob): Promise<string[]> {
  const profiles = await withScratch(async (dir) => {
    const staged = await stageWithoutExtensions({ picked, dir, duration: MAX_WING_SECONDS }, app);
    const drive = new Drive(join(dir, 'c'));
    const entries = (): string[][] => drive.ini(WIN_INI).entries('WinG');
    const read = (): string[] => entries().map((entry) => entry.join('='));
    const before = read();
    let [hasStarted, result]: [boolean, string[]] = [false, []];
    const tick = (time: number): void => {
      const added = read().filter((line) => !before.includes(line));
      // While it tests, the value is a number. The result is a long row of letters.
      if (added.some((line) => /=[A-Z]{16}/.test(line))) result = added;
      if (added.length > 0 && !hasStarted)
        app.context.log.info('Letting WinG test the display, which it does once');
      hasStarted ||= added.length > 0;
      if (result.length > 0 || (!hasStarted && time >= TRIAL_SECONDS)) throw new StopRecording();
    };
    await capture({ record: { ...staged, watchers: [{ tick }] } }, app).catch((error: unknown) => {
      if (!(error instanceof GuestCrash)) throw error;
    });
    return result;
  });
  const zip = picked.unit.payload.at(-1)!;
  const payload = profiles.length > 0 ? await draft.payloads.read(zip) : undefined;
  if (!payload) return [];
  payload.addLines('WIN.INI', encode1252(['[WinG]', ...profiles, ''].join('\r\n')));
  draft.put(zip, await payload.zip(), 'update');
  return [`WinG has tested the display, and ${zip} keeps the result.`];
}
