// FT1.2 frames.
import type { Phase, Recognition } from '../../../line/exchange';

const FIXED_START = 0x10;
const VARIABLE_START = 0x68;
const END = 0x16;
export const SINGLE_CHARACTER = 0xe5;
/** The control field, the address and the ASDU together. */
const MAX_BODY_BYTES = 255;
export const MAX_FRAME_BYTES = MAX_BODY_BYTES + 6;
/** A transmitter that switches on or off can add a byte or two of all zeros or all ones. */
const MAX_GLITCH_BYTES = 2;

/** The bits of the control field. The middle two mean one thing from the master and another from the station. */
export const CONTROL = {
  /** In balanced mode: it comes from the controlling station. */
  direction: 0x80,
  primary: 0x40,
  frameCount: 0x20,
  frameCountValid: 0x10,
  accessDemand: 0x20,
  dataFlow: 0x10,
  function: 0x0f,
};

export const REQUEST = { resetLink: 0, resetProcess: 1, test: 2, send: 3, tell: 4, status: 9, class1: 10, class2: 11 };
export const RESPONSE = { ack: 0, nack: 1, data: 8, noData: 9, status: 11, notWorking: 14, notImplemented: 15 };

export interface Frame {
  control: number;
  address: number;
  asdu?: Buffer;
}

export interface FoundFrame {
  frame: Frame;
  start: number;
  end: number;
}

export function frameBytes(asduBytes: number, addressSize: number): number {
  return asduBytes + addressSize + 7;
}

export function encodeFrame({ control, address, asdu }: Frame, addressSize: number): Buffer {
  const length = 1 + addressSize + (asdu?.length ?? 0);
  const head = asdu ? [VARIABLE_START, length, length, VARIABLE_START] : [FIXED_START];
  const bytes = Buffer.allocUnsafe(head.length + length + 2);
  bytes.set(head);
  bytes[head.length] = control;
  if (addressSize > 0) bytes.writeUIntLE(address, head.length + 1, addressSize);
  asdu?.copy(bytes, head.length + 1 + addressSize);
  bytes[bytes.length - 2] = checksum(bytes, head.length, head.length + length);
  bytes[bytes.length - 1] = END;
  return bytes;
}

function checksum(bytes: Buffer, from: number, to: number): number {
  let sum = 0;
  for (let at = from; at < to; at++) sum += bytes[at] ?? 0;
  return sum & 0xff;
}

/** Where a frame that begins at `start` would end, or nothing if none can begin there. */
export function endOf(bytes: Buffer, start: number, addressSize: number): number | undefined {
  if (bytes[start] === FIXED_START) return start + addressSize + 4;
  if (bytes[start] !== VARIABLE_START) return undefined;
  const length = bytes[start + 1] ?? MAX_BODY_BYTES;
  const fits = (bytes[start + 2] ?? length) === length && (bytes[start + 3] ?? VARIABLE_START) === VARIABLE_START;
  return fits && length > addressSize ? start + length + 6 : undefined;
}

export function frameAt(bytes: Buffer, start: number, end: number, addressSize: number): Frame | undefined {
  const isFixed = bytes[start] === FIXED_START;
  const body = start + (isFixed ? 1 : 4);
  if (bytes[end - 1] !== END || bytes[end - 2] !== checksum(bytes, body, end - 2)) return undefined;
  return {
    control: bytes.readUInt8(body),
    address: addressSize > 0 ? bytes.readUIntLE(body + 1, addressSize) : 0,
    asdu: isFixed ? undefined : bytes.subarray(body + 1 + addressSize, end - 2),
  };
}

/** The first sound frame, whatever comes before it. */
export function findFrame(bytes: Buffer, addressSize: number): FoundFrame | undefined {
  for (let start = 0; start < bytes.length; start++) {
    const end = endOf(bytes, start, addressSize);
    const frame = end === undefined ? undefined : frameAt(bytes, start, end, addressSize);
    if (frame && end !== undefined) return { frame, start, end };
  }
  return undefined;
}

export interface Awaited {
  address: number;
  addressSize: number;
  /** The function codes that answer the request. */
  functions: readonly number[];
  /** Whether the station may answer with the single character. */
  singleCharacter: boolean;
}

/** Finds a station's answer. The single character is given as an acknowledgement with no flag set. */
export function findAnswer(received: Buffer, awaited: Awaited, phase: Phase): Recognition<Frame> {
  const { address, addressSize, functions } = awaited;
  let problem: Recognition<Frame>;
  let afterFrames = 0;
  // Data may look like a short frame, so none counts inside a long one that is damaged or still arriving.
  let coveredUntil = 0;
  for (let start = 0; start < received.length; start++) {
    const end = endOf(received, start, addressSize);
    if (end === undefined) continue;
    const isLong = received[start] === VARIABLE_START;
    if (!isLong && start < coveredUntil) continue;
    const frame = frameAt(received, start, end, addressSize);
    if (!frame) {
      const isPartial = end > received.length;
      if (isPartial && phase === 'arriving') return { kind: 'partial', start };
      if (isLong) coveredUntil = Math.max(coveredUntil, end);
      if (isLong || received[start + 2] === (address & 0xff)) {
        problem ??= isPartial ? { kind: 'partial', start } : { kind: 'fault', reason: 'its checksum is wrong' };
      }
      continue;
    }
    if (!(frame.control & CONTROL.primary) && (addressSize === 0 || frame.address === address)) {
      const code = frame.control & CONTROL.function;
      if (functions.includes(code)) return { kind: 'answer', start, end, value: frame };
      problem = { kind: 'fault', reason: `link function ${code} does not answer the request` };
    }
    afterFrames = end;
    start = end - 1;
  }
  const start = awaited.singleCharacter ? loneCharacterIn(received, afterFrames) : undefined;
  if (start === undefined) return problem;
  if (phase === 'arriving') return { kind: 'partial', start };
  return { kind: 'answer', start, end: start + 1, value: { control: RESPONSE.ack, address } };
}

/** The single character has no checksum, so it is believed only with silence on both sides. */
function loneCharacterIn(received: Buffer, from: number): number | undefined {
  const others = received.subarray(from).filter((byte) => byte !== SINGLE_CHARACTER);
  const isAlone = others.length <= MAX_GLITCH_BYTES && others.every((byte) => byte === 0 || byte === 0xff);
  const at = received.indexOf(SINGLE_CHARACTER, from);
  return isAlone && at >= 0 ? at : undefined;
}
