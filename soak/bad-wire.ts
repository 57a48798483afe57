// A far end behind a wire that drops, delays, splits, doubles and damages frames.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { hex, NO_BYTES } from '../lib/base/bytes';
import type { Simulator, SimulatorFactory } from '../lib/line/streams/simulator';
import { cleanUp } from '../test/support/scope';
import { serve } from '../test/support/wire';
import type { Chance } from './chance';
import type { Ledger } from './ledger';

export const TIMEOUT_MS = 60;
export const ALL_FAULTS = ['drop', 'delay', 'split', 'double', 'damage', 'noise'] as const;
/** TCP and UDP have checksums of their own. */
export const NETWORK_FAULTS = ['drop', 'delay', 'split', 'double'] as const;
/** Only a datagram can be overtaken. */
export type Fault = (typeof ALL_FAULTS)[number] | 'overtaking';

export interface Wire {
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
const PIECES: Record<Exclude<Fault, 'overtaking'>, (frame: Buffer, chance: Chance) => [Buffer, number][]> = {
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

function behind({ chance, ledger, faults, rate, history }: Wire, farEnd: SimulatorFactory): SimulatorFactory {
  const faultFor = (): Fault | undefined => {
    const fault = chance.next() < rate ? chance.pick(faults) : undefined;
    if (fault) ledger.count(`fault: ${fault}`);
    return fault;
  };
  return (write) => {
    history.add('connected');
    // Bytes keep their order on a wire.
    const waiting: [Buffer, number][] = [];
    let timer: NodeJS.Timeout | undefined;
    const flush = () => {
      while (!timer && waiting.length > 0) {
        const [bytes, pauseMs] = waiting.shift();
        if (pauseMs === 0) {
          if (bytes.length > 0) history.add('<', bytes);
          write(bytes);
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
        return void write(Buffer.concat([frame, frame]));
      }
      const fault = faultFor();
      if (fault) history.add(`the answer meets a ${fault}`);
      ledger.count('exchanges');
      if (fault === 'overtaking') return void setTimeout(write, chance.below(5 * TIMEOUT_MS), frame);
      // A frame that waited behind another takes its own time on the wire.
      if (waiting.length > 0) waiting.push([NO_BYTES, 2]);
      waiting.push(...(fault ? PIECES[fault](frame, chance) : [[frame, 0]]));
      flush();
    };
    const simulator = farEnd(send);
    return {
      receive(chunk) {
        const fault = chance.next() < rate / 4 ? chance.pick(faults) : undefined;
        history.add(fault === 'drop' || fault === 'damage' ? `> (${fault})` : '>', chunk);
        if (fault !== 'drop') simulator.receive(fault === 'damage' ? flipBit(chunk, chance) : chunk);
      },
      close() {
        clearTimeout(timer);
        simulator.close?.();
      },
    };
  };
}

/** Several devices on one wire. */
export function together(devices: { farEnd?: SimulatorFactory }[]): SimulatorFactory {
  return (send) => {
    const simulators = devices.flatMap(({ farEnd }) => farEnd?.(send) ?? []);
    return {
      receive: (chunk) => simulators.forEach((simulator) => simulator.receive(chunk)),
      close: () => simulators.forEach((simulator) => simulator.close?.()),
    };
  };
}

export async function serveTcp(farEnd: SimulatorFactory, wire: Wire) {
  const { port, sockets } = await serve(behind(wire, farEnd));
  return { port, interrupt: () => sockets.forEach((socket) => socket.resetAndDestroy()) };
}

/** It answers only the port that asked last. An interruption loses the answers that wait. */
export async function serveUdp(farEnd: SimulatorFactory, wire: Wire) {
  const socket = createSocket('udp4');
  let peer: { port: number; simulator: Simulator } | undefined;
  const interrupt = () => {
    peer?.simulator.close();
    peer = undefined;
  };
  socket.on('message', (datagram, { port, address }) => {
    const send = (bytes: Buffer) => void (peer?.port === port && socket.send(bytes, port, address));
    if (peer?.port !== port) interrupt();
    peer ??= { port, simulator: behind(wire, farEnd)(send) };
    peer.simulator.receive(datagram);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  cleanUp(() => (interrupt(), socket.close()));
  return { port: socket.address().port, interrupt };
}
