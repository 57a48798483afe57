// The frames of IEC 104.
import { MAX_ASDU_BYTES, type Sizes } from '../asdu/asdu';
import { describeAsdu } from '../asdu/describe';

/** The standard fixes them. */
export const SIZES_104: Sizes = { linkAddressSize: 0, causeSize: 2, commonAddressSize: 2, objectAddressSize: 3 };
/** Sequence numbers count up to this, and begin again at 0. */
export const MODULUS = 0x8000;

const START = 0x68;
const CONTROL_BYTES = 4;
export const HEAD_BYTES = 2 + CONTROL_BYTES;

const FUNCTIONS = {
  'STARTDT act': 0x07,
  'STARTDT con': 0x0b,
  'STOPDT act': 0x13,
  'STOPDT con': 0x23,
  'TESTFR act': 0x43,
  'TESTFR con': 0x83,
};
export type ControlFunction = keyof typeof FUNCTIONS;

export type Apdu =
  | { format: 'I'; sent: number; received: number; asdu: Buffer }
  | { format: 'S'; received: number }
  | { format: 'U'; name: ControlFunction };

export function encodeApdu(apdu: Apdu): Buffer {
  const bytes = Buffer.alloc(HEAD_BYTES + (apdu.format === 'I' ? apdu.asdu.length : 0));
  bytes.set([START, bytes.length - 2, apdu.format === 'U' ? FUNCTIONS[apdu.name] : 1]);
  if (apdu.format !== 'U') bytes.writeUInt16LE(apdu.received * 2, 4);
  if (apdu.format === 'I') {
    bytes.writeUInt16LE(apdu.sent * 2, 2);
    apdu.asdu.copy(bytes, HEAD_BYTES);
  }
  return bytes;
}

/** The frame that the bytes begin with; nothing while it is incomplete. TCP loses no bytes, so none may be skipped. */
export function readApdu(bytes: Buffer): { apdu: Apdu; end: number } | { fault: string } | undefined {
  const [start = START, length = CONTROL_BYTES, control = 0] = bytes;
  if (start !== START) return { fault: 'it sent bytes that are no IEC 104 frame; check the port' };
  if (length < CONTROL_BYTES || length > CONTROL_BYTES + MAX_ASDU_BYTES) {
    return { fault: `it sent a frame with the impossible length ${length}` };
  }
  const end = 2 + length;
  if (bytes.length < end) return undefined;
  const received = bytes.readUInt16LE(4) >> 1;
  if ((control & 1) === 0) {
    return {
      apdu: { format: 'I', sent: bytes.readUInt16LE(2) >> 1, received, asdu: bytes.subarray(HEAD_BYTES, end) },
      end,
    };
  }
  const name = (Object.keys(FUNCTIONS) as ControlFunction[]).find((each) => FUNCTIONS[each] === control);
  if (length > CONTROL_BYTES || (control !== 1 && !name)) {
    return { fault: 'it sent a frame whose control field is of no known format' };
  }
  return { apdu: name ? { format: 'U', name } : { format: 'S', received }, end };
}

export function describeApdu(bytes: Buffer): string {
  const found = readApdu(bytes);
  if (!found || 'fault' in found) return 'no IEC 104 frame';
  const { apdu } = found;
  if (apdu.format === 'U') return apdu.name;
  if (apdu.format === 'S') return `S, N(R) ${apdu.received}`;
  return `I, N(S) ${apdu.sent}, N(R) ${apdu.received}: ${describeAsdu(apdu.asdu, SIZES_104)}`;
}
