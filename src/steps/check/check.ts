import type { Config } from '../../config/config.js';
import {
  copyFrame,
  type Frame,
  type FrameWatcher,
  type SaverStart,
  StopRecording,
} from '../../emulator/frame.js';
import type { Normal } from '../../plugins/units/normal.js';
import type { Recipe } from '../../recipe.js';
import { BootCheck } from './boot.js';
import { ClipEnd } from './clip-end.js';
import { ClipStart } from './clip-start.js';
import { Fingerprint } from './fingerprint.js';
import { type Flashing, FlashMeter } from './flashing.js';
import type { Reason, Rejection } from './rejection.js';
import { formatSeconds, isBadEnding, isTooLong, reasonFor } from './rules.js';
import { ScreenTracker } from './screen-tracker.js';

export interface CheckJob {
  recipe: Pick<Recipe, 'duration' | 'cycles' | 'start'>;
  normal: Normal;
  flashing: Config['check']['flashing'];
  /** Whether to end the recording as soon as it is rejected. */
  stopEarly: boolean;
  /** Whether to keep the whole recording, whatever it shows. */
  uncut?: boolean;
}

/** Seconds by which a complete recording may fall short of its duration. */
const DURATION_TOLERANCE = 0.05;

/** Checks a recording as its frames arrive, and finds where its clip should start and end. */
export class Check implements FrameWatcher {
  /** The first reason found to reject the recording. */
  rejection: Rejection | null = null;
  /** Emulated milliseconds from power-on to the first frame, once there is one. */
  start: number | null = null;
  /** How many seconds of the recording have been checked. */
  seconds = 0;
  readonly fingerprint = new Fingerprint();
  readonly screen: ScreenTracker;
  private readonly boot: BootCheck;
  private readonly clipStart: ClipStart;
  private readonly clipEnd: ClipEnd;
  private readonly flashMeter = new FlashMeter();
  private lastFrame: Frame | null = null;

  constructor(private readonly job: CheckJob) {
    this.screen = new ScreenTracker(job.normal);
    this.boot = new BootCheck(job.recipe, job.normal);
    this.clipStart = new ClipStart(job.recipe.duration, this.screen.desktop);
    this.clipEnd = new ClipEnd(job.normal);
  }

  /** The seconds of the recording to keep. `from` is null until it is decided, and `to` unless the end is cut off. */
  get cut(): { from: number | null; to: number | null } {
    return this.job.uncut ? { from: 0, to: null } : { from: this.clipStart.time, to: this.clipEnd.time };
  }

  get flashing(): Flashing | null {
    return this.flashMeter.found;
  }

  frameBeforeClip(frame: Frame): void {
    this.lastFrame = frame;
    this.boot.frame(frame);
    this.screen.desktop.learn(frame);
  }

  waiting(uptime: number): void {
    const reason = this.boot.failure(uptime);
    if (reason) this.reject(reason);
  }

  saverStarted(_: SaverStart, desktop: Frame): void {
    this.boot.saverStarted();
    if (this.start === null) this.screen.desktop.saverStarted(desktop);
  }

  frame(frame: Frame): void {
    this.start ??= frame.uptime;
    this.lastFrame = frame;
    this.screen.frame(frame);
    this.clipStart.frame(frame);
    this.fingerprint.frame(frame);
    this.clipEnd.frame();
    if (this.job.flashing !== 'ignore') this.flashMeter.frame(frame);
    if (this.job.flashing !== 'skip' || !this.flashing) return;
    const what = this.flashing.kind === 'red' ? 'red flashes' : 'flashes';
    const when = formatSeconds(this.flashing.time);
    this.reject({
      code: 'flashing',
      message: `the picture had more than three ${what} a second after ${when}`,
    });
  }

  tick(time: number): void {
    this.seconds = time;
    this.clipStart.tick(time);
    if (time > 0) this.applyRule(isTooLong, time);
  }

  end(seconds: number): void {
    const { duration } = this.job.recipe;
    this.seconds = seconds;
    this.clipStart.finish();
    if (seconds >= duration - DURATION_TOLERANCE) {
      this.applyRule(isBadEnding, seconds);
      return this.clipEnd.finish(this.screen.period, this.screen.longestPause);
    }
    const length = `${formatSeconds(seconds)} of ${formatSeconds(duration)}`;
    const message = `the clip is short: the machine switched itself off after ${length}`;
    this.reject({ code: 'short', message });
  }

  /** Rejects the recording without stopping it. Only the first reason is kept. */
  addRejection(reason: Reason): Rejection {
    return (this.rejection ??= { reason, screenshot: this.lastFrame && copyFrame(this.lastFrame) });
  }

  private applyRule(rule: typeof isTooLong, time: number): void {
    if (this.rejection || this.clipEnd.final || !this.lastFrame) return;
    this.screen.tick(this.lastFrame, time);
    const { period, saverSeen, longestPause } = this.screen;
    if (!period) return;
    const { normal, recipe } = this.job;
    const failed = rule(period, { normal, duration: recipe.duration, saverSeen, longestPause });
    const finished = this.clipEnd.endIfFinished(period, time, this.clipStart.time ?? time, failed);
    if (failed && !finished) this.reject(reasonFor(period, saverSeen));
  }

  private reject(reason: Reason): void {
    // A problem after the end of the clip does not matter, since that part is cut off.
    if (this.clipEnd.final) return;
    this.addRejection(reason);
    if (this.job.stopEarly) throw new StopRecording();
  }
}
