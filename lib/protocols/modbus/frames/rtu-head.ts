// What the bytes at the start of an RTU frame are, to a server that hears both a master and the other units.
import { standardRule } from './answer-rule';
import type { Frame, IsIntact } from './framing';
import { EXCEPTION_FLAG, requestLength } from './pdu';
import { RTU_OVERHEAD } from './rtu';

/** `unfinished`: a frame whose length is known or not yet. `unknown`: damage, or a maker's own that is not whole yet. */
export type Head = { kind: 'request' | 'answer'; end: number } | { kind: 'unfinished' | 'unknown' };

export interface Bus {
  isIntact: IsIntact;
  /** Whether the server answers as this unit. */
  isOwn(unitId: number): boolean;
  /** The last frame, if that was a request to another unit. */
  awaited: Frame | undefined;
}

const UNFINISHED: Head = { kind: 'unfinished' };
const UNKNOWN: Head = { kind: 'unknown' };
const LAST_UNIT = 247;

export function headOf(bytes: Buffer, bus: Bus): Head {
  if (bytes.length <= RTU_OVERHEAD) return UNFINISHED;
  const [unitId, code] = [bytes.readUInt8(0), bytes.readUInt8(1)];
  const isOwn = bus.isOwn(unitId);
  const taken = (kind: 'request' | 'answer', pduLength: number | undefined): Head | undefined => {
    if (pduLength === undefined) return undefined;
    const end = pduLength + RTU_OVERHEAD;
    if (end <= bytes.length) return bus.isIntact(bytes, 0, end) ? { kind, end } : undefined;
    return kind === 'answer' || (isOwn && unitId !== 0) || countsAgree(bytes) ? UNFINISHED : undefined;
  };
  const answer = isOwn || unitId === 0 || unitId > LAST_UNIT ? undefined : answerLength(bytes);
  const head =
    (answer !== undefined && isAwaited(bytes, answer, bus) ? taken('answer', answer) : undefined) ??
    taken('request', requestLength(bytes, 1)) ??
    taken('answer', answer);
  // A standard read or write is never cut short; any other request may be a maker's own, of any length.
  const isPlain = (code >= 1 && code <= 6) || code === 15 || code === 16;
  if (head && (head !== UNFINISHED || isPlain)) return head;
  if (!bus.isIntact(bytes, 0, bytes.length)) return head ?? UNKNOWN;
  return { kind: code & EXCEPTION_FLAG ? 'answer' : 'request', end: bytes.length };
}

/** Where a standard request begins that ends with these bytes. */
export function lastRequestStart(bytes: Buffer, isIntact: IsIntact): number | undefined {
  for (let start = 0; start + RTU_OVERHEAD < bytes.length; start++) {
    const end = start + (requestLength(bytes, start + 1) ?? Infinity) + RTU_OVERHEAD;
    if (end === bytes.length && isIntact(bytes, start, end)) return start;
  }
  return undefined;
}

function answerLength(bytes: Buffer): number | undefined {
  const code = bytes.readUInt8(1);
  if (code & EXCEPTION_FLAG || code === 7) return 2;
  if ((code >= 1 && code <= 4) || [12, 17, 20, 23].includes(code)) return 2 + bytes.readUInt8(2);
  return code === 11 || code === 15 || code === 16 ? 5 : undefined;
}

function isAwaited(bytes: Buffer, length: number, { awaited }: Bus): boolean {
  if (!awaited || awaited.unitId !== bytes[0] || awaited.pdu[0] !== bytes[1]) return false;
  return standardRule(awaited.pdu).maxLength === length;
}

/** Whether an unfinished request's byte count is that of its registers or coils. In noise it hardly ever is. */
function countsAgree(bytes: Buffer): boolean {
  const code = bytes[1];
  const countAt = code === 23 ? 8 : 4;
  if ((code !== 15 && code !== 16 && code !== 23) || bytes.length < countAt + 4) return true;
  const count = bytes.readUInt16BE(countAt);
  // Some devices take a byte count of two bytes.
  return (bytes[countAt + 2] || bytes[countAt + 3]) === (code === 15 ? Math.ceil(count / 8) : count * 2);
}
