import type { Size } from '../canvas.js';
import type { BitWriter } from './bits.js';
import { writeLevels } from './cavlc.js';
import { DC, EXACT, FROM_ABOVE, type Pictures } from './pictures.js';
import { Plane } from './plane.js';

/** Where a macroblock's 16 blocks lie, row by row, in the order in which they are coded. */
const ORDER = Uint8Array.of(0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15);

/** Codes the luma of one macroblock at a time: `moveTo`, one of the two `code` methods, then the writes. */
export class Luma {
  readonly plane: Plane;
  /** Each block's prediction in this frame; DC unless it is intra. */
  private readonly modes: Uint8Array;
  private readonly levels = new Int32Array(256);
  /** From a macroblock's first block, and its first byte, to each of its blocks. */
  private readonly blocks: Int32Array;
  private readonly bytes: Int32Array;
  private block = 0;
  private at = 0;
  private atLeft = true;

  constructor(
    private readonly pictures: Pictures,
    { width, height }: Size,
  ) {
    this.plane = new Plane(pictures.wanted, pictures.shown, width, 1, width / 4, height / 4);
    this.modes = new Uint8Array(this.plane.counts.length);
    this.blocks = Int32Array.from(ORDER, (place) => (place >> 2) * (width / 4) + (place & 3));
    this.bytes = Int32Array.from(ORDER, (place) => ((place >> 2) * width + (place & 3)) * 4);
  }

  startFrame(): void {
    this.plane.counts.fill(0);
    this.modes.fill(DC);
  }

  moveTo(x: number, y: number): void {
    this.block = (y * this.plane.across + x) * 4;
    this.at = (y * this.pictures.stride + x) * 16;
    this.atLeft = x === 0;
  }

  /** Whether fewer blocks have any detail than have changed, as when something was erased. */
  isCheaperAfresh(changed: number): boolean {
    let gain = 0;
    for (let i = 0; i < 16; i++) {
      gain += ((changed >> ORDER[i]!) & 1) - (this.pictures.isFlat(this.at + this.bytes[i]!) ? 0 : 1);
    }
    return gain > 0;
  }

  /** Codes the changed blocks against the frame before. Gives a bit for each quarter that has levels. */
  codeChanges(changed: number, shift: number): number {
    let pattern = 0;
    for (let i = 0; i < 16; i++) if ((changed >> ORDER[i]!) & 1) pattern |= this.codeBlock(i, shift);
    return pattern;
  }

  /** Codes every block against its neighbours, and writes how each was predicted. */
  codeAfresh(bits: BitWriter, shift: number): number {
    const { pictures, modes, plane } = this;
    let pattern = 0;
    for (let i = 0; i < 16; i++) {
      const block = this.block + this.blocks[i]!;
      const at = this.at + this.bytes[i]!;
      const atLeft = this.atLeft && (ORDER[i]! & 3) === 0;
      const atTop = block < plane.across;
      const best =
        !atTop && pictures.continuesAbove(at)
          ? FROM_ABOVE + EXACT
          : pictures.predictBest(at, 1, 4, atLeft, atTop);
      const mode = (modes[block] = best & ~EXACT);
      const expected = atLeft || atTop ? DC : Math.min(modes[block - 1]!, modes[block - plane.across]!);
      if (mode === expected) bits.put(1, 1);
      else bits.put(mode < expected ? mode : mode - 1, 4);
      if (best & EXACT) plane.setError(block, 0);
      else pattern |= this.codeBlock(i, shift);
    }
    return pattern;
  }

  write(bits: BitWriter, pattern: number): void {
    const { plane } = this;
    for (let i = 0; i < 16; i++) {
      if (!((pattern >> (i >> 2)) & 1)) continue;
      const block = this.block + this.blocks[i]!;
      writeLevels(bits, this.levels, i * 16, plane.counts[block] ? 16 : 0, plane.context(block));
    }
  }

  writeRaw(bits: BitWriter): void {
    const { wanted, shown, stride } = this.pictures;
    for (let i = 0; i < 256; i++) {
      const at = this.at + (i >> 4) * stride + (i & 15);
      bits.put((shown[at] = wanted[at]!), 8);
    }
    for (const offset of this.blocks) {
      this.plane.setRaw(this.block + offset);
      this.modes[this.block + offset] = DC;
    }
  }

  private codeBlock(i: number, shift: number): number {
    const { plane, levels } = this;
    const block = this.block + this.blocks[i]!;
    const at = this.at + this.bytes[i]!;
    plane.quantise(at, shift, levels, i * 16);
    plane.reconstruct(block, at, shift, levels, i * 16, (levels[i * 16]! * 16) << shift);
    return plane.count(block, levels, i * 16, 16) > 0 ? 1 << (i >> 2) : 0;
  }
}
