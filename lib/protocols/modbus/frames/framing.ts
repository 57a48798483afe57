import type { Phase, Recognition } from '../../../line/exchange';
import type { AnswerRule } from './answer-rule';
import { EXCEPTION_FLAG } from './pdu';

export interface Frame {
  unitId: number;
  pdu: Buffer;
  /** The transaction number; 0 in framings that have none. */
  tag: number;
}

/** What a client waits for. */
export interface Awaited {
  /** Undefined takes an answer from any unit. */
  unitId: number | undefined;
  /** The unit that the device names in its answers, if that is not its own. */
  aliasUnitId?: number;
  functionCode: number;
  transactionId: number;
  rule: AnswerRule;
}

export type IsIntact = (received: Buffer, start: number, end: number) => boolean;

export interface Framing {
  /** Whether answers carry the request's transaction number. */
  tagged: boolean;
  encode(frame: Frame): Buffer;
  /** The unit and the PDU of one whole frame, unchecked. */
  decode(bytes: Buffer): Frame;
  frameLength(pduLength: number): number;
  findAnswer(received: Buffer, awaited: Awaited, phase: Phase): Recognition<Frame>;
  /** For a framing with a CRC. */
  isIntact?: IsIntact;
  /** For a framing with a CRC: the same, but taking frames whose CRC has the other byte order. */
  withOtherCrcOrder?(): { framing: Framing; isStandard: boolean };
}

export function isFromUnit({ unitId, aliasUnitId }: Awaited, unit: number | undefined): boolean {
  return unitId === undefined || unit === unitId || (aliasUnitId !== undefined && unit === aliasUnitId);
}

export function isFrom(awaited: Awaited, unit: number | undefined, code: number | undefined): boolean {
  return isFromUnit(awaited, unit) && code !== undefined && (code & ~EXCEPTION_FLAG) === awaited.functionCode;
}

export function answers({ rule }: Awaited, pdu: Buffer): boolean {
  return (pdu.readUInt8(0) & EXCEPTION_FLAG) !== 0 ? pdu.length >= 2 : (rule.fits?.(pdu) ?? true);
}

export const WRONG_CHECKSUM = { kind: 'fault', reason: 'its checksum is wrong' } as const;
export const MISFIT = { kind: 'fault', reason: 'its length or contents do not fit the request' } as const;
