// The standard Modbus functions, as a simulated device serves them.
import { fromWords } from '../../../base/bytes';
import { inEnglish } from '../../../profile/format';
import type { Table } from '../section';
import type { ModbusMap, ModbusProfile, Range } from '../map';
import { accessOf, readAnswer, writeAnswer } from '../frames/access';
import { ExceptionAnswer, ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE } from '../frames/exceptions';
import { FILE_REFERENCE, MAX_PDU_BYTES, pduOf } from '../frames/pdu';
import { deviceIdFunction } from './device-id';

// Drivers' simulators take all that they need from here.
export { deviceIdFunction, ExceptionAnswer };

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
  const readOrWrite: FunctionHandler = (request) => {
    const { read, write } = accessOf(request, simulator.map.section);
    if (write) {
      const { table, address, data, keptBits } = write;
      const kept = request[0] === 22 ? simulator.read({ table, address, length: 1 }).readUInt16BE() & keptBits : 0;
      simulator.write(table, address, kept ? fromWords([kept | data.readUInt16BE()]) : data);
    }
    return read ? readAnswer(request, read, simulator.read(read)) : writeAnswer(request);
  };
  const diagnostics: FunctionHandler = (request) => {
    const subFunction = request.readUInt16BE(1);
    // A simulated line has no faults to count, so the register and the counters read 0.
    if (subFunction === 2 || (subFunction >= 11 && subFunction <= 18)) return pduOf(8, [subFunction, 0]);
    if (![0, 1, 10, 20].includes(subFunction)) throw new ExceptionAnswer(ILLEGAL_FUNCTION);
    return request;
  };
  const model = simulator.profile?.id ?? 'simulator';

  return new Map<number, FunctionHandler>([
    ...[1, 2, 3, 4, 5, 6, 15, 16, 22, 23].map((code): [number, FunctionHandler] => [code, readOrWrite]),
    [7, () => Buffer.of(7, 0)],
    [8, diagnostics],
    [17, () => pduOf(17, [], Buffer.concat([Buffer.of(simulator.unitId, 0xff), Buffer.from(model)]))],
    ...fileFunctions(),
    [43, deviceIdFunction(['Fieldline', model, 'simulated', '', inEnglish(simulator.profile?.title ?? model)])],
  ]);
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
