import type { FieldError } from '../base/errors';
import type { TimeLimit } from '../base/time-limit';

/** `quiet`: nothing has come for the exchange's `quietMs`. `final`: the time is up, and no more will come. */
export type Phase = 'arriving' | 'quiet' | 'final';

export interface Answer<T> {
  kind: 'answer';
  /** Where the frame lies in what was received. */
  start: number;
  end: number;
  value: T;
  /** Set when the frame only says that the device is not there, as a gateway's does. The exchange fails with it. */
  absent?: FieldError;
  /** The frame is the device's refusal of the request, which monitors count. */
  exception?: boolean;
  /** It came from another address, so it says nothing of the device that was asked. */
  foreign?: boolean;
}

export type Recognition<T> =
  | Answer<T>
  /** The answer seems to begin here, and is not whole yet. */
  | { kind: 'partial'; start: number }
  /** The device sent something that can't be used. A good answer may still follow; if none does, this is why. */
  | { kind: 'fault'; reason: string }
  | undefined;

export type Direction = 'tx' | 'rx';

/** The bytes to send, and what sending them does. */
export interface Request {
  request: Buffer;
  /** Sending it twice does no harm, so it is sent again after silence, damage or a lost connection. */
  repeatable: boolean;
  /** Further tries of a repeatable request after silence or damage. */
  retries?: number;
  /** It changes the device, so it must not arrive after its sender has been told that it failed. */
  changesDevice: boolean;
  /** It is dropped unsent once this has run out. */
  timeLimit?: TimeLimit;
  /** Called just before each sending. It may rewrite `request` in place, as for a frame that holds the time. */
  beforeSending?: () => void;
  /** The frames hold a password, so monitors and error messages show none of their bytes. */
  secret?: boolean;
  /** A frame of this exchange in words; called only for a monitor or an error. */
  describe?: (frame: Buffer, direction: Direction) => string;
}

/** How to know the answer. */
export interface Expectation<T> {
  /**
   * Finds the first answer to this request in what has arrived, skipping anything else. It is pure.
   * Without it no answer is expected, and the exchange ends with `undefined` once the request has left.
   */
  recognise?: (received: Buffer, phase: Phase) => Recognition<T>;
  /** What bytes that gave no answer really were, and the cure, if the protocol can tell. */
  diagnose?: (received: Buffer) => string | undefined;
  /** The device's time to answer. Without `recognise`, the time that the line is left to the devices afterwards. */
  timeoutMs: number;
  /** The longest answer expected, for its wire time. */
  answerBytes: number;
  /** The answer names its request, as in Modbus TCP: it needs no silence, and several may be awaited at once. */
  tag?: number;
  /** For answers that end only by silence: after this pause `recognise` is called with `quiet`. */
  quietMs?: number;
  /** If so, a frame that equals the request is no proof of an echo. */
  answerMayEqualRequest?: boolean;
  /** Whether this answer usually equals the one before. It is then doubted only on a line that doubles frames. */
  usuallyRepeats?: (frame: Buffer) => boolean;
  /** The device may well ignore this request, as in a scan, so silence does not make it offline. */
  tentative?: boolean;
  /** Called for each answer that the device may have sent and that its sender will never get. */
  onAnswerLost?: () => void;
}

/** The pauses that the device needs. */
export interface Pauses {
  /** The silence before the request, where the line's own is too short. */
  silenceMs?: number;
  /** How long the device is left alone afterwards. Others use the line meanwhile. */
  restMs?: number;
  /** How long the device is asked nothing on a new socket. */
  connectDelayMs?: number;
  /** Any device on the line may be the one that answers, so the whole line keeps the rest, before it and after. */
  toAnyDevice?: boolean;
}

/** One request, and all that the line must know to get its answer. */
export interface Exchange<T = unknown> extends Request, Expectation<T>, Pauses {}

/** Whether it is all the same if the request arrives twice, late or not at all. */
export function isHarmless({ repeatable, changesDevice }: Request): boolean {
  return repeatable && !changesDevice;
}
