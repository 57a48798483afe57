export interface Timing {
  /** The module's time to answer. */
  answerMs: number;
  /** After this much silence on the status stream, the status is asked for and compared. */
  probeMs: number;
  /** How far the status stream may be behind or ahead of an answer that tells the same. */
  lagMs: number;
  /** The first pause before reconnecting; it doubles up to 16 times this. */
  retryMs: number;
}

export const USUAL_TIMING: Timing = { answerMs: 5000, probeMs: 5000, lagMs: 2000, retryMs: 200 };
