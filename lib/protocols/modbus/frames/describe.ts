// Modbus frames in words, for errors and monitors.
import { exceptionCode, type ExceptionTable, meaningOf } from './exceptions';
import { EXCEPTION_FLAG, rangesOf } from './pdu';

const FUNCTION_NAMES = new Map([
  [1, 'read coils'],
  [2, 'read discrete inputs'],
  [3, 'read holding registers'],
  [4, 'read input registers'],
  [5, 'write coil'],
  [6, 'write register'],
  [7, 'read exception status'],
  [8, 'diagnostics'],
  [15, 'write coils'],
  [16, 'write registers'],
  [17, 'report server id'],
  [22, 'mask write register'],
  [23, 'read and write registers'],
  [43, 'read device identification'],
]);

export function describeRequest(request: Buffer): string {
  const code = request[0] ?? 0;
  const ranges = rangesOf(request).map(({ address, length }) =>
    length > 1 ? `${address} to ${address + length - 1}` : String(address),
  );
  return `${FUNCTION_NAMES.get(code) ?? `function ${code}`} ${ranges.join(' and ')}`.trim();
}

export function describeAnswer(request: Buffer, answer: Buffer, table: ExceptionTable, isTcp: boolean): string {
  if (((answer[0] ?? 0) & EXCEPTION_FLAG) === 0 || answer.length < 2) return `answer to ${describeRequest(request)}`;
  const code = exceptionCode(answer);
  return `exception ${code}: ${meaningOf(code, table, isTcp).text.split('. ')[0]}`;
}
