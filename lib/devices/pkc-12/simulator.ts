import { toWords } from '../../base/bytes';
import { ILLEGAL_ADDRESS, ILLEGAL_VALUE } from '../../protocols/modbus/frames/exceptions';
import { packBits, pduOf, rangesOf } from '../../protocols/modbus/frames/pdu';
import type { ModbusSimulator } from '../../protocols/modbus/server/simulator';
import { type FunctionHandler, ExceptionAnswer } from '../../protocols/modbus/server/simulator-functions';
import type { Range } from '../../protocols/modbus/map';
import { DEVICE_ID, DIAGNOSTICS, REPORT_ID, SUB_FUNCTION } from './functions';

/** Its receive buffer holds 13 bytes, with the address and the CRC. */
const MAX_REQUEST_BYTES = 10;
const COIL_COUNT = 48;
const MODE_REGISTER = 0xcc;
const BUSY = 4;
const STORING_MS = 40;
/** Running; 12 channels, 0.5 %; version 1. */
const IDENTIFICATION = Buffer.of(DEVICE_ID, 0xff, 0x31, 1);

/** An alarm comes on one hysteresis beyond its set-point, and goes off one hysteresis short of it. */
function updateAlarms({ map, memory }: ModbusSimulator): void {
  const readings = map.points.all.filter(({ name }) => name.startsWith('reading'));
  const { payload } = map.points.snapshot(readings, (point) =>
    point.place ? point.interpret(memory.rawIn(point, memory.read(point.place))) : undefined,
  );
  Object.values(payload).forEach((reading, index) => {
    for (const level of ['low', 'high']) {
      const nameOf = (what: string): string => `${level}${what}${index + 1}`;
      const excess = (Number(reading) - Number(memory.get(nameOf('Setpoint')))) * (level === 'low' ? -1 : 1);
      if (Math.abs(excess) < Number(memory.get(nameOf('Hysteresis')))) continue;
      memory.set(nameOf('Alarm'), excess >= 0);
      if (excess >= 0) memory.set(nameOf('AlarmMemory'), true);
    }
  });
}

/** Unlike registers, any run of coils can be read. */
function readCoils(simulator: ModbusSimulator, request: Buffer): Buffer {
  const [range] = rangesOf(request) as [Range];
  if (range.length < 1 || range.length > COIL_COUNT) throw new ExceptionAnswer(ILLEGAL_VALUE);
  if (range.address + range.length > COIL_COUNT) throw new ExceptionAnswer(ILLEGAL_ADDRESS);
  simulator.beforeRead?.(range);
  updateAlarms(simulator);
  return pduOf(1, [], packBits(toWords(simulator.memory.read(range)).map(Boolean)));
}

export function simulate(simulator: ModbusSimulator): void {
  const { memory, functions } = simulator;
  const standard = new Map(functions);
  let listensOnly = false;
  let storedAt = 0;

  const readRegisters: FunctionHandler = (request) => {
    const answer = standard.get(3)?.(request);
    if (request.readUInt16BE(1) === MODE_REGISTER) memory.set('memoryWritten', false);
    return answer;
  };
  const diagnose: FunctionHandler = (request) => {
    const subFunction = request.readUInt16BE(1);
    if (!Object.values<number>(SUB_FUNCTION).includes(subFunction)) return undefined;
    const wasListening = listensOnly;
    listensOnly = subFunction === SUB_FUNCTION.listenOnly || (listensOnly && subFunction !== SUB_FUNCTION.restart);
    // With no faults to report, every answer repeats its request.
    return wasListening || listensOnly ? undefined : request;
  };
  functions.set(1, (request) => readCoils(simulator, request));
  functions.set(3, readRegisters);
  functions.set(DIAGNOSTICS, diagnose);
  functions.set(REPORT_ID, () => pduOf(REPORT_ID, [], IDENTIFICATION));
  for (const [code, handler] of functions) {
    functions.set(code, (request) =>
      request.length > MAX_REQUEST_BYTES || (listensOnly && code !== DIAGNOSTICS) ? undefined : handler(request),
    );
  }
  simulator.exceptionFor = (code, request) => (functions.has(request.readUInt8(0)) ? code : undefined);
  simulator.beforeWrite = () => {
    if (performance.now() < storedAt) throw new ExceptionAnswer(BUSY);
  };
  simulator.afterWrite = () => {
    storedAt = performance.now() + STORING_MS;
    memory.set('memoryWritten', true);
  };
}
