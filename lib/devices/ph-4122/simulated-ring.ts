import type { TimeZone } from '../../base/time-zone';
import { encodeFrame, PAGE_BYTES, PH_ZERO, RING_BYTES, TEMPERATURE_ZERO } from './frames';

const INTERVAL_S = 60;
const INTERVAL_MS = INTERVAL_S * 1000;
const CHANNELS = [1, 2];
/** A little more than the ring holds. */
const USUAL_RECORDS = 9000;

/** The simulated meter's archive: both channels once a minute, written when somebody looks. */
export class SimulatedRing {
  readonly bytes = Buffer.alloc(RING_BYTES);
  private written = 0;
  private nextAt = 0;

  constructor(private readonly zone: TimeZone) {
    this.refill(USUAL_RECORDS);
  }

  /** Erases the ring, as if this many records had been written since. */
  refill(records: number): void {
    this.bytes.fill(0xff);
    this.written = 0;
    this.nextAt = (Math.floor(Date.now() / INTERVAL_MS) - records + 1) * INTERVAL_MS;
  }

  /** Puts other contents in, and records no more. */
  freeze(contents: Buffer): void {
    this.bytes.fill(0xff).set(contents);
    this.nextAt = Infinity;
  }

  read(start: number, length: number): Buffer {
    // What a whole lap would overwrite need not be written.
    this.nextAt += Math.max(0, Math.floor((Date.now() - this.nextAt) / INTERVAL_MS) - RING_BYTES / 2) * INTERVAL_MS;
    for (; this.nextAt <= Date.now(); this.nextAt += INTERVAL_MS) this.record(this.nextAt);
    return this.bytes.subarray(start, start + length);
  }

  private record(time: number): void {
    const lap = Math.floor(this.written / RING_BYTES) % 2 === 1;
    const append = (frame: Buffer): void => void (this.written += frame.copy(this.bytes, this.written % RING_BYTES));
    if (this.written % PAGE_BYTES === 0) {
      const wall = this.zone.toWall(time);
      append(encodeFrame({ kind: 'time', lap, wall, channels: CHANNELS, intervalS: INTERVAL_S }));
    }
    for (const channel of CHANNELS) {
      const main = PH_ZERO + Math.round(710 + 30 * Math.sin(time / 3_000_000 + channel));
      const temperature = TEMPERATURE_ZERO + Math.round(220 + 40 * Math.sin(time / 13_750_000 + channel));
      append(encodeFrame({ kind: 'data', lap, main, temperature }));
    }
  }
}
