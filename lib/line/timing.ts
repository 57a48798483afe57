import { readChoice, readInteger } from '../base/input';

export const PARITIES = ['none', 'even', 'odd'] as const;

export interface SerialSettings {
  baudRate: number;
  dataBits: 5 | 6 | 7 | 8;
  parity: (typeof PARITIES)[number];
  stopBits: 1 | 1.5 | 2;
}

export function readSerialSettings(
  given: Record<string, unknown>,
  usual: Partial<SerialSettings> = {},
): SerialSettings {
  return {
    baudRate: readInteger('baudRate', given.baudRate, { min: 50, max: 12_000_000, fallback: usual.baudRate ?? 9600 }),
    dataBits: readChoice('dataBits', given.dataBits, [5, 6, 7, 8], usual.dataBits ?? 8),
    parity: readChoice('parity', given.parity, PARITIES, usual.parity ?? 'none'),
    stopBits: readChoice('stopBits', given.stopBits, [1, 1.5, 2], usual.stopBits ?? 1),
  };
}

export interface Timing {
  /** The time that one character takes on the wire. */
  charMs: number;
  /** The pause that separates two frames. */
  silenceMs: number;
}

export interface LineOptions {
  timing: Timing;
  echo: boolean;
  maxInFlight: number;
  queueLimit: number;
}

/** The time for a frame to be read that a stalled event loop left waiting. */
export const DRAIN_MS = 5;

export const INSTANT: Timing = { charMs: 0, silenceMs: 0 };

export function timingOf({ baudRate, dataBits, parity, stopBits }: SerialSettings): Timing {
  const charMs = (1000 * (1 + dataBits + (parity === 'none' ? 0 : 1) + stopBits)) / baudRate;
  // The Modbus serial line specification fixes the silence above 19200 baud.
  return { charMs, silenceMs: baudRate > 19200 ? 1.75 : 3.5 * charMs };
}
