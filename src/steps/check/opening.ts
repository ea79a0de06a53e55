import type { Frame } from '../../emulator/frame.js';
import type { Desktop } from './desktop.js';
import { Detail } from './detail.js';
import { TitleCard } from './title-card.js';

/** A shorter recording is left whole. */
const SHORTEST = 5;
/** How long to look for a better first frame: seconds, and the most of the recording. */
const SEARCH = { seconds: 15, share: 1 / 4 };
/** While there has been next to nothing to see, the search goes on through this much of the recording. */
const LONGEST_SEARCH = 1 / 2;
/** Shares of the screen's cells: a picture that will do at once, and one that is next to nothing. */
const ENOUGH = 0.06;
const EMPTY = 0.005;
/** Otherwise the first picture will do that has this much of the fullest one's detail. */
const OF_FULLEST = 0.6;
/** A picture that has just come may be half painted. It gets these seconds to be nearly as full as it will. */
const FILLING = 1;
const NEARLY = 0.9;

interface Seen {
  time: number;
  detail: number;
}

/** Finds the frame with which a clip should begin, since networks show that one until the clip is played. */
export class Opening {
  /** Its time, once it is known. */
  from: number | null;
  private readonly detail = new Detail();
  private readonly card = new TitleCard();
  private readonly pictures: Seen[] = [];
  private onDesktop = false;

  constructor(
    private readonly duration: number,
    private readonly desktop: Desktop,
  ) {
    this.from = duration < SHORTEST ? 0 : null;
  }

  frame(frame: Frame): void {
    if (this.from !== null) return;
    const { share } = this.detail.update(frame);
    if (this.pictures.length === 0) this.onDesktop = this.desktop.isBehind(frame);
    this.card.frame(frame.time, this.detail);
    this.pictures.push({ time: frame.time, detail: frame.text ? 0 : share });
  }

  tick(time: number): void {
    if (this.from !== null) return;
    const searched = Math.min(SEARCH.seconds, SEARCH.share * this.duration);
    const cardEnd = this.card.endAt(time);
    if (cardEnd === null && time < searched) return;
    if (!cardEnd && this.onDesktop) return void (this.from = 0);
    const fullest = fullestOf(this.afterCard());
    if (fullest < ENOUGH && time < (fullest > EMPTY ? searched : LONGEST_SEARCH * this.duration)) return;
    const first = this.firstGood();
    if (first === 0 || time >= first + FILLING) this.end();
  }

  /** Makes do with what has been seen. */
  end(): void {
    const first = this.firstGood();
    const next = this.pictures.filter(({ time }) => time >= first && time <= (first && first + FILLING));
    const least = NEARLY * fullestOf(next);
    this.from ??= next.find(({ detail }) => detail >= least)?.time ?? 0;
  }

  private firstGood(): number {
    const pictures = this.afterCard();
    const least = Math.min(ENOUGH, OF_FULLEST * fullestOf(pictures));
    return pictures.find(({ detail }) => detail >= least)?.time ?? 0;
  }

  private afterCard(): Seen[] {
    return this.pictures.slice(this.pictures.findLastIndex(({ time }) => time <= this.card.end));
  }
}

function fullestOf(pictures: Seen[]): number {
  return pictures.reduce((most, { detail }) => Math.max(most, detail), 0);
}
