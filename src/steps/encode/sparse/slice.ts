import type { Size } from '../canvas.js';
import { BitWriter } from './bits.js';
import { CHROMA_CHANGED } from './changes.js';
import { Chroma } from './chroma.js';
import { writeSliceHeader } from './headers.js';
import { Luma } from './luma.js';
import { Pictures } from './pictures.js';
import { quantiserOf } from './plane.js';
import { INTER_PATTERNS, INTRA_PATTERNS } from './tables.js';

/** The standard allows a macroblock little more than its raw samples take. */
const RAW_BITS = 384 * 8;
/** Types of macroblock in a key frame. In other frames they come after five of their own. */
const TYPE = { intra: 0, raw: 25 };

/** Codes frames of one slice each, and keeps track of what a decoder then shows. */
export class SliceCoder {
  private readonly luma: Luma;
  private readonly chroma: Chroma;
  private readonly bits: BitWriter;

  constructor(
    picture: Uint8Array,
    private readonly size: Size,
  ) {
    const pictures = new Pictures(picture, size);
    this.luma = new Luma(pictures, size);
    this.chroma = new Chroma(pictures, size);
    this.bits = new BitWriter(2 * picture.length + 4096);
  }

  /** What coding has added to the mean squared error in RGB. The weights follow from BT.709's matrix. */
  get error(): number {
    const [cb, cr] = this.chroma.planes;
    const sum = 1.36 * this.luma.plane.error + 4 * (1.5 * cb!.error + 1.17 * cr!.error);
    return sum / (this.size.width * this.size.height);
  }

  /** A frame of age 0 is coded whole. Any other has only the macroblocks whose mask is set. */
  code(age: number, serial: number, shift: number, masks: Int32Array): Buffer {
    const { bits, luma, chroma } = this;
    const across = this.size.width / 16;
    writeSliceHeader(bits, { age, serial, quantiser: quantiserOf(shift) });
    luma.startFrame();
    chroma.startFrame();
    let next = 0;
    for (let index = 0; index < masks.length; index++) {
      if (age > 0 && masks[index] === 0) continue;
      // The macroblocks in between are skipped.
      if (age > 0) bits.unsigned(index - next);
      next = index + 1;
      const y = (index / across) | 0;
      luma.moveTo(index - y * across, y);
      chroma.moveTo(index - y * across, y);
      this.codeMacroblock(age === 0, masks[index]!, shift);
    }
    if (next < masks.length) bits.unsigned(masks.length - next);
    return bits.finish();
  }

  private codeMacroblock(key: boolean, changed: number, shift: number): void {
    const { bits, luma, chroma } = this;
    const start = bits.position;
    const firstType = key ? 0 : 5;
    let pattern: number;
    if (key || luma.isCheaperAfresh(changed)) {
      bits.unsigned(firstType + TYPE.intra);
      pattern = luma.codeAfresh(bits, shift) | chroma.codeAfresh(bits, shift);
      bits.unsigned(INTRA_PATTERNS[pattern]!);
    } else {
      // Type 0, and a vector of (0, 0).
      bits.put(0b111, 3);
      pattern = luma.codeChanges(changed, shift) | (changed & CHROMA_CHANGED ? chroma.codeChanges(shift) : 0);
      bits.unsigned(INTER_PATTERNS[pattern]!);
    }
    if (pattern === 0) return;
    // The quantiser stays the slice's.
    bits.signed(0);
    luma.write(bits, pattern);
    chroma.write(bits, pattern);
    if (bits.position - start <= RAW_BITS) return;
    bits.position = start;
    bits.unsigned(firstType + TYPE.raw);
    bits.align();
    luma.writeRaw(bits);
    chroma.writeRaw(bits);
  }
}
