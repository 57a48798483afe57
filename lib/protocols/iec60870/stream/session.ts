// The links on which both ends talk when they like: IEC 104, and balanced 101. A session is one end of one connection.
import type { FieldError } from '../../../base/errors';
import type { Message } from '../link';

export interface SessionEvents {
  write(frame: Buffer): void;
  /** A frame came, or bytes that make none. */
  heard(bytes: Buffer): void;
  /** ASDUs can be exchanged, for the first time or after the other end has restarted. */
  started(): void;
  /** The other end has asked for a pause, and has acknowledged all. */
  stopped?(): void;
  /** False if nobody takes it, and it is then not acknowledged. */
  received(asdu: Buffer): boolean;
  /** `canSend` may be true again. */
  ready(): void;
  /** The other end does not answer. The session keeps trying to start. */
  silent(error: FieldError): void;
  /** The session is over, and its connection must be closed with all that is still unsent. */
  broken(reason: string): void;
}

export interface StreamSession {
  readonly canSend: boolean;
  begin(): void;
  receive(chunk: Buffer): void;
  /** `done` is not called if the session ends or falls silent first. */
  send(message: Message, done: (error?: FieldError) => void): void;
  /** Takes leave of the other end. `done` may never be called. */
  stop(done: () => void): void;
  /** Stops its timers. Gives the ASDUs that were sent and never acknowledged. */
  end(): Buffer[];
}

export type OpenSession = (events: SessionEvents) => StreamSession;
