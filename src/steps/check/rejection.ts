import type { Frame } from '../../emulator/frame.js';

/** These are stored in `run.json` and in a survey's report. */
type ReasonCode =
  | 'text-mode'
  | 'blank'
  | 'frozen'
  | 'no-saver'
  | 'error-box'
  | 'quit'
  | 'short'
  | 'flashing'
  | 'repeat'
  | 'extension';

export interface Reason {
  code: ReasonCode;
  /** A phrase that follows "was rejected:". */
  message: string;
}

export interface Rejection {
  reason: Reason;
  /** What was on screen, if there ever was a picture. */
  screenshot: Frame | null;
}
