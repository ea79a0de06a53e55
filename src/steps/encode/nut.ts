import { FRAME_RATE, SAMPLE_RATE } from '../../emulator/frame.js';

/*
 * A minimal writer for FFmpeg's NUT container, to send frames and sound down one pipe. Unlike Matroska, NUT
 * has exact time bases, and unlike two pipes it cannot deadlock. See https://ffmpeg.org/nut.html.
 */

export const VIDEO = 0;
export const SOUND = 1;

const START = {
  main: '4e4d7a561f5f04ad',
  stream: '4e5311405bf2f9db',
  syncpoint: '4e4be4adeeca4569',
  info: '4e49ab68b596ba78',
};
const FLAG = { key: 1, codedTime: 8, stream: 16, size: 32, checksum: 64 };
const FRAME_FLAGS = FLAG.key | FLAG.codedTime | FLAG.stream | FLAG.size | FLAG.checksum;
const TIME_BASES = [FRAME_RATE, SAMPLE_RATE];
/** Times from 2^TIME_BITS up are absolute. */
const TIME_BITS = 7;

export interface NutStreams {
  /** The four-character code of a raw picture format. */
  fourcc: string;
  width: number;
  height: number;
  sound: boolean;
}

export function nutHeader({ fourcc, width, height, sound }: NutStreams): Buffer {
  const frameCodes = [FRAME_FLAGS, 6, 0, 1, 0, 0, 0, 255];
  const main = [3, sound ? 2 : 1, 65_536, TIME_BASES.length, ...TIME_BASES.flatMap((rate) => [1, rate])];
  const stream = (id: number, code: string, rest: number[]): Buffer =>
    packet(START.stream, [
      ...numbers(id, id),
      ...string(code),
      ...numbers(id, TIME_BITS, 1, 0, 0, 0, ...rest),
    ]);
  const isString = 2;
  const rate = [...string('r_frame_rate'), isString, ...string(`${FRAME_RATE}/1`)];
  return Buffer.concat([
    Buffer.from('nut/multimedia container\0'),
    packet(START.main, numbers(...main, ...frameCodes, 0)),
    stream(VIDEO, fourcc, [width, height, 1, 1, 0]),
    ...(sound ? [stream(SOUND, 'PSD\x10', [SAMPLE_RATE, 1, 2])] : []),
    packet(START.info, [...numbers(VIDEO + 1, 0, 0, 0, 1), ...rate]),
  ]);
}

/** The header for `size` bytes of a stream. `time` is the number of a frame or of a sample. */
export function nutFrameHeader(stream: number, time: number, size: number): Buffer {
  const syncpoint = packet(START.syncpoint, numbers(time * TIME_BASES.length + stream, 0));
  return Buffer.concat([syncpoint, checked([0, ...numbers(stream, time + 2 ** TIME_BITS, size)])]);
}

function packet(startCode: string, body: number[]): Buffer {
  return Buffer.concat([Buffer.from(startCode, 'hex'), Buffer.from(numbers(body.length + 4)), checked(body)]);
}

function checked(bytes: number[]): Buffer {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return Buffer.from([...bytes, crc >>> 24, crc >>> 16, crc >>> 8, crc]);
}

function string(text: string): number[] {
  return [text.length, ...Buffer.from(text, 'latin1')];
}

/** Seven bits a byte, most significant first. */
function numbers(...values: number[]): number[] {
  return values.flatMap((value) => {
    const bytes = [value % 128];
    for (let rest = Math.floor(value / 128); rest > 0; rest = Math.floor(rest / 128)) {
      bytes.unshift(128 + (rest % 128));
    }
    return bytes;
  });
}
