import type { Frame } from '../../emulator/frame.js';
import type { Desktop } from './desktop.js';
import { DetailMap } from './picture.js';

/** The start of a recording that is shorter than this many seconds is never cut off. */
const MIN_DURATION = 5;
/**
 * The first frame is chosen within `seconds` or within `share` of the recording, whichever is shorter. While the
 * screen is empty, the search goes on up to `shareIfEmpty`.
 */
const SEARCH = { seconds: 15, share: 1 / 4, shareIfEmpty: 1 / 2 };
/**
 * A frame's detail is the fraction of its cells that have more than one colour. The clip starts at the first frame
 * that has `enough`, or that has the fraction `ofBest` of the most detailed frame's detail.
 */
const DETAIL = { empty: 0.005, enough: 0.06, ofBest: 0.6 };
/**
 * That frame may be only half painted. So the start moves on to the first frame that has `share` of the most detail
 * seen in the next `seconds`.
 */
const PAINTING = { seconds: 1, share: 0.9 };
/** A first picture that stays from `min` to `max` seconds may be a title card. The next one takes `repaint` to paint. */
const CARD_SECONDS = { min: 0.25, max: 12, repaint: 0.25 };
/**
 * A title card ends when `share` of it is painted over within `seconds`. A saver that gradually draws over the
 * desktop takes longer, so its start is kept.
 */
const CARD_REPLACED = { share: 0.8, seconds: 1 };

interface FrameDetail {
  time: number;
  detail: number;
}

/** Finds a good first frame for the clip, since networks show that frame until the clip is played. */
export class ClipStart {
  /** In seconds of the recording; null until it is known. */
  time: number | null;
  private readonly map = new DetailMap();
  private readonly card = new TitleCard();
  private readonly frames: FrameDetail[] = [];
  private onDesktop = false;

  constructor(
    private readonly duration: number,
    private readonly desktop: Desktop,
  ) {
    this.time = duration < MIN_DURATION ? 0 : null;
  }

  frame(frame: Frame): void {
    if (this.time !== null) return;
    const { share } = this.map.update(frame);
    if (this.frames.length === 0) this.onDesktop = this.desktop.isMostlyVisible(frame);
    this.card.frame(frame.time, this.map);
    this.frames.push({ time: frame.time, detail: frame.text ? 0 : share });
  }

  tick(now: number): void {
    if (this.time !== null) return;
    const searchEnd = Math.min(SEARCH.seconds, SEARCH.share * this.duration);
    const cardEnd = this.card.endAt(now);
    if (cardEnd === null && now < searchEnd) return;
    if (!cardEnd && this.onDesktop) return void (this.time = 0);
    const best = maxDetail(this.framesAfterCard());
    const deadline = best > DETAIL.empty ? searchEnd : SEARCH.shareIfEmpty * this.duration;
    if (best < DETAIL.enough && now < deadline) return;
    const first = this.firstGoodTime();
    if (first === 0 || now >= first + PAINTING.seconds) this.finish();
  }

  /** Chooses the start from the frames seen so far, unless it has been chosen already. */
  finish(): void {
    const first = this.firstGoodTime();
    if (first === 0) this.time ??= 0;
    const next = this.frames.filter(({ time }) => time >= first && time <= first + PAINTING.seconds);
    const needed = PAINTING.share * maxDetail(next);
    this.time ??= next.find(({ detail }) => detail >= needed)?.time ?? 0;
  }

  private firstGoodTime(): number {
    const frames = this.framesAfterCard();
    const needed = Math.min(DETAIL.enough, DETAIL.ofBest * maxDetail(frames));
    return frames.find(({ detail }) => detail >= needed)?.time ?? 0;
  }

  private framesAfterCard(): FrameDetail[] {
    return this.frames.slice(this.frames.findLastIndex(({ time }) => time <= this.card.end));
  }
}

/** Detects a first picture that stands still and is then replaced: a title, or the desktop while a saver loads. */
class TitleCard {
  /** When the next picture is complete, or 0 if no card has ended. */
  end = 0;
  /** 1 for each of the card's cells that has not been painted over. */
  private remaining: Uint8Array | undefined;
  private size = 0;
  private firstChange: number | undefined;

  frame(time: number, { detailed, changed }: DetailMap): void {
    if (!this.remaining) {
      this.remaining = detailed.slice();
      this.size = countCells(detailed);
      return;
    }
    this.firstChange ??= time;
    if (this.endAt(time) !== null || this.end > 0) return;
    this.remaining = this.remaining.map((cell, index) => cell & ~changed[index]!);
    const replaced = countCells(this.remaining) < (1 - CARD_REPLACED.share) * this.size;
    if (replaced) this.end = time + CARD_SECONDS.repaint;
  }

  /** When the card ended; 0 if there is no card, and null if it is too early to tell. */
  endAt(now: number): number | null {
    const { end, firstChange = now } = this;
    if (end > 0) return now > end ? end : null;
    if (this.size === 0 || firstChange > CARD_SECONDS.max) return 0;
    if (this.firstChange === undefined) return null;
    return firstChange < CARD_SECONDS.min || now > firstChange + CARD_REPLACED.seconds ? 0 : null;
  }
}

function maxDetail(frames: FrameDetail[]): number {
  return frames.reduce((max, { detail }) => Math.max(max, detail), 0);
}

function countCells(cells: Uint8Array): number {
  return cells.reduce((sum, cell) => sum + cell, 0);
}
