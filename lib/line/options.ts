import type { SerialSettings } from './streams/serial-settings';

export interface Timing {
  /** The time that one character takes on the wire. */
  charMs: number;
  /** The pause that separates two frames. */
  silenceMs: number;
}

export interface LineOptions {
  timing: Timing;
  /** The adapter is known to hand back what is sent. */
  echo: boolean;
  maxInFlight: number;
  queueLimit: number;
  /** Nothing is sent for this long after the stream opens. */
  connectDelayMs: number;
  /** The least pause between an answer and the next request. */
  requestGapMs: number;
  /** The stream is closed after this long with nothing to ask; 0 keeps it open. */
  closeWhenIdleMs: number;
}

export const INSTANT: Timing = { charMs: 0, silenceMs: 0 };

export const DEFAULT_OPTIONS: LineOptions = {
  timing: INSTANT,
  echo: false,
  maxInFlight: 1,
  queueLimit: 1000,
  connectDelayMs: 0,
  requestGapMs: 0,
  closeWhenIdleMs: 0,
};

export function timingOf({ baudRate, dataBits, parity, stopBits }: SerialSettings): Timing {
  const charMs = (1000 * (1 + dataBits + (parity === 'none' ? 0 : 1) + stopBits)) / baudRate;
  // The Modbus serial line specification fixes the silence above 19200 baud.
  return { charMs, silenceMs: baudRate > 19200 ? 1.75 : 3.5 * charMs };
}
