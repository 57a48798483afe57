import type { FieldError } from '../base/errors';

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
  /** It came from another address, so it says nothing of the station that was asked. */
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

/** One request, and all that the line must know to get its answer. */
export interface Exchange<T> {
  request: Buffer;
  /**
   * Finds the first answer to this request in what has arrived, skipping anything else. It is pure, and never throws.
   * Without it no answer is expected, and the exchange ends with `undefined` once the request has left.
   */
  recognise?: (received: Buffer, phase: Phase) => Recognition<T>;
  /** The device's time to answer. Without `recognise`, the time that the line is left to the devices afterwards. */
  timeoutMs: number;
  /** The longest answer expected, for its wire time. */
  answerBytes: number;
  /** Further tries after silence or damage. Absent for a request that must never be sent twice. */
  retries?: number;
  /** A command that has `retries`, yet must not reach the device once it has failed. */
  command?: boolean;
  /** Called just before each sending. It may rewrite `request` in place, as for a frame that holds the time. */
  beforeSending?: () => void;
  /** The answer names its request, as in Modbus TCP: it needs no silence, and several may be awaited at once. */
  tag?: number;
  /** A true answer may equal the request, so such a frame is not proof of an echo. */
  mirrored?: boolean;
  /** Whether this answer usually equals the one before. It is then doubted only on a line that doubles frames. */
  repeats?: (frame: Buffer) => boolean;
  /** For answers that end only by silence: after this pause `recognise` is called with `quiet`. */
  quietMs?: number;
  /** The silence before the request, where the line's 3.5 characters are too few. */
  silenceMs?: number;
  /** How long the device is left alone afterwards. Others use the line meanwhile. */
  restMs?: number;
  /** It goes to a device whose address is not known, so the whole line keeps the rest, before it and after. */
  restsLine?: boolean;
  /** Its answer tells of changes only once, so after losing one nothing remembered can be trusted. */
  tellsOnce?: boolean;
  /** The device may well ignore this request, as in a scan, so silence does not make it offline. */
  tentative?: boolean;
  /** The frames hold a password, so monitors and error messages show none of their bytes. */
  secret?: boolean;
  /** A frame of this exchange in words; called only for a monitor. */
  describe?: (frame: Buffer, direction: Direction) => string;
}

/** Whether it is all the same if the request arrives late, or not at all. */
export function isHarmless({ retries, command }: Exchange<unknown>): boolean {
  return retries !== undefined && !command;
}
