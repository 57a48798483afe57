import { DEVICE_ID_INTERFACE, FILE_REFERENCE, requestLength } from './pdu';

const READS = new Set([1, 2, 3, 4, 7, 11, 12, 17]);

/** Whether the standard says that this request changes nothing. Makers reuse codes, so its shape must be the standard's. */
export function onlyReads(request: Buffer): boolean {
  const code = request.readUInt8(0);
  if (code === 8) return request.length >= 3 && isDiagnosticRead(request.readUInt16BE(1));
  if (code === 24) return request.length === 3;
  if (request.length !== requestLength(request)) return false;
  if (code === 20) return request[2] === FILE_REFERENCE && request.length % 7 === 2;
  return code === 43 ? request[1] === DEVICE_ID_INTERFACE : READS.has(code);
}

/** The echo, the register and the counters. The other sub-functions restart, silence or clear. */
function isDiagnosticRead(subFunction: number): boolean {
  return subFunction === 0 || subFunction === 2 || (subFunction >= 11 && subFunction <= 18);
}
