const START_CODE = Buffer.from([0, 0, 0, 1]);
const TWO_ZEROS = Buffer.from([0, 0]);
const ESCAPE = Buffer.from([3]);

/** Writes one NAL unit of H.264 after another, most significant bit first. */
export class BitWriter {
  private readonly bytes: Buffer;
  private length = 0;
  /** The low `spare` bits are yet to fill a byte. */
  private held = 0;
  private spare = 0;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
  }

  get position(): number {
    return this.length * 8 + this.spare;
  }

  /** Takes back what was written since then. */
  set position(position: number) {
    const spare = position & 7;
    const length = position >> 3;
    this.held = length < this.length ? this.bytes[length]! >> (8 - spare) : this.held >> (this.spare - spare);
    this.length = length;
    this.spare = spare;
  }

  /** At most 24 bits. */
  put(value: number, count: number): void {
    this.held = (this.held << count) | value;
    for (this.spare += count; this.spare >= 8;) this.bytes[this.length++] = this.held >> (this.spare -= 8);
    this.held &= 255;
  }

  /** An entry of tables.ts. */
  code(entry: number): void {
    this.put(entry >> 5, entry & 31);
  }

  /** Exp-Golomb, the standard's ue(v). */
  unsigned(value: number): void {
    const length = 32 - Math.clz32(value + 1);
    this.put(0, length - 1);
    this.put(value + 1, length);
  }

  /** The standard's se(v). */
  signed(value: number): void {
    this.unsigned(value > 0 ? 2 * value - 1 : -2 * value);
  }

  align(): void {
    this.put(0, -this.spare & 7);
  }

  /** Ends the unit, and gives it with a start code and with nothing inside that looks like one. */
  finish(): Buffer {
    this.put(1, 1);
    this.align();
    const unit = this.bytes.subarray(0, this.length);
    const parts: Buffer[] = [START_CODE];
    let from = 0;
    for (let at = unit.indexOf(TWO_ZEROS); at >= 0; at = unit.indexOf(TWO_ZEROS, at + 2)) {
      if (unit[at + 2]! > 3) continue;
      parts.push(unit.subarray(from, at + 2), ESCAPE);
      from = at + 2;
    }
    this.length = 0;
    return Buffer.concat([...parts, unit.subarray(from)]);
  }
}
