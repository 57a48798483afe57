// A far end behind a wire that drops, delays, splits, doubles and damages frames.
import { hex, NO_BYTES } from '../lib/base/bytes';
import type { SimulatorFactory } from '../lib/line/streams/simulator';
import { listen } from '../test/support/wire';
import type { Chance } from './chance';
import type { Ledger } from './ledger';

export const TIMEOUT_MS = 60;
export const ALL_FAULTS = ['drop', 'delay', 'split', 'double', 'damage', 'noise'] as const;
export type Fault = (typeof ALL_FAULTS)[number];

interface Wire {
  chance: Chance;
  ledger: Ledger;
  faults: readonly Fault[];
  /** The share of frames, each way, that meet a fault. */
  rate: number;
  history: History;
}

const KEPT_FRAMES = 40;

/** The last frames on a wire, which explain a broken promise. */
export class History {
  private readonly frames: [at: number, what: string, bytes: Buffer][] = [];

  add(what: string, bytes = NO_BYTES): void {
    if (this.frames.push([performance.now(), what, bytes]) > KEPT_FRAMES) this.frames.shift();
  }

  toString(): string {
    return this.frames.map(([at, what, bytes]) => `  ${at.toFixed(1)} ${what} ${hex(bytes)}`).join('\n');
  }
}

function flipBit(frame: Buffer, chance: Chance): Buffer {
  const damaged = Buffer.from(frame);
  damaged[chance.below(frame.length)] ^= 1 << chance.below(8);
  return damaged;
}

/** Each fault as the pieces that arrive, and the pause before each. An answer is late by at most one more timeout. */
const PIECES: Record<Fault, (frame: Buffer, chance: Chance) => [Buffer, number][]> = {
  drop: () => [],
  delay: (frame, chance) => [[frame, chance.below(1.7 * TIMEOUT_MS)]],
  split(frame, chance) {
    const cut = chance.below(frame.length);
    return [
      [frame.subarray(0, cut), 0],
      [frame.subarray(cut), 1 + chance.below(TIMEOUT_MS / 3)],
    ];
  },
  double: (frame, chance) => [
    [frame, 0],
    [frame, chance.below(5)],
  ],
  damage: (frame, chance) => [
    [chance.next() < 0.5 ? flipBit(frame, chance) : frame.subarray(0, -1 - chance.below(3)), 0],
  ],
  noise: (frame) => [[Buffer.concat([Buffer.of(0), frame]), 0]],
};

export function serveBadly(devices: SimulatorFactory[], { chance, ledger, faults, rate, history }: Wire) {
  const faultFor = (): Fault | undefined => {
    const fault = chance.next() < rate ? chance.pick(faults) : undefined;
    if (fault) ledger.count(`fault: ${fault}`);
    return fault;
  };
  return listen((socket) => {
    history.add('connected');
    // Bytes keep their order on a wire.
    const waiting: [Buffer, number][] = [];
    let timer: NodeJS.Timeout | undefined;
    const flush = () => {
      while (!timer && waiting.length > 0) {
        const [bytes, pauseMs] = waiting.shift();
        if (pauseMs === 0) {
          if (bytes.length > 0) history.add('<', bytes);
          socket.write(bytes);
          continue;
        }
        waiting.unshift([bytes, 0]);
        timer = setTimeout(() => {
          timer = undefined;
          flush();
        }, pauseMs);
      }
    };
    // A line's very first copy can't be told from an equal answer if the true one is lost, so it comes harmlessly.
    let hasDoubled = !faults.includes('double');
    const send = (frame: Buffer) => {
      if (!hasDoubled) {
        hasDoubled = true;
        return void socket.write(Buffer.concat([frame, frame]));
      }
      const fault = faultFor();
      if (fault) history.add(`the answer meets a ${fault}`);
      ledger.count('exchanges');
      // A frame that waited behind another takes its own time on the wire.
      if (waiting.length > 0) waiting.push([NO_BYTES, 2]);
      waiting.push(...(fault ? PIECES[fault](frame, chance) : [[frame, 0]]));
      flush();
    };
    const simulators = devices.map((device) => device(send));
    socket.on('data', (chunk) => {
      const fault = chance.next() < rate / 4 ? chance.pick(faults) : undefined;
      history.add(fault === 'drop' || fault === 'damage' ? `> (${fault})` : '>', chunk);
      if (fault === 'drop') return;
      for (const simulator of simulators) simulator.receive(fault === 'damage' ? flipBit(chunk, chance) : chunk);
    });
    socket.on('close', () => {
      clearTimeout(timer);
      for (const simulator of simulators) simulator.close?.();
    });
  });
}
