import type { FieldError } from '../errors';
import type { Exchange } from './exchange';
import type { Station } from './station';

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

/** What a monitor is told. */
export type Traffic =
  | { kind: 'request'; bytes: Buffer; station: Station; exchange: Exchange<unknown> }
  | { kind: 'answer'; bytes: Buffer; station: Station; exchange: Exchange<unknown>; latencyMs: number }
  /** One try got no usable answer; `bytes` came instead. */
  | { kind: 'failure'; bytes: Buffer; station: Station; exchange: Exchange<unknown>; error: FieldError }
  /** Bytes that answered no request. */
  | { kind: 'stray'; bytes: Buffer };

export type Monitor = (traffic: Traffic) => void;
