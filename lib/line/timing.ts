export const PARITIES = ['none', 'even', 'odd'] as const;

export interface SerialSettings {
  baudRate: number;
  dataBits: 5 | 6 | 7 | 8;
  parity: (typeof PARITIES)[number];
  stopBits: 1 | 1.5 | 2;
}

export interface Timing {
  /** The time that one character takes on the wire. */
  charMs: number;
  /** The pause that separates two frames. */
  silenceMs: number;
}

export const INSTANT: Timing = { charMs: 0, silenceMs: 0 };

export function timingOf({ baudRate, dataBits, parity, stopBits }: SerialSettings): Timing {
  const charMs = (1000 * (1 + dataBits + (parity === 'none' ? 0 : 1) + stopBits)) / baudRate;
  // The Modbus serial line specification fixes the silence above 19200 baud.
  return { charMs, silenceMs: baudRate > 19200 ? 1.75 : 3.5 * charMs };
}
