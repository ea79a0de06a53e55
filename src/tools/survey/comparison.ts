import type { Glimpse } from './glimpses.js';

/** Two recordings differ once so many of the latest glimpses do. */
const EVIDENCE = { glimpses: 4, among: 8 };
const FEWEST_PIXELS = 3;
/** The part of all that moves, or is heard, which a small shift in time cannot account for. */
const SHARE = 0.3;
/** A glimpse's sound below this cannot be heard. */
const HUSH = 20_000;

export interface Difference {
  in: 'picture' | 'sound';
  /** Seconds into the clip at which it was clear. */
  time: number;
}

/**
 * Compares two recordings as they are made. Any other byte in a file shifts a saver's timing a little, so that
 * some frames catch a drawing at another stage. That is no difference to a viewer, and none here.
 */
export class Comparison {
  difference: Difference | null = null;
  private readonly waiting: [Glimpse[], Glimpse[]] = [[], []];
  private readonly findings: Record<Difference['in'], boolean>[] = [];
  private before: [Glimpse, Glimpse] | undefined;

  add(side: 0 | 1, glimpse: Glimpse): void {
    const { waiting, findings } = this;
    waiting[side].push(glimpse);
    if (this.difference || waiting.some(({ length }) => length === 0)) return;
    const now: [Glimpse, Glimpse] = [waiting[0].shift()!, waiting[1].shift()!];
    findings.push({ picture: looksDifferent(now, this.before ?? now), sound: soundsDifferent(now) });
    this.before = now;
    const latest = findings.slice(-EVIDENCE.among);
    const kind = (['picture', 'sound'] as const).find(
      (each) => latest.filter((finding) => finding[each]).length >= EVIDENCE.glimpses,
    );
    if (kind) this.difference = { in: kind, time: (findings.length - 1) / 4 };
  }
}

/** They differ where both stand still, or in much of what moves. */
function looksDifferent(now: Glimpse[], before: Glimpse[]): boolean {
  const [a, b, oldA, oldB] = [...now, ...before].map(({ colours }) => colours);
  let [apart, lasting, moving] = [0, 0, 0];
  for (let place = 0; place < a!.length; place++) {
    const moves = a![place] !== oldA![place] || b![place] !== oldB![place];
    if (moves) moving++;
    if (a![place] === b![place]) continue;
    apart++;
    if (!moves) lasting++;
  }
  return lasting >= FEWEST_PIXELS || apart >= Math.max(FEWEST_PIXELS, SHARE * moving);
}

function soundsDifferent([a, b]: [Glimpse, Glimpse]): boolean {
  return Math.abs(a.sound - b.sound) > SHARE * Math.max(a.sound, b.sound) + HUSH;
}
