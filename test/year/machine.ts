export const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

/** The scheduler looks at the clock every 30 s. It wakes late here, which saves a million wakings a year. */
const LATE_WAKING = { after: 30_000, every: HOUR };

/**
 * The simulated machine: its clock, its disk and its one process. Nothing on it waits for the real world, so
 * whenever Node is idle the clock can jump to the next timer.
 */
export const machine = {
  /** The true time, by which timers run. */
  now: 0,
  /** How far the machine's clock is off. */
  skew: 0,
  timers: new Set(),
  locks: new Set(),
  /** A killed process gets no further than its next step. */
  killed: false,
  // world.ts adds `isDiskFull`, `isUnlucky`, `isProtected`, `onRun`, `makeClip` and `restoreClip`.

  kill() {
    this.killed = true;
    return new Promise(() => {});
  },

  /** Runs the process until `time`, or until it is killed. */
  async runUntil(time) {
    for (;;) {
      await new Promise(setImmediate);
      if (this.killed) return;
      let next;
      for (const timer of this.timers) if (timer.at <= time && !(next?.at <= timer.at)) next = timer;
      this.now = next?.at ?? time;
      if (!next) return;
      this.timers.delete(next);
      next.fire();
    }
  },

  clock() {
    return new Date(this.now + this.skew);
  },

  reboot() {
    this.timers.clear();
    this.locks.clear();
    this.killed = false;
  },
};

function setTimer(at, fire) {
  const timer = { at, fire };
  machine.timers.add(timer);
  return () => machine.timers.delete(timer);
}

// In place of `performance.now` and src/system/time.ts.

globalThis.simulatedNow = () => machine.now;

export function sleep(milliseconds) {
  const { after, every } = LATE_WAKING;
  const at = machine.now + milliseconds;
  return new Promise((wake) => setTimer(milliseconds === after ? Math.ceil(at / every) * every : at, wake));
}

export function within(milliseconds, work, timedOut) {
  return new Promise((settle, reject) => {
    const cancel = setTimer(machine.now + milliseconds, () => reject(timedOut()));
    work.then(settle, reject).then(cancel);
  });
}

/** dotscr imports this file in place of its own time.ts. */
export const DAY_MS = 24 * HOUR;
export const WEEK_MS = 7 * DAY_MS;
export { ageOf, startTimeout } from '../../src/system/time.js';
