import type { Frame } from '../../emulator/frame.js';
import type { Normal } from '../../plugins/units/normal.js';
import type { Recipe } from '../../recipe.js';
import { hasButton } from './button.js';
import type { Reason } from './rejection.js';

/** Windows reaches its desktop in a small part of this time, or on a slow machine of these instructions. */
const TIMEOUT = { milliseconds: 4000, instructions: 200e6 };

const REASONS = {
  text: { code: 'text-mode', message: 'Windows did not start: the screen stayed in text mode' },
  box: { code: 'error-box', message: 'a Windows error or dialog box kept the saver from starting' },
} as const;

/** Watches the time before the clip, so that a dead machine is not emulated until the clip is due. */
export class Boot {
  private look: keyof typeof REASONS | null = 'text';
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

  show(frame: Frame): void {
    const look = frame.text ? 'text' : hasButton(frame) ? 'box' : null;
    if (look !== this.look) this.since = frame.uptime;
    this.look = look;
  }

  saverStarted(): void {
    this.awaitsSaver = false;
  }

  failure(uptime: number): Reason | null {
    const { look } = this;
    if (look === null || this.normal[look] || uptime - this.since < this.timeoutMs) return null;
    // A saver that is on its way may yet cover a box.
    return look === 'box' && !this.awaitsSaver ? null : REASONS[look];
  }
}
