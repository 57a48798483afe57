// The archive is a ring of 4-byte cells. A time frame takes two, and the data frames after it one each.
import { isBlank } from '../../base/bytes';
import type { WallTime } from '../../base/time-zone';

export const RING_BYTES = 0x10000;
export const CELL_BYTES = 4;
export const TIME_FRAME_BYTES = 8;
/** Each page begins with a time frame. */
export const PAGE_BYTES = 256;
/** The codes of 0 pH and 0 °C. They count hundredths and tenths. */
export const PH_ZERO = 1024;
export const TEMPERATURE_ZERO = 512;

const RING_BIT = 0x80;
const TIME_BIT = 0x40;
const CRC_BITS = 0x3f;
const CHANNELS = [[1], [2], [1, 2]];
const INTERVALS_S = [1, 2, 5, 10, 15, 30, 60, 300];
const YEAR_BEFORE_FIRST = 1999;

/** `lap` is the Ring bit, which flips each time that writing passes address 0. */
export interface TimeFrame {
  kind: 'time';
  lap: boolean;
  wall: WallTime;
  channels: number[];
  intervalS: number;
}

export interface DataFrame {
  kind: 'data';
  lap: boolean;
  main: number;
  temperature: number;
}

export interface DamagedCell {
  kind: 'damaged';
  /** Whether it could be the first or the second half of a time frame. */
  mayBeginTime: boolean;
  mayEndTime: boolean;
}

/** After the mark that formatting leaves, nothing counts until the next time frame. */
export type Frame = TimeFrame | DataFrame | DamagedCell | { kind: 'formatMark'; lap: boolean } | { kind: 'blank' };

export function sizeOf({ kind }: Frame): number {
  return kind === 'time' || kind === 'formatMark' ? TIME_FRAME_BYTES : CELL_BYTES;
}

/** The maker's CRC6. Its register is 7 bits long, and the bit that leaves it comes round again. */
export function crc6(bytes: Iterable<number>): number {
  let register = CRC_BITS;
  for (const byte of bytes) {
    for (let bit = 7; bit >= 0; bit--) {
      register = ((register << 1) | (register >> 6)) & 0x7f;
      if (((byte >> bit) & 1) !== register >> 6) register ^= 0x09;
    }
  }
  return register & CRC_BITS;
}

/** The checksum of a frame that ends with it: those six bits count as 0. */
function checksumOf(frame: Buffer): number {
  return crc6([...frame.subarray(0, -1), (frame.at(-1) ?? 0) & ~CRC_BITS]);
}

export class FrameDecoder {
  private readonly votes = { whole: 0, headOnly: 0 };

  /** The frame at this address of the ring. */
  decode(ring: Buffer, address: number): Frame {
    const cell = ring.subarray(address, address + CELL_BYTES);
    const word = cell.readUInt32BE();
    if (isBlank(cell)) return { kind: 'blank' };
    const [first = 0, second = 0, third = 0, last = 0] = cell;
    const lap = (first & RING_BIT) !== 0;
    const isTime = (first & TIME_BIT) !== 0;
    if (!isTime && checksumOf(cell) === (last & CRC_BITS)) {
      return { kind: 'data', lap, temperature: (word >>> 19) & 0x7ff, main: (word >>> 6) & 0x1fff };
    }
    const time = isTime ? this.decodeTime(ring.subarray(address, address + TIME_FRAME_BYTES), lap) : undefined;
    const mayEndTime = first < 24 && second < 60 && third < 60 && last <= CRC_BITS;
    return time ?? { kind: 'damaged', mayBeginTime: isTime || address % PAGE_BYTES === 0, mayEndTime };
  }

  private decodeTime(bytes: Buffer, lap: boolean): Frame | undefined {
    if (bytes.length < TIME_FRAME_BYTES || !this.hasTimeChecksum(bytes)) return undefined;
    const [head = 0, year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = bytes;
    if (year === 0) return { kind: 'formatMark', lap };
    const [channels, intervalS] = [CHANNELS[(head >> 4) & 3], INTERVALS_S[head & 15]];
    const wall = { year: YEAR_BEFORE_FIRST + year, month, day, hour, minute, second, millisecond: 0 };
    return channels && intervalS ? { kind: 'time', lap, wall, channels, intervalS } : undefined;
  }

  /** The manual leaves open whether a time frame's checksum covers its own byte. The way that most frames go is taken. */
  private hasTimeChecksum(bytes: Buffer): boolean {
    const { votes } = this;
    const stored = bytes.readUInt8(7) & CRC_BITS;
    const [whole, headOnly] = [checksumOf(bytes) === stored, crc6(bytes.subarray(0, -1)) === stored];
    votes.whole += Number(whole);
    votes.headOnly += Number(headOnly);
    return (whole && votes.whole >= votes.headOnly) || (headOnly && votes.headOnly >= votes.whole);
  }
}

export function encodeFrame(frame: TimeFrame | DataFrame): Buffer {
  const bytes = Buffer.alloc(sizeOf(frame));
  if (frame.kind === 'data') {
    bytes.writeUInt32BE((frame.temperature << 19) | (frame.main << 6));
  } else {
    const { year, month, day, hour, minute, second } = frame.wall;
    const channels = CHANNELS.findIndex((each) => each.join() === frame.channels.join());
    const head = TIME_BIT | (channels << 4) | INTERVALS_S.indexOf(frame.intervalS);
    bytes.set([head, year - YEAR_BEFORE_FIRST, month, day, hour, minute, second]);
  }
  if (frame.lap) bytes.writeUInt8(bytes.readUInt8(0) | RING_BIT);
  bytes.writeUInt8(bytes.readUInt8(bytes.length - 1) | checksumOf(bytes), bytes.length - 1);
  return bytes;
}
