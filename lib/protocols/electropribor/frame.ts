// Frames: a 16-bit address with its low byte first, a command, data, and the Modbus CRC. Nothing in one gives its length.
import type { Phase, Recognition } from '../../line/exchange';
import { crc16, withCrc } from '../../base/checksums';
import type { CrcOrder } from './section';

export const MAX_ADDRESS = 0x7fff;
/** Every device obeys a command to this address, and none answers. */
export const BROADCAST = 0xffff;

const HEAD_BYTES = 3;
const CRC_BYTES = 2;

export interface Frame {
  address: number;
  command: number;
  data: Buffer;
}

export interface Awaited {
  addresses: readonly number[];
  command: number;
  dataLength: number;
}

export function frameLength(dataLength: number): number {
  return HEAD_BYTES + dataLength + CRC_BYTES;
}

export function encode({ address, command, data }: Frame, crcOrder: CrcOrder = 'lowFirst'): Buffer {
  const frame = withCrc(Buffer.concat([Buffer.of(address & 0xff, address >> 8, command), data]));
  if (crcOrder === 'highFirst') frame.subarray(-CRC_BYTES).reverse();
  return frame;
}

export function decode(frame: Buffer): Frame {
  return { address: frame.readUInt16LE(0), command: frame.readUInt8(2), data: frame.subarray(HEAD_BYTES, -CRC_BYTES) };
}

function isIntact(frame: Buffer, crcOrder: CrcOrder | undefined): boolean {
  const end = frame.length - CRC_BYTES;
  return crc16(frame, 0, end) === (crcOrder === 'highFirst' ? frame.readUInt16BE(end) : frame.readUInt16LE(end));
}

export function findAnswer(received: Buffer, awaited: Awaited, phase: Phase, crcOrder?: CrcOrder): Recognition<Frame> {
  let problem: Recognition<Frame>;
  for (let start = 0; start + HEAD_BYTES <= received.length; start++) {
    if (received[start + 2] !== awaited.command || !awaited.addresses.includes(received.readUInt16LE(start))) continue;
    const end = start + frameLength(awaited.dataLength);
    // All answers to a request are equally long, so one that begins later is not whole either.
    if (end > received.length) return (phase === 'final' && problem) || { kind: 'partial', start };
    const frame = received.subarray(start, end);
    if (isIntact(frame, crcOrder)) return { kind: 'answer', start, end, value: decode(frame) };
    problem = { kind: 'fault', reason: 'its checksum is wrong' };
  }
  return problem;
}

/** The cause and the cure, if `received` holds an answer in all but its address or the order of its CRC. */
export function diagnose(received: Buffer, awaited: Awaited, crcOrder: CrcOrder = 'lowFirst'): string | undefined {
  const otherOrder = crcOrder === 'lowFirst' ? 'highFirst' : 'lowFirst';
  if (findAnswer(received, awaited, 'final', otherOrder)?.kind === 'answer') {
    return `The two bytes of its CRC are swapped. Set crcOrder to ${otherOrder} in its profile.`;
  }
  const lengthOf = (command: number): number | undefined =>
    command === awaited.command ? awaited.dataLength : undefined;
  const address = findRequest(received, lengthOf, crcOrder)?.frame.address;
  if (address === undefined) return undefined;
  return `A sound answer came from address ${address}. Check the address, and that no other master is on the line.`;
}

/** The first whole request, for any address. `dataLengthOf` is undefined for a command that does not exist. */
export function findRequest(
  received: Buffer,
  dataLengthOf: (command: number) => number | undefined,
  crcOrder?: CrcOrder,
): { frame: Frame; end: number } | undefined {
  for (let start = 0; start + frameLength(0) <= received.length; start++) {
    const end = start + frameLength(dataLengthOf(received.readUInt8(start + 2)) ?? Infinity);
    const frame = received.subarray(start, end);
    if (end <= received.length && isIntact(frame, crcOrder)) return { frame: decode(frame), end };
  }
  return undefined;
}
