export const DIAGNOSTICS = 8;
export const CLEAR_COUNTERS = 0x0a;

/** The sub-function that gives each of the meter's counters. */
export const COUNTERS = {
  answers: 0x0b,
  crcErrors: 0x0c,
  exceptions: 0x0d,
  messages: 0x0e,
  unanswered: 0x0f,
  acknowledges: 0x11,
} as const;
