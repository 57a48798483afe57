import type { Phase, Recognition } from '../../../line/exchange';
import { crc16 } from '../../../base/checksums';
import { answers, type Awaited, type Frame, type Framing, isFrom, MISFIT, WRONG_CHECKSUM } from './framing';
import { EXCEPTION_FLAG, requestLength } from './pdu';

/** The unit before the PDU and the CRC after it. */
const OVERHEAD = 3;
/** The longest frame that is looked for; makers' own functions pass the standard's 256 bytes. */
const MAX_FRAME_BYTES = 1024;

function decode(bytes: Buffer): Frame {
  return { unitId: bytes[0] ?? 0, pdu: bytes.subarray(1, -2), tag: 0 };
}

/** Where a frame of unknown length ends. A CRC stays right when its last byte is 0 and is cut, so the longest wins. */
function endByChecksum(received: Buffer, start: number, phase: Phase): number | undefined {
  const last = Math.min(received.length, start + MAX_FRAME_BYTES);
  const first = Math.max(phase === 'final' ? last - 4 : last, start + OVERHEAD + 1);
  for (let end = last; end >= first; end--) if (crc16(received, start, end) === 0) return end;
  return undefined;
}

function findAnswer(received: Buffer, awaited: Awaited, phase: Phase): Recognition<Frame> {
  const { length, maxLength } = awaited.rule;
  let problem: Recognition<Frame>;
  for (let start = 0; start + 1 < received.length; start++) {
    const code = received.readUInt8(start + 1);
    if (!isFrom(awaited, received[start], code)) continue;
    let end: number | undefined;
    if (length) {
      const pduLength = code & EXCEPTION_FLAG ? 2 : length(received, start + 1);
      end = start + pduLength + OVERHEAD;
      if (end > received.length) {
        // Data may look like a frame, so nothing inside an answer that is still arriving counts.
        const plausible = pduLength <= maxLength || pduLength === Infinity;
        if (plausible && phase !== 'final') return { kind: 'partial', start };
        problem ??= plausible ? { kind: 'partial', start } : MISFIT;
        continue;
      }
    } else {
      if (phase === 'arriving') return { kind: 'partial', start };
      end = endByChecksum(received, start, phase);
    }
    if (end === undefined || crc16(received, start, end) !== 0) {
      problem ??= WRONG_CHECKSUM;
      continue;
    }
    const frame = decode(received.subarray(start, end));
    if (answers(awaited, frame.pdu)) return { kind: 'answer', start, end, value: frame };
    problem = MISFIT;
    start = end - 1;
  }
  return problem;
}

export const rtu: Framing = {
  tagged: false,
  decode,
  findAnswer,
  frameLength: (pduLength) => pduLength + OVERHEAD,

  encode({ unitId, pdu }) {
    const frame = Buffer.allocUnsafe(pdu.length + OVERHEAD);
    frame[0] = unitId;
    frame.set(pdu, 1);
    frame.writeUInt16LE(crc16(frame, 0, pdu.length + 1), pdu.length + 1);
    return frame;
  },

  findRequest(received) {
    for (let start = 0; start + OVERHEAD < received.length; start++) {
      const standardEnd = start + (requestLength(received, start + 1) ?? Infinity) + OVERHEAD;
      // A standard read or write is never cut short; any other request may be a maker's own.
      const code = received.readUInt8(start + 1);
      const isPlain = (code >= 1 && code <= 6) || code === 15 || code === 16;
      for (const end of isPlain ? [standardEnd] : [standardEnd, received.length]) {
        if (end > received.length || crc16(received, start, end) !== 0) continue;
        return { frame: decode(received.subarray(start, end)), end };
      }
    }
    return undefined;
  },
};
