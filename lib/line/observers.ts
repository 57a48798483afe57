import type { FieldError } from '../base/errors';
import type { Exchange } from './exchange';
import type { Station } from './device-state';

/** Follows a line's state and, for a device that speaks unasked, its bytes. */
export interface LineListener {
  opened?(): void;
  /** Everything that arrives, answers and echoes included. */
  data?(chunk: Buffer): void;
  /** An open link ended, and bytes may be missing. It may well be back at once. */
  lost?(error: FieldError): void;
  /** A try at opening failed. Called for each try. */
  down?(error: FieldError): void;
}

interface OfExchange {
  station: Station;
  exchange: Exchange<unknown>;
}

/** What a monitor is told. `secret` bytes may hold a password. */
export type Traffic = { bytes: Buffer; secret: boolean } & (
  | (OfExchange & { kind: 'request' })
  | (OfExchange & { kind: 'answer'; latencyMs: number; exception: boolean })
  /** One try got no usable answer; `bytes` came instead. */
  | (OfExchange & { kind: 'failure'; latencyMs: number; error: FieldError })
  /** Bytes that answered no request. */
  | { kind: 'stray' }
);

export type Monitor = (traffic: Traffic) => void;
