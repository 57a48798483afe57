// The standard Modbus functions, as a simulated device serves them.
import { fromWords, toWords } from '../../../base/bytes';
import { inEnglish } from '../../../profile/format';
import type { Table } from '../section';
import { isBits, type ModbusMap, type ModbusProfile, type Range } from '../map';
import { ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE } from '../frames/exceptions';
import { bitAt, DEVICE_ID_INTERFACE, FILE_REFERENCE, MAX_PDU_BYTES, packBits, pduOf } from '../frames/pdu';

/** Thrown to answer with an exception. */
export class ExceptionAnswer extends Error {
  constructor(readonly code: number) {
    super(`exception ${code}`);
  }
}

/** Takes a request's PDU, and gives the answer's or undefined for silence. */
export type FunctionHandler = (request: Buffer) => Buffer | undefined;

/** What the standard functions need of a simulated device. */
interface RegisterBank {
  readonly profile: ModbusProfile | undefined;
  readonly map: ModbusMap;
  readonly unitId: number;
  read(range: Range): Buffer;
  write(table: Table, address: number, data: Buffer): void;
}

const MAX_FILE_REGISTERS = 65_536;

export function standardFunctions(simulator: RegisterBank): Map<number, FunctionHandler> {
  const read = (table: Table, request: Buffer): Buffer => {
    const data = simulator.read({ table, address: request.readUInt16BE(1), length: request.readUInt16BE(3) });
    return pduOf(request.readUInt8(0), [], isBits(table) ? packBits(toWords(data).map(Boolean)) : data);
  };
  const write = (table: Table, request: Buffer, data: Buffer, answerLength: number): Buffer => {
    simulator.write(table, request.readUInt16BE(1), data);
    return request.subarray(0, answerLength);
  };
  const dataOf = (request: Buffer, at: number, byteCount: number): Buffer => {
    if (request[at] !== byteCount || request.length !== at + 1 + byteCount) throw new ExceptionAnswer(ILLEGAL_VALUE);
    return request.subarray(at + 1);
  };
  const writeCoil: FunctionHandler = (request) => {
    const { coilOn = 0xff00, coilOff = 0 } = simulator.map.section;
    const word = request.readUInt16BE(3);
    if (word !== coilOn && word !== coilOff) throw new ExceptionAnswer(ILLEGAL_VALUE);
    return write('coil', request, fromWords([Number(word === coilOn)]), 5);
  };
  const writeCoils: FunctionHandler = (request) => {
    const length = request.readUInt16BE(3);
    const bits = dataOf(request, 5, Math.ceil(length / 8));
    return write('coil', request, fromWords(Array.from({ length }, (_, index) => Number(bitAt(bits, index)))), 5);
  };
  const maskWrite: FunctionHandler = (request) => {
    const old = simulator.read({ table: 'holding', address: request.readUInt16BE(1), length: 1 }).readUInt16BE();
    const [and, or] = [request.readUInt16BE(3), request.readUInt16BE(5)];
    return write('holding', request, fromWords([(old & and) | (or & ~and)]), 7);
  };
  const readAndWrite: FunctionHandler = (request) => {
    simulator.write('holding', request.readUInt16BE(5), dataOf(request, 9, request.readUInt16BE(7) * 2));
    return read('holding', request);
  };
  const diagnostics: FunctionHandler = (request) => {
    const subFunction = request.readUInt16BE(1);
    // A simulated line has no faults to count, so the register and the counters read 0.
    if (subFunction === 2 || (subFunction >= 11 && subFunction <= 18)) return pduOf(8, [subFunction, 0]);
    if (![0, 1, 10, 20].includes(subFunction)) throw new ExceptionAnswer(ILLEGAL_FUNCTION);
    return request;
  };
  const countAt = simulator.map.section.wideByteCount ? 6 : 5;
  const model = simulator.profile?.id ?? 'simulator';

  return new Map<number, FunctionHandler>([
    [1, (request) => read('coil', request)],
    [2, (request) => read('discrete', request)],
    [3, (request) => read('holding', request)],
    [4, (request) => read('input', request)],
    [5, writeCoil],
    [6, (request) => write('holding', request, request.subarray(3, 5), 5)],
    [7, () => Buffer.of(7, 0)],
    [8, diagnostics],
    [15, writeCoils],
    [16, (request) => write('holding', request, dataOf(request, countAt, request.readUInt16BE(3) * 2), 5)],
    [17, () => pduOf(17, [], Buffer.concat([Buffer.of(simulator.unitId, 0xff), Buffer.from(model)]))],
    ...fileFunctions(),
    [22, maskWrite],
    [23, readAndWrite],
    [43, deviceIdFunction(['Fieldline', model, 'simulated', '', inEnglish(simulator.profile?.title ?? model)])],
  ]);
}

/** Function 43/14 over these objects, numbered from 0. */
export function deviceIdFunction(objects: (string | Buffer)[]): FunctionHandler {
  return (request) => {
    const [, type, category = 0, first = 0] = request;
    if (type !== DEVICE_ID_INTERFACE) throw new ExceptionAnswer(ILLEGAL_FUNCTION);
    if (category < 1 || category > 4) throw new ExceptionAnswer(ILLEGAL_VALUE);
    const last = category === 4 ? first : category === 1 ? 2 : objects.length;
    const given = objects.flatMap((text, id) => {
      const bytes = Buffer.from(text).subarray(0, 40);
      return id >= first && id <= last && bytes.length > 0 ? [Buffer.concat([Buffer.of(id, bytes.length), bytes])] : [];
    });
    if (given.length === 0) throw new ExceptionAnswer(ILLEGAL_ADDRESS);
    return Buffer.concat([Buffer.of(43, type, category, 0x82, 0, 0, given.length), ...given]);
  };
}

function fileFunctions(): [number, FunctionHandler][] {
  const registers = new Map<number, number>();
  const groupAt = (request: Buffer, at: number): { key: number; count: number } => {
    if (request[at] !== FILE_REFERENCE) throw new ExceptionAnswer(ILLEGAL_ADDRESS);
    return { key: request.readUInt32BE(at + 1), count: request.readUInt16BE(at + 5) };
  };
  const readFile: FunctionHandler = (request) => {
    let data = Buffer.alloc(0);
    for (let at = 2; at < request.length; at += 7) {
      const { key, count } = groupAt(request, at);
      if (4 + data.length + count * 2 > MAX_PDU_BYTES) throw new ExceptionAnswer(ILLEGAL_VALUE);
      const words = Array.from({ length: count }, (_, index) => registers.get(key + index) ?? 0);
      data = Buffer.concat([data, Buffer.of(count * 2 + 1, FILE_REFERENCE), fromWords(words)]);
    }
    return pduOf(20, [], data);
  };
  const writeFile: FunctionHandler = (request) => {
    for (let at = 2; at < request.length;) {
      const { key, count } = groupAt(request, at);
      if (registers.size + count > MAX_FILE_REGISTERS) throw new ExceptionAnswer(ILLEGAL_ADDRESS);
      for (let index = 0; index < count; index++) registers.set(key + index, request.readUInt16BE(at + 7 + index * 2));
      at += 7 + count * 2;
    }
    return request;
  };
  return [
    [20, readFile],
    [21, writeFile],
  ];
}
