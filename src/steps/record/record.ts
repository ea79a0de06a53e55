import { type DosboxRun, GuestCrash, runDosbox } from '../../emulator/dosbox.js';
import { requireEngine } from '../../emulator/engine.js';
import type { FrameWatcher, SaverStart, Sink } from '../../emulator/frame.js';
import { invalidStream, MessageReader } from '../../emulator/messages.js';
import { Screen } from '../../emulator/screen.js';
import { FIRST_ENGINE, type Recipe } from '../../recipe.js';
import type { Context } from '../../system/context.js';
import { decode1252 } from '../../system/text.js';
import { type Digest, DIGEST_VERSION, Digester } from './digest.js';

export interface RecordJob extends Omit<DosboxRun, 'reportLookups'> {
  recipe?: Pick<Recipe, 'engine'>;
  watchers: FrameWatcher[];
  sinks: Sink[];
  /** Defaults to the current version. A replay gives the version of the digest that it compares with. */
  digestVersion?: number;
  /**
   * Called at each tick. If it returns true, the recording stops there, and the watchers' `end` is not called.
   * The digest then lacks the sound that the emulator has yet to send. So the size of the emulator's batches of
   * sound must not change, or stored runs would no longer match their replays.
   */
  isEnough?(time: number): boolean;
}

export interface Recording {
  /** Emulated milliseconds from power-on to the first frame. */
  start: number;
  /**
   * The recorded length. It is less than the recipe's duration if the recording was stopped, or if the guest switched
   * the machine off.
   */
  seconds: number;
  /** Equal to `seconds` if `isEnough` stopped the recording, and otherwise absent. */
  stop?: number;
  /** The number of frames that differ from the frame before. */
  frames: number;
  digest: Digest;
  /**
   * The first `.SCR` file that the guest opened, or null if it opened none. With `start: 'auto'`, null means that the
   * wait timed out.
   */
  saver: SaverStart | null;
  /** The size of the first frame. */
  width: number;
  height: number;
}

/** Runs the staged folder's `dosbox.conf`, and hands what is seen and heard to watchers and sinks. */
export async function record(job: RecordJob, context: Context): Promise<Recording> {
  const { watchers, sinks } = job;
  await requireEngine(job.recipe?.engine ?? FIRST_ENGINE, job.dosbox, context.signal);
  const reader = new MessageReader();
  const screen = new Screen();
  const digester = new Digester(job.digestVersion ?? DIGEST_VERSION);
  let start: number | null = null;
  let saver: SaverStart | null = null;
  let size: { width: number; height: number } | null = null;
  let frames = 0;
  const result = (seconds: number, uptime: number): Recording => {
    if (start === null || !size) throw endedBeforeStart(uptime);
    return { start, seconds, frames, digest: digester.result(), saver, ...size };
  };

  const reportLookups = watchers.some((watcher) => watcher.lookedUp);
  for await (const chunk of runDosbox({ ...job, reportLookups }, context.signal)) {
    for (const { letter, body } of reader.read(chunk)) {
      const uptime = body.length >= 4 ? body.readUInt32LE(0) : 0;
      const time = (uptime - (start ?? uptime)) / 1000;
      switch (letter) {
        case 'F':
          screen.apply(body);
          frames++;
          size ??= { width: screen.width, height: screen.height };
          digester.frame(screen, body);
          for (const watcher of watchers) watcher.frame?.(screen);
          for (const sink of sinks) await sink.frame(screen, body);
          break;
        case 'S':
          digester.sound(body);
          for (const watcher of watchers) watcher.sound?.(body);
          for (const sink of sinks) await sink.sound?.(body);
          break;
        case 'T':
          if (start === null) {
            for (const watcher of watchers) watcher.waiting?.(uptime);
            break;
          }
          for (const watcher of watchers) watcher.tick?.(time);
          for (const sink of sinks) await sink.tick(time);
          if (job.isEnough?.(time)) return { ...result(time, uptime), stop: time };
          break;
        case 'P':
          screen.apply(body);
          for (const watcher of watchers) watcher.frameBeforeClip?.(screen);
          break;
        case 'O':
          for (const watcher of watchers) watcher.opened?.(pathIn(body), uptime);
          break;
        case 'L':
        case 'M':
          for (const watcher of watchers) watcher.lookedUp?.(pathIn(body), letter === 'L', uptime);
          break;
        case 'V':
          saver = { path: pathIn(body), uptime };
          for (const watcher of watchers) watcher.saverStarted?.(saver, screen);
          break;
        case 'B':
          start = uptime;
          break;
        case 'E': {
          const recording = result(time, uptime);
          for (const watcher of watchers) watcher.end?.(time);
          return recording;
        }
        default:
          throw invalidStream();
      }
    }
  }
  throw invalidStream();
}

function pathIn(body: Buffer): string {
  return decode1252(body.subarray(4));
}

function endedBeforeStart(uptime: number): GuestCrash {
  return new GuestCrash(
    `The emulated machine switched itself off after ${uptime} ms, before the recording was due to start. ` +
      "Check the image's WINDOWS folder and the unit's start time.",
  );
}
