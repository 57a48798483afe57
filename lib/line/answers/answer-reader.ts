import type { LateAnswer } from '../device-state';
import type { Answer, Exchange, Phase } from '../exchange';

/** More than any frame and its echo. Past it, the oldest bytes go. */
export const MAX_RECEIVED_BYTES = 8192;
export const CUT_SHORT = 'it was cut short';

/** A request that has been sent. Times are from `performance.now()`. */
export interface SentRequest {
  readonly exchange: Exchange;
  readonly sentAt: number;
  /** An earlier answer of the same device that may come first. */
  readonly lateAnswer: LateAnswer | undefined;
  /** The frame that was heard when this request was last sent, and not believed. */
  readonly suspect: Buffer | undefined;
}

export interface Heard {
  answer: Answer<unknown>;
  frame: Buffer;
  at: number;
}

export type Finding<Sent> = { request: Sent } & (
  | { kind: 'answer'; heard: Heard }
  /** A frame that may not be the answer. If no other has come by `until`, `accept` says whether it is. */
  | { kind: 'doubtful'; until: number; accept: () => Heard | undefined }
  /** A frame that is not taken on its own. If no other has come by `until`, the request is sent again. */
  | { kind: 'suspect'; until: number; frame: Buffer }
);

/** What came in place of an answer. */
export interface Leftovers {
  bytes: Buffer;
  /** Why it can't be used, if it looked like the answer. */
  fault: string | undefined;
  echoed: boolean;
}

/** Finds the answers to sent requests in a line's bytes. */
export interface AnswerReader<Sent extends SentRequest> {
  /** Answers name their requests: several can be awaited at once, and a late one can't be taken for another's. */
  readonly tagged: boolean;
  expect(request: Sent): void;
  add(chunk: Buffer): void;
  /** The next thing found, for whichever request. */
  find(phase: Phase, now: number): Finding<Sent> | undefined;
  leftovers(request: Sent): Leftovers;
  /** The request is awaited no longer. Gives the bytes that now answer nothing. */
  finish(request: Sent, heard: Heard | undefined, now: number): Buffer;
}
