import type { FieldError } from '../../base/errors';
import type { DeviceState } from '../device-state';
import type { Direction, Exchange } from '../exchange';

interface OfExchange {
  device: DeviceState;
  exchange: Exchange;
}

/** What a monitor is told. `secret` bytes may hold a password. */
export type Traffic = { bytes: Buffer; secret: boolean } & (
  | (OfExchange & { kind: 'request' })
  /** `absent` is a gateway's word that the device did not answer it. */
  | (OfExchange & { kind: 'answer'; latencyMs: number; exception: boolean; absent: FieldError | undefined })
  /** One try got no usable answer; `bytes` came instead. */
  | (OfExchange & { kind: 'failure'; latencyMs: number; error: FieldError })
  /** A frame of the protocol that has taken the stream. */
  | { kind: 'frame'; direction: Direction; owner: string; describe: (frame: Buffer) => string }
  /** Bytes that answered no request. */
  | { kind: 'stray' }
);

export type Monitor = (traffic: Traffic) => void;
