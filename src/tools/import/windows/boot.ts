import { dirname, join } from 'node:path';
import { GuestCrash } from '../../../emulator/dosbox.js';
import { copyFrame, type Frame, type SaverStart, StopRecording } from '../../../emulator/frame.js';
import type { App } from '../../../pipeline/app.js';
import { capture } from '../../../pipeline/capture.js';
import { stageWithoutExtensions } from '../../../pipeline/stage.js';
import { screensaver } from '../../../plugins/units/unit.js';
import { toUnit } from '../../../plugins/units/validate.js';
import { isBlank } from '../../../steps/check/picture.js';
import { type Failure, UsageError } from '../../../system/errors.js';
import { withScratch } from '../../../system/scratch.js';
import { Drive } from '../../../windows/drive.js';
import { displayDriver } from '../../../windows/drivers.js';
import { type Image, MAIN_ZIP } from '../../../windows/image.js';
import type { Boot } from '../report.js';
import { UnusableWindows } from './examine.js';
import { saveScreenshot, UnattendedGuest } from './guest.js';

const PROBE_FILE = 'WINDOWS/DOTSCR.SCR';

/** Windows opens its screensaver only once it is up and idle. An empty file shows that as well as a real one. */
const PROBE = toUnit({
  name: 'IMPORT',
  fullname: 'Trial boot',
  author: 'dotscr',
  payload: [],
  create: () => ({ files: screensaver(PROBE_FILE, { [PROBE_FILE]: [] }) }),
});

/**
 * Stages and boots an image as a run would. Throws `UnusableWindows` unless it shows a desktop and starts its saver,
 * or a `UsageError` if it fails only because of the video card that the owner has set.
 */
export async function bootOnce(zip: string, input: string, app: App, pictureName = 'boot'): Promise<Boot> {
  const { machine } = app.config.record;
  try {
    return await boot(zip, input, app, pictureName);
  } catch (error) {
    if (machine === undefined || !(error instanceof UnusableWindows)) throw error;
    const config = { ...app.config, record: { ...app.config.record, machine: undefined } };
    await boot(zip, input, { ...app, config }, `${pictureName}-usual-card`).catch((other: unknown) => {
      throw other instanceof UnusableWindows ? error : other;
    });
    throw new UsageError(
      `[record] machine = ${machine} is the wrong video card for the Windows in ${input}, which boots without that key. ` +
        `Remove it from ${config.file}, and import again.`,
    );
  }
}

function boot(zip: string, input: string, app: App, pictureName: string): Promise<Boot> {
  const { config, context } = app;
  const refusal = (cause: string): Failure =>
    new UnusableWindows(`The Windows in ${input} does not boot. ${cause}`);
  const main = { name: MAIN_ZIP, path: zip };
  const image: Image = {
    kind: 'windows',
    folder: dirname(zip),
    main,
    files: new Set(),
    zips: new Map(),
    colours: 256,
  };
  const picked = { unit: PROBE, module: PROBE.modules[0]!, image, seed: 0 };
  return withScratch(async (dir) => {
    const seen = new BootWatcher();
    const staged = await stageWithoutExtensions({ picked, dir, duration: 0.5 }, app);
    const display = displayDriver(new Drive(join(dir, 'c')));
    context.log.info(`Booting Windows with ${display.file}`);
    await capture({ record: { ...staged, watchers: [seen] } }, app).catch((error: unknown) => {
      throw error instanceof GuestCrash ? refusal(error.message) : error;
    });
    const { screen, saverStartMs, lastFile } = seen;
    if (!screen) throw refusal('It showed no picture.');

    const picture = await saveScreenshot(pictureName, screen, config);
    if (saverStartMs && !screen.text && !isBlank(screen))
      return { ...measure(screen, saverStartMs, display.file), picture };
    if (!screen.text && isBlank(screen)) {
      throw refusal(
        `Its screen stayed blank on the card ${staged.recipe.machine}: set [record] machine to the one that its display driver needs.`,
      );
    }
    const cause = screen.text ? 'It stopped at a text screen' : 'It never started its screensaver';
    throw refusal(
      `${cause}${picture ? `, which ${picture} shows` : ''}. The last file that it opened was ${lastFile}.`,
    );
  });
}

/** Whether a stored image boots. Throws if this machine cannot tell, for example because its disk is full. */
export async function boots(zip: string, app: App): Promise<boolean> {
  try {
    return Boolean(await bootOnce(zip, zip, app, 'stored-image'));
  } catch (error) {
    if (error instanceof UnusableWindows) return false;
    throw error;
  }
}

class BootWatcher extends UnattendedGuest {
  /** When Windows opened its screensaver, in emulated milliseconds. */
  saverStartMs = 0;

  saverStarted({ uptime }: SaverStart, desktop: Frame): void {
    [this.screen, this.saverStartMs] = [copyFrame(desktop), uptime];
    throw new StopRecording();
  }
}

/**
 * In 256 colours Windows keeps white at the top of the palette. The demo does not, so it is known by its driver's
 * name.
 */
function measure(
  { width, height, pixels, palette }: Frame,
  uptime: number,
  driver: string,
): Omit<Boot, 'picture'> {
  const colours = !palette ? 'more' : pixels.some((index) => index > 15) || driver.includes('256') ? 256 : 16;
  return { width, height, colours, seconds: Math.round(uptime / 100) / 10 };
}
