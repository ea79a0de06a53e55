import type { Size } from '../canvas.js';
import type { BitWriter } from './bits.js';
import { CHROMA_DC, writeLevels } from './cavlc.js';
import { DC, EXACT, type Pictures } from './pictures.js';
import { divide, Plane } from './plane.js';

/** What a macroblock's chroma has, as it stands in the pattern of coded blocks. */
const ONLY_DC = 16;
const ALL_LEVELS = 32;

/** Codes the chroma of one macroblock at a time, as `Luma` does its luma. Blocks 0 to 3 are Cb, 4 to 7 Cr. */
export class Chroma {
  readonly planes: Plane[];
  private readonly levels = new Int32Array(128);
  private readonly dcLevels = new Int32Array(8);
  private readonly dcs = new Int32Array(4);
  private readonly blocks: Int32Array;
  private readonly bytes: Int32Array;
  private readonly origin: number;
  private block = 0;
  private at = 0;

  constructor(
    private readonly pictures: Pictures,
    { width, height }: Size,
  ) {
    this.planes = [0, 1].map(
      () => new Plane(pictures.wanted, pictures.shown, width, 2, width / 8, height / 8),
    );
    this.blocks = Int32Array.from({ length: 8 }, (_, i) => ((i >> 1) & 1) * (width / 8) + (i & 1));
    this.bytes = Int32Array.from({ length: 8 }, (_, i) => (i & 2) * 2 * width + (i & 1) * 8 + (i >> 2));
    this.origin = width * height;
  }

  startFrame(): void {
    for (const { counts } of this.planes) counts.fill(0);
  }

  moveTo(x: number, y: number): void {
    this.block = (y * this.planes[0]!.across + x) * 2;
    this.at = this.origin + (y * this.pictures.stride + x * 2) * 8;
  }

  codeChanges(shift: number): number {
    return Math.max(this.codePlane(0, shift), this.codePlane(4, shift));
  }

  codeAfresh(bits: BitWriter, shift: number): number {
    const { pictures, block, at } = this;
    const { across } = this.planes[0]!;
    const best = pictures.predictBest(at, 4, 8, block % across === 0, block < across);
    // Chroma numbers the same three modes backwards.
    bits.unsigned(DC - (best & ~EXACT));
    if (!(best & EXACT)) return this.codeChanges(shift);
    for (let i = 0; i < 8; i++) this.planes[i >> 2]!.setError(block + this.blocks[i]!, 0);
    return 0;
  }

  write(bits: BitWriter, pattern: number): void {
    if (pattern < ONLY_DC) return;
    writeLevels(bits, this.dcLevels, 0, 4, CHROMA_DC);
    writeLevels(bits, this.dcLevels, 4, 4, CHROMA_DC);
    for (let i = 0; pattern >= ALL_LEVELS && i < 8; i++) {
      writeLevels(
        bits,
        this.levels,
        i * 16 + 1,
        15,
        this.planes[i >> 2]!.context(this.block + this.blocks[i]!),
      );
    }
  }

  writeRaw(bits: BitWriter): void {
    const { wanted, shown, stride } = this.pictures;
    for (let i = 0; i < 128; i++) {
      const at = this.at + ((i >> 3) & 7) * stride + (i & 7) * 2 + (i >> 6);
      bits.put((shown[at] = wanted[at]!), 8);
    }
    for (let i = 0; i < 8; i++) this.planes[i >> 2]!.setRaw(this.block + this.blocks[i]!);
  }

  /** The DCs of a plane's four blocks go through a transform of their own. */
  private codePlane(first: number, shift: number): number {
    const { levels, dcLevels, dcs, blocks, bytes } = this;
    const plane = this.planes[first >> 2]!;
    let pattern = 0;
    for (let i = 0; i < 4; i++)
      dcs[i] = plane.quantise(this.at + bytes[first + i]!, shift, levels, (first + i) * 16);
    hadamard(dcs);
    for (let i = 0; i < 4; i++) {
      dcs[i] = dcLevels[first + i] = divide(dcs[i]!, 8192, shift + 1);
      if (dcs[i] !== 0) pattern = ONLY_DC;
    }
    hadamard(dcs);
    for (let i = first; i < first + 4; i++) {
      const block = this.block + blocks[i]!;
      plane.reconstruct(block, this.at + bytes[i]!, shift, levels, i * 16, (dcs[i - first]! * 8) << shift);
      if (plane.count(block, levels, i * 16 + 1, 15) > 0) pattern = ALL_LEVELS;
    }
    return pattern;
  }
}

function hadamard(values: Int32Array): void {
  const upper = values[0]! + values[1]!;
  const lower = values[2]! + values[3]!;
  const upperSlope = values[0]! - values[1]!;
  const lowerSlope = values[2]! - values[3]!;
  values[0] = upper + lower;
  values[1] = upperSlope + lowerSlope;
  values[2] = upper - lower;
  values[3] = upperSlope - lowerSlope;
}
