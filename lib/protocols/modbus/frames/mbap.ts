// Modbus TCP: a header of transaction number, protocol 0, length and unit, then the PDU.
import { type Awaited, type Frame, type Framing } from './framing';
import { EXCEPTION_FLAG } from './pdu';

const HEADER = 7;
/** Makers' own functions pass the standard's 254. */
const MAX_DECLARED_LENGTH = 1024;

function decode(bytes: Buffer): Frame {
  return { tag: bytes.readUInt16BE(0), unitId: bytes.readUInt8(6), pdu: bytes.subarray(HEADER) };
}

/** The end that a header at `start` declares, if it is a header. */
function declaredEnd(bytes: Buffer, start: number): number | undefined {
  if (start + HEADER > bytes.length || bytes.readUInt16BE(start + 2) !== 0) return undefined;
  const length = bytes.readUInt16BE(start + 4);
  return length >= 1 && length <= MAX_DECLARED_LENGTH ? start + 6 + length : undefined;
}

/** Some devices declare too short a length, so the PDU's own counts, unless another frame begins at the declared end. */
function trueEnd(bytes: Buffer, start: number, declared: number, { rule }: Awaited): number {
  const code = bytes.readUInt8(start + HEADER);
  const pduLength = code & EXCEPTION_FLAG ? 2 : rule.length?.(bytes, start + HEADER);
  if (pduLength === undefined) return Math.max(declared, start + HEADER + 1);
  const end = start + HEADER + pduLength;
  if (end === declared) return end;
  if (end < declared) return code & EXCEPTION_FLAG ? declared : end;
  const nextFrameIntrudes = declaredEnd(bytes, declared) !== undefined && bytes[declared + 6] === bytes[start + 6];
  const overruns = bytes.length > end;
  return pduLength !== Infinity && (pduLength > rule.maxLength || (nextFrameIntrudes && overruns)) ? declared : end;
}

/** The transaction number of the last frame that has the awaited function, and another number. */
export function transactionIdIn(received: Buffer, { functionCode, transactionId }: Awaited): number | undefined {
  for (let start = received.length - HEADER - 1; start >= 0; start--) {
    const hasFunction = (received.readUInt8(start + HEADER) & ~EXCEPTION_FLAG) === functionCode;
    const other = received.readUInt16BE(start);
    if (hasFunction && other !== transactionId && declaredEnd(received, start) === received.length) return other;
  }
  return undefined;
}

export const mbap: Framing = {
  tagged: true,
  decode,
  frameLength: (pduLength) => HEADER + pduLength,

  encode({ tag, unitId, pdu }) {
    const frame = Buffer.allocUnsafe(HEADER + pdu.length);
    frame.writeUInt16BE(tag, 0);
    frame.writeUInt32BE(pdu.length + 1, 2);
    frame[6] = unitId;
    frame.set(pdu, HEADER);
    return frame;
  },

  /** The transaction number alone picks the frame; whether it fits the request is for the client to say. */
  findAnswer(received, awaited) {
    for (let start = 0; start + HEADER < received.length; start++) {
      if (received.readUInt16BE(start) !== awaited.transactionId) continue;
      const declared = declaredEnd(received, start);
      if (declared === undefined || (received.readUInt8(start + HEADER) & ~EXCEPTION_FLAG) !== awaited.functionCode)
        continue;
      const end = Math.max(trueEnd(received, start, declared, awaited), start + HEADER + 1);
      if (end > received.length) return { kind: 'partial', start };
      const value = {
        tag: awaited.transactionId,
        unitId: received.readUInt8(start + 6),
        pdu: received.subarray(start + HEADER, end),
      };
      return { kind: 'answer', start, end, value };
    }
    return undefined;
  },
};

/** Where the request at `start` ends: Infinity while its header is not whole, undefined if that is no header. */
export function requestEnd(bytes: Buffer, start: number): number | undefined {
  if (start + HEADER > bytes.length) return bytes[start + 2] || bytes[start + 3] ? undefined : Infinity;
  const end = declaredEnd(bytes, start);
  return end === start + HEADER ? undefined : end;
}
