import type { Check } from '../steps/check/check.js';
import { GivenUp } from '../steps/check/rejection.js';
import type { Host } from '../plugins/extensions/extensions.js';
import { GuestCrash } from '../emulator/dosbox.js';
import type { Staged } from '../steps/stage/stage.js';
import type { Clip } from './capture.js';
import { type Shot, take } from './take.js';

/** Films a staged folder under the check's eye. With no clip, the check has the rejection. */
export async function judgedTake(staged: Staged, shot: Shot, check: Check, host: Host): Promise<Clip | null> {
  try {
    return await take(staged, { ...shot, watchers: [check, ...(shot.watchers ?? [])] }, host);
  } catch (error) {
    if (error instanceof GivenUp) return null;
    if (!(error instanceof GuestCrash)) throw error;
    check.note({ code: 'short', message: `the clip is short. ${error.message}` });
    return null;
  }
}
