import type { Simulators } from './simulator';

export interface StreamEvents {
  data(chunk: Buffer): void;
  /** The port or socket ended without being asked to. */
  lost(reason: string): void;
}

export interface ByteStream {
  /** `deviceKey` says whom the bytes are for; only a simulated line cares. */
  write(bytes: Buffer, deviceKey?: string): void;
  /** Holds writes back until `uncork`, to send them as one. */
  cork?(): void;
  uncork?(): void;
  /** Never rejects. With `discard`, bytes that the system has not delivered yet never will be. */
  close(discard?: boolean): Promise<void>;
}

export interface Capabilities {
  /** Bytes go straight onto a wire at the line's baud rate, so their timing can be kept and trusted. */
  drivesWire: boolean;
  /** A network lies between, so a device may well speak its protocol's network framing. */
  networked: boolean;
  /** The far end keeps a connection, which it may close, or lose without a word. */
  holdsConnection: boolean;
  /** An adapter may hand back what is sent. */
  mayEcho: boolean;
  /** Each chunk is one datagram, which may have been lost, doubled or delayed on its own. */
  datagrams?: boolean;
}

/** A way to get a byte stream, again and again. */
export interface Transport {
  readonly capabilities: Capabilities;
  /** Set where the far end is made of simulators. */
  readonly simulators?: Simulators;
  /** The port's path or the socket's address, for messages. */
  readonly name: string;
  /** Rejects with a message that names the cause and the cure. */
  open(events: StreamEvents, signal: AbortSignal): Promise<ByteStream>;
}
