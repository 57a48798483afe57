import { knownAs } from '../../../base/certainty';
import { FieldError } from '../../../base/errors';
import { probablyMeant } from '../register-number';
import type { ModbusSection } from '../section';
import { EXCEPTION_FLAG, rangesOf } from './pdu';

export const ILLEGAL_FUNCTION = 1;
export const ILLEGAL_ADDRESS = 2;
export const ILLEGAL_VALUE = 3;
export const DEVICE_FAILURE = 4;
export const BUSY = 6;
export const NO_PATH = 10;
export const TARGET_SILENT = 11;

/** Thrown in a server to answer with an exception. */
export class ExceptionAnswer extends Error {
  constructor(readonly code: number) {
    super(`exception ${code}`);
  }
}

export function exceptionTo(request: Buffer, code: number): Buffer {
  return Buffer.of(request.readUInt8(0) | EXCEPTION_FLAG, code);
}

const STANDARD = new Map([
  [1, 'illegal function. The device does not have this function; check the table and the model'],
  [2, 'illegal data address. Check the address, which counts from 0, and the table'],
  [3, 'illegal data value. Check the value, and the number of registers in one request'],
  [4, 'server device failure. The device could not carry out the request'],
  [5, 'acknowledge. The device took the request and needs more time; ask for the result later'],
  [6, 'server device busy. Try again later'],
  [7, 'negative acknowledge. The device can not do this now'],
  [8, 'memory parity error. The file record is damaged'],
  [10, 'gateway path unavailable. Check the gateway’s routing for this unit id'],
  [11, 'gateway target device failed to respond. Check the device behind the gateway, and its unit id'],
]);

export interface Meaning {
  text: string;
  /** `busy` passes by itself; `absent` is a gateway's word that the device is not there. */
  kind: 'refused' | 'busy' | 'absent';
  /** The request is worth sending again, whatever the kind. */
  retry?: boolean;
}

export type ExceptionTable = Pick<ModbusSection, 'exceptions' | 'exceptionBits'>;

/** In Modbus TCP the codes 10 and 11 are a gateway's own, and no mask from the device behind it. */
export function meaningOf(code: number, { exceptions = {}, exceptionBits }: ExceptionTable, isTcp = false): Meaning {
  const own = Object.entries(exceptions).find(([key]) => Number(key) === code)?.[1];
  if (typeof own === 'string') return { text: own, kind: 'refused' };
  if (own) return { text: own.title, kind: own.busy ? 'busy' : 'refused' };
  const isGatewayCode = code === 10 || code === 11;
  const bits = Object.entries(isGatewayCode && isTcp ? {} : (exceptionBits ?? {}))
    .filter(([bit]) => (code >> Number(bit)) & 1)
    .map(([, meaning]) => (typeof meaning === 'string' ? { title: meaning } : meaning));
  if (bits.length > 0) {
    const text = bits.map(({ title }) => title).join('; ');
    return { text, kind: bits.some(({ busy }) => busy) ? 'busy' : 'refused', retry: bits.some(({ retry }) => retry) };
  }
  const text = STANDARD.get(code) ?? 'not a standard code. Look it up in the device’s manual';
  return { text, kind: code === 6 ? 'busy' : isGatewayCode ? 'absent' : 'refused' };
}

/** For exception 2 to an address such as 40108. Empty for any other. */
export function addressHint(code: number, request: Buffer, { wireAddresses }: ModbusSection): string {
  const [range] = code === ILLEGAL_ADDRESS && !wireAddresses ? rangesOf(request) : [];
  const meant = range && probablyMeant(range.table, range.address);
  return meant === undefined ? '' : `. ${range?.address} is probably ${range?.table} ${meant}`;
}

export class ModbusException extends FieldError {
  readonly kind: Meaning['kind'];
  readonly retry: boolean;

  constructor(
    readonly exception: number,
    meaning: Meaning,
    who: string,
    request: string,
  ) {
    super('EXCEPTION', `${who} answered "${request}" with exception ${exception}: ${meaning.text}.`);
    this.kind = meaning.kind;
    this.retry = meaning.kind === 'busy' || meaning.retry === true;
    if (exception <= ILLEGAL_VALUE && !this.retry) knownAs('refused', this);
  }
}

export function isRefused(error: unknown): boolean {
  return error instanceof ModbusException && error.kind === 'refused';
}

/** An exception answer's code. Some devices repeat the interface type of function 43 before it. */
export function exceptionCode(answer: Buffer): number {
  return answer.readUInt8(answer[0] === 0xab && answer.length === 3 ? 2 : 1);
}
