import type { Phase, Recognition } from '../../../line/exchange';
import { crc16 } from '../../../base/checksums';
import {
  answers,
  type Awaited,
  type Frame,
  type Framing,
  isFrom,
  type IsIntact,
  MISFIT,
  WRONG_CHECKSUM,
} from './framing';
import { EXCEPTION_FLAG } from './pdu';

/** The unit before the PDU and the CRC after it. */
export const RTU_OVERHEAD = 3;
/** The longest frame that is looked for; makers' own functions pass the standard's 256 bytes. */
const MAX_FRAME_BYTES = 1024;

function decode(bytes: Buffer): Frame {
  return { unitId: bytes[0] ?? 0, pdu: bytes.subarray(1, -2), tag: 0 };
}

const hasCrc: IsIntact = (received, start, end) => crc16(received, start, end) === 0;
const hasSwappedCrc: IsIntact = (received, start, end) =>
  crc16(received, start, end - 2) === received.readUInt16BE(end - 2);

/** Where a frame of unknown length ends. A CRC stays right when its last byte is 0 and is cut, so the longest wins. */
function endByChecksum(received: Buffer, start: number, phase: Phase, isIntact: IsIntact): number | undefined {
  const last = Math.min(received.length, start + MAX_FRAME_BYTES);
  const first = Math.max(phase === 'final' ? last - 4 : last, start + RTU_OVERHEAD + 1);
  for (let end = last; end >= first; end--) if (isIntact(received, start, end)) return end;
  return undefined;
}

function findAnswer(received: Buffer, awaited: Awaited, phase: Phase, isIntact: IsIntact): Recognition<Frame> {
  const { length, maxLength } = awaited.rule;
  let problem: Recognition<Frame>;
  for (let start = 0; start + 1 < received.length; start++) {
    const code = received.readUInt8(start + 1);
    if (!isFrom(awaited, received[start], code)) continue;
    let end: number | undefined;
    if (length) {
      const pduLength = code & EXCEPTION_FLAG ? 2 : length(received, start + 1);
      end = start + pduLength + RTU_OVERHEAD;
      if (end > received.length) {
        // Data may look like a frame, so nothing inside an answer that is still arriving counts.
        const plausible = pduLength <= maxLength || pduLength === Infinity;
        if (plausible && phase !== 'final') return { kind: 'partial', start };
        problem ??= plausible ? { kind: 'partial', start } : MISFIT;
        continue;
      }
    } else {
      if (phase === 'arriving') return { kind: 'partial', start };
      end = endByChecksum(received, start, phase, isIntact);
    }
    if (end === undefined || !isIntact(received, start, end)) {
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

/** `swapped` says in which frames the CRC has its high byte first, against the standard. */
export function rtuWith(swapped: { sent: boolean; received: boolean }): Framing {
  const isIntact = swapped.received ? hasSwappedCrc : hasCrc;
  return {
    tagged: false,
    decode,
    findAnswer: (received, awaited, phase) => findAnswer(received, awaited, phase, isIntact),
    isIntact,
    frameLength: (pduLength) => pduLength + RTU_OVERHEAD,
    withOtherCrcOrder: () => ({
      framing: rtuWith({ ...swapped, received: !swapped.received }),
      isStandard: swapped.received,
    }),

    encode({ unitId, pdu }) {
      const frame = Buffer.allocUnsafe(pdu.length + RTU_OVERHEAD);
      frame[0] = unitId;
      frame.set(pdu, 1);
      frame.writeUInt16LE(crc16(frame, 0, pdu.length + 1), pdu.length + 1);
      if (swapped.sent) frame.subarray(-2).reverse();
      return frame;
    },
  };
}

export const rtu = rtuWith({ sent: false, received: false });
