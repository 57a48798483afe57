import type { Recognition } from '../../../line/exchange';
import { lrc } from '../../../base/checksums';
import { answers, type Frame, type Framing, isFrom, MISFIT, WRONG_CHECKSUM } from './framing';

const FRAME = /:([^:\r\n]*)(\r?\n)?/g;
const DIGITS = /^([\da-f]{2}){3,}$/i;

function decodeDigits(digits: string): Frame {
  const bytes = Buffer.from(digits, 'hex');
  return { unitId: bytes[0] ?? 0, pdu: bytes.subarray(1, -1), tag: 0 };
}

/** Everything that begins with a colon, whole or not. */
function* candidates(received: Buffer): Generator<{ digits: string; start: number; end: number; whole: boolean }> {
  for (const match of received.toString('latin1').matchAll(FRAME)) {
    const [text, digits = '', lineEnd] = match;
    yield { digits, start: match.index, end: match.index + text.length, whole: lineEnd !== undefined };
  }
}

function isIntact(digits: string): boolean {
  return DIGITS.test(digits) && lrc(Buffer.from(digits, 'hex')) === 0;
}

export const ascii: Framing & { findRequest(received: Buffer): { frame: Frame; end: number } | undefined } = {
  tagged: false,
  frameLength: (pduLength) => 2 * pduLength + 7,
  decode: (bytes) => decodeDigits(bytes.toString('latin1').slice(1).trim()),

  encode({ unitId, pdu }) {
    const bytes = Buffer.concat([Buffer.of(unitId), pdu]);
    const digits = Buffer.concat([bytes, Buffer.of(lrc(bytes))]).toString('hex');
    return Buffer.from(`:${digits.toUpperCase()}\r\n`);
  },

  findAnswer(received, awaited) {
    let problem: Recognition<Frame>;
    for (const { digits, start, end, whole } of candidates(received)) {
      const [unit, code] = Buffer.from(digits.slice(0, 4), 'hex');
      if (!isFrom(awaited, unit, code)) continue;
      if (!whole || !isIntact(digits)) {
        problem = whole ? WRONG_CHECKSUM : { kind: 'partial', start };
        continue;
      }
      const frame = decodeDigits(digits);
      if (answers(awaited, frame.pdu)) return { kind: 'answer', start, end, value: frame };
      problem = MISFIT;
    }
    return problem;
  },

  findRequest(received) {
    for (const { digits, end, whole } of candidates(received)) {
      if (whole && isIntact(digits)) return { frame: decodeDigits(digits), end };
    }
    return undefined;
  },
};
