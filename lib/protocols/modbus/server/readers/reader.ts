import type { Frame } from '../../frames/framing';

/** Takes what a reader finds in a client's bytes. */
export interface RequestSink {
  /** A request to any unit. In ASCII, also another unit's answer. */
  request(frame: Frame, bytes: Buffer): void;
  /** Another unit's answer. */
  answer(frame: Frame, bytes: Buffer): void;
  stray(bytes: Buffer): void;
  /** Bytes after which no frame's start can be known. They have been dropped. */
  broken(): void;
}

/** Cuts a stream into frames. It never takes bytes inside one frame for another. */
export interface RequestReader {
  receive(chunk: Buffer): void;
  close?(): void;
}

/** Makers' own functions pass the standard's 256 bytes. */
export const MAX_FRAME_BYTES = 1024;
/** On a network, a frame that pauses this long may have been given up by its sender. */
export const NETWORK_GAP_MS = 250;
