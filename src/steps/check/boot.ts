import type { Frame } from '../../emulator/frame.js';
import type { Normal } from '../../plugins/units/normal.js';
import type { Recipe } from '../../recipe.js';
import { hasButton } from './button.js';
import type { Reason } from './rejection.js';

/**
 * How long a text screen or a dialog box may last during the boot, in emulated time or in instructions, whichever
 * is longer. A working Windows reaches its desktop much sooner.
 */
const TIMEOUT = { milliseconds: 4000, instructions: 200e6 };

const REASONS = {
  text: { code: 'text-mode', message: 'Windows did not start: the screen stayed in text mode' },
  box: { code: 'error-box', message: 'a Windows error or dialog box kept the saver from starting' },
} as const;

/** Watches the screen before the clip starts, so that a failed boot ends the recording early. */
export class BootCheck {
  private state: keyof typeof REASONS | null = 'text';
  private since = 0;
  private awaitsSaver: boolean;
  private readonly timeoutMs: number;

  constructor(
    { cycles, start }: Pick<Recipe, 'cycles' | 'start'>,
    private readonly normal: Normal,
  ) {
    this.awaitsSaver = start === 'auto';
    this.timeoutMs = Math.max(TIMEOUT.milliseconds, cycles > 0 ? TIMEOUT.instructions / cycles : 0);
  }

  frame(frame: Frame): void {
    const state = frame.text ? 'text' : hasButton(frame) ? 'box' : null;
    if (state !== this.state) this.since = frame.uptime;
    this.state = state;
  }

  saverStarted(): void {
    this.awaitsSaver = false;
  }

  failure(uptime: number): Reason | null {
    const { state } = this;
    if (state === null || this.normal[state] || uptime - this.since < this.timeoutMs) return null;
    // A box is no failure once the saver has started to load, since the saver may draw over it.
    return state === 'box' && !this.awaitsSaver ? null : REASONS[state];
  }
}
