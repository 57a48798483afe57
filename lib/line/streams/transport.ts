export interface TransportEvents {
  data(chunk: Buffer): void;
  /** The port or socket ended without being asked to. */
  lost(reason: string): void;
}

export interface OpenTransport {
  /** `stationKey` says whom the bytes are for; only a simulated line cares. */
  write(bytes: Buffer, stationKey?: string): void;
  /** Never rejects. With `discard`, bytes that the system has not delivered yet never will be. */
  close(discard?: boolean): Promise<void>;
}

/** A way to move bytes, which can be opened again and again. */
export interface Transport {
  readonly kind: 'serial' | 'tcp' | 'simulated';
  /** The port's path or the socket's address, for messages. */
  readonly name: string;
  /** Rejects with a message that names the cause and the cure. */
  open(events: TransportEvents, signal: AbortSignal): Promise<OpenTransport>;
}
