import type { Frame, FrameWatcher } from '../../../emulator/frame.js';
import type { App } from '../../../pipeline/app.js';
import type { Reason } from '../../../steps/check/rejection.js';
import type { Picked } from '../../../steps/pick/picked.js';
import { type MissingFile, MissingFiles } from '../../../steps/record/missing-files.js';
import { Failure } from '../../../system/errors.js';
import { observe } from '../../survey/observe.js';
import { boots } from '../windows/boot.js';

/** A trial lasts longer only while the check cannot yet tell. */
export const TRIAL_SECONDS = 4;
/** Devices, which have no ending, searches by pattern, and files that Windows looks for but does without. */
const NEVER_NEEDED = /^[^.]*$|[*?]|^(SPART\.PAR|WINSTART\.BAT|DOSAPP\.INI)$/;

export interface Trial {
  picked: Picked;
  /** Why the check rejected it, or why it could not be recorded; null if it passed. */
  reason: { code: Reason['code'] | 'error'; message: string } | null;
  screen: Frame | null;
  /** The files that it looked for and did not find. A saver that passes has some too. */
  missing: MissingFile[];
  /** The files that it opened, the latest last, such as `C:\WINDOWS\FISH.SCR`. */
  opened: string[];
}

/** Records the first seconds of a module, and judges them as a run would. */
export async function runTrial(picked: Picked, app: App): Promise<Trial> {
  const missing = new MissingFiles();
  const opened = new Set<string>();
  const files: FrameWatcher = {
    frame() {},
    opened(path) {
      opened.delete(path);
      opened.add(path);
    },
  };
  try {
    const { reason, picture } = await observe(picked, TRIAL_SECONDS, app, [missing, files]);
    return {
      picked,
      reason,
      screen: picture,
      missing: missing.list().filter(({ name }) => !NEVER_NEEDED.test(name)),
      opened: [...opened],
    };
  } catch (error) {
    if (!(error instanceof Failure) || app.context.signal.aborted) throw error;
    // If the fault is this machine's, as with a full disk, Windows alone fails too, and that ends the import.
    await boots(picked.image.main.path, app);
    return {
      picked,
      reason: { code: 'error', message: error.message.replace(/\.$/, '') },
      screen: null,
      missing: [],
      opened: [],
    };
  }
}
