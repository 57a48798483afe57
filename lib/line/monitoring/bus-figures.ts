import type { Traffic } from './traffic';
import type { LineOptions } from '../options';

export interface DeviceFigures {
  requests: number;
  answers: number;
  timeouts: number;
  badFrames: number;
  exceptions: number;
  answerMs: { min: number; mean: number; max: number } | null;
}

export interface LineFigures {
  periodMs: number;
  /** The share of the period, from 0 to 1, in which the line was taken by an exchange. */
  load: number;
  bytesSent: number;
  bytesReceived: number;
  /** Of those received, the ones that answered no request. */
  strayBytes: number;
  lostConnections: number;
  devices: Record<string, DeviceFigures>;
}

type Tally = Omit<DeviceFigures, 'answerMs'> & { minMs: number; maxMs: number; sumMs: number };

const round = (value: number): number => Math.round(value * 1000) / 1000;

/** Counts a line's traffic from its making until `figures` is asked. */
export class BusFigures {
  private readonly since = performance.now();
  private readonly tallies = new Map<string, Tally>();
  private busyMs = 0;
  private bytesSent = 0;
  private bytesReceived = 0;
  private strayBytes = 0;
  private lostConnections = 0;

  constructor(private readonly options: LineOptions) {}

  count(traffic: Traffic): void {
    const { length } = traffic.bytes;
    if (traffic.kind === 'request' || (traffic.kind === 'frame' && traffic.direction === 'tx'))
      this.bytesSent += length;
    else this.bytesReceived += length;
    if (traffic.kind === 'frame') return;
    if (traffic.kind === 'stray') {
      this.strayBytes += length;
      return;
    }
    const { exchange, device } = traffic;
    const tally = this.tallyOf(device.label);
    if (traffic.kind === 'request') {
      tally.requests++;
      if (!exchange.recognise) this.busyMs += exchange.timeoutMs;
      return;
    }
    this.busyMs += traffic.latencyMs / (exchange.tag === undefined ? 1 : this.options.maxInFlight);
    if (traffic.kind === 'failure') {
      tally[traffic.error.code === 'BAD_FRAME' ? 'badFrames' : 'timeouts']++;
      return;
    }
    tally.answers++;
    if (traffic.exception) tally.exceptions++;
    tally.sumMs += traffic.latencyMs;
    tally.minMs = Math.min(tally.minMs, traffic.latencyMs);
    tally.maxMs = Math.max(tally.maxMs, traffic.latencyMs);
  }

  countLostConnection(): void {
    this.lostConnections++;
  }

  figures(): LineFigures {
    const periodMs = performance.now() - this.since;
    const devices = [...this.tallies].map(([label, { minMs, maxMs, sumMs, ...counts }]): [string, DeviceFigures] => {
      const answerMs = { min: round(minMs), mean: round(sumMs / counts.answers), max: round(maxMs) };
      return [label, { ...counts, answerMs: counts.answers > 0 ? answerMs : null }];
    });
    const { bytesSent, bytesReceived, strayBytes, lostConnections } = this;
    const load = periodMs > 0 ? round(Math.min(1, this.busyMs / periodMs)) : 0;
    return {
      periodMs: Math.round(periodMs),
      load,
      bytesSent,
      bytesReceived,
      strayBytes,
      lostConnections,
      devices: Object.fromEntries(devices),
    };
  }

  private tallyOf(label: string): Tally {
    let tally = this.tallies.get(label);
    if (!tally) {
      tally = {
        requests: 0,
        answers: 0,
        timeouts: 0,
        badFrames: 0,
        exceptions: 0,
        minMs: Infinity,
        maxMs: 0,
        sumMs: 0,
      };
      this.tallies.set(label, tally);
    }
    return tally;
  }
}
