import type { Config } from '../../config/config.js';
import { copyFrame, type Frame, type FrameWatcher, type SaverStart } from '../../emulator/frame.js';
import type { Normal } from '../../plugins/units/normal.js';
import type { Recipe } from '../../recipe.js';
import { Boot } from './boot.js';
import { Ending } from './ending.js';
import { Fingerprint } from './fingerprint.js';
import { type Flashing, FlashMeter } from './flashing.js';
import { Looks } from './looks.js';
import { Opening } from './opening.js';
import { type Reason, RecordingRejected, type Rejection } from './rejection.js';
import { type Circumstances, inSeconds, isBadEnding, isTooLong, reasonFor, type Stretch } from './rules.js';

export interface CheckJob {
  recipe: Pick<Recipe, 'duration' | 'cycles' | 'start'>;
  normal: Normal;
  flashing: Config['check']['flashing'];
  /** Whether to end the recording with `RecordingRejected` as soon as it is rejected. */
  stopEarly: boolean;
  /** The clip is to be the whole recording, whatever it shows. */
  uncut?: boolean;
}

/** Seconds by which a whole clip may be short. */
const ROUNDING = 0.05;

/** Judges a recording from the frames that pass by, and finds where its clip should begin and end. */
export class Check implements FrameWatcher {
  /** The first thing found wrong. */
  rejection: Rejection | null = null;
  /** Emulated milliseconds from power-on to the first frame, once there is one. */
  start: number | null = null;
  /** How much of the clip has been judged. */
  seconds = 0;
  readonly fingerprint = new Fingerprint();
  private readonly ending: Ending;
  private readonly opening: Opening;
  private readonly meter = new FlashMeter();
  private readonly looks: Looks;
  private screen: Frame | null = null;
  private readonly boot: Boot;

  constructor(private readonly job: CheckJob) {
    this.looks = new Looks(job.normal);
    this.ending = new Ending(job.normal);
    this.boot = new Boot(job.recipe, job.normal);
    this.opening = new Opening(job.recipe.duration, this.looks.desktop);
  }

  /** The part of the recording that is worth showing, as far as it is known by now. */
  get cut(): { from: number | null; to: number | null } {
    return this.job.uncut ? { from: 0, to: null } : { from: this.opening.from, to: this.ending.to };
  }

  get flashing(): Flashing | null {
    return this.meter.found;
  }

  /** What is on screen now, if it would be a failure were it to last. */
  get doubt(): Stretch | null {
    return this.looks.stretch;
  }

  prelude(frame: Frame): void {
    this.screen = frame;
    this.boot.show(frame);
    this.looks.desktop.learn(frame);
  }

  waiting(uptime: number): void {
    const reason = this.boot.failure(uptime);
    if (reason) this.reject(reason);
  }

  saverStarted(_: SaverStart, desktop: Frame): void {
    this.boot.saverStarted();
    if (this.start === null) this.looks.desktop.saverStarted(desktop);
  }

  frame(frame: Frame): void {
    this.start ??= frame.uptime;
    this.screen = frame;
    this.looks.changed(frame.time);
    this.opening.frame(frame);
    this.fingerprint.frame(frame);
    this.ending.frame();
    if (this.job.flashing !== 'ignore') this.meter.frame(frame);
    if (this.job.flashing !== 'skip' || !this.flashing) return;
    const what = this.flashing.kind === 'red' ? 'red flashes' : 'flashes';
    const message = `the picture had more than three ${what} a second after ${inSeconds(this.flashing.time)}`;
    this.reject({ code: 'flashing', message });
  }

  tick(time: number): void {
    this.seconds = time;
    this.opening.tick(time);
    if (time > 0) this.judge(time, isTooLong);
  }

  end(seconds: number): void {
    const { duration } = this.job.recipe;
    this.seconds = seconds;
    this.opening.end();
    if (seconds >= duration - ROUNDING) {
      this.judge(seconds, isBadEnding);
      return this.ending.end(this.looks.stretch, this.looks.longestPause);
    }
    const length = `${inSeconds(seconds)} of ${inSeconds(duration)}`;
    this.reject({
      code: 'short',
      message: `the clip is short: the machine switched itself off after ${length}`,
    });
  }

  /** Also for what others find wrong. The first reason stands. */
  addRejection(reason: Reason): Rejection {
    return (this.rejection ??= { reason, screenshot: this.screen && copyFrame(this.screen) });
  }

  private judge(time: number, fails: typeof isTooLong): void {
    if (this.rejection || this.ending.sure || !this.screen) return;
    this.looks.look(this.screen, time);
    const { stretch, saverSeen, longestPause } = this.looks;
    if (!stretch) return;
    const { normal, recipe } = this.job;
    const clip: Circumstances = { normal, duration: recipe.duration, saverSeen, longestPause };
    const failed = fails(stretch, clip);
    if (!this.ending.takes(stretch, time, this.opening.from ?? time, failed) && failed)
      this.reject(reasonFor(stretch, clip));
  }

  private reject(reason: Reason): void {
    if (this.ending.sure) return;
    this.addRejection(reason);
    if (this.job.stopEarly) throw new RecordingRejected(reason);
  }
}
