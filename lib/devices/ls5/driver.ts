// The LS5 is read and written by its profile. These are its simulator's habits.
import type { ModbusDriver } from '../../protocols/modbus/driver';
import { ILLEGAL_ADDRESS, ILLEGAL_VALUE } from '../../protocols/modbus/frames/exceptions';
import { pduOf, rangesOf } from '../../protocols/modbus/frames/pdu';
import type { ModbusSimulator } from '../../protocols/modbus/server/simulator';
import { ExceptionAnswer } from '../../protocols/modbus/server/simulator-functions';
import { overlaps, type Range } from '../../protocols/modbus/map';
import { rememberSwitchedOff } from './switched-off';

const WRONG_COUNT = 5;
const READ_ONLY = 6;
const RESERVED = 7;

const SETTINGS: Range = { table: 'holding', address: 0, length: 0x36 };
const COMMAND: Range = { table: 'holding', address: 0xbc, length: 1 };
const REGISTER_COUNT = 0x102;
const FLAG_COUNT = 0x100;
const NO_MEASUREMENT = 0xfffe;

function checkBounds({ address, length }: Range): void {
  if (length < 1 || length > 125) throw new ExceptionAnswer(WRONG_COUNT);
  if (address + length > REGISTER_COUNT) throw new ExceptionAnswer(ILLEGAL_ADDRESS);
}

/** Reserved registers read as 0, and each kind of forbidden write has an exception of its own. */
function serveRegisters(simulator: ModbusSimulator): void {
  const { functions, map, memory } = simulator;
  functions.set(3, (request) => {
    const [range] = rangesOf(request) as [Range];
    checkBounds(range);
    simulator.beforeRead?.(range);
    return pduOf(3, [], memory.read(range));
  });
  for (const code of [6, 16]) {
    const write = functions.get(code);
    functions.set(code, (request) => {
      const [range] = rangesOf(request) as [Range];
      checkBounds(range);
      for (let address = range.address; address < range.address + range.length; address++) {
        const span = map.spans.find((each) => overlaps(each, { ...range, address, length: 1 }));
        if (!span) throw new ExceptionAnswer(RESERVED);
        if (!span.points.some(({ spec }) => spec.writable)) throw new ExceptionAnswer(READ_ONLY);
      }
      return write?.(request);
    });
  }
}

/** The coils are the bits of register 0, whose reserved bits stay clear. */
function serveFlags({ functions, map, memory }: ModbusSimulator): () => void {
  const flags = map.spans[0]?.points ?? [];
  functions.set(5, (request) => {
    const [bit, word] = [request.readUInt16BE(1), request.readUInt16BE(3)];
    const flag = flags.find(({ spec }) => spec.bit === bit);
    if (!flag) throw new ExceptionAnswer(bit < FLAG_COUNT ? RESERVED : ILLEGAL_ADDRESS);
    if (word !== 0xff00 && word !== 0) throw new ExceptionAnswer(ILLEGAL_VALUE);
    memory.setRaw(flag.name, word !== 0);
    return request;
  });
  return () => {
    const word = memory.read({ ...SETTINGS, length: 1 }).readUInt16BE();
    memory.write('holding', 0, Buffer.of(0, word % 2 ** flags.length));
  };
}

function simulate(simulator: ModbusSimulator): void {
  const { memory } = simulator;
  const defaults = memory.read(SETTINGS);
  memory.setRaw('unitId', simulator.unitId);
  memory.setRaw('latchedCode', NO_MEASUREMENT);
  serveRegisters(simulator);
  const clearReservedFlags = serveFlags(simulator);
  simulator.afterWrite = (range) => {
    clearReservedFlags();
    const command = overlaps(range, COMMAND) && memory.get('lastCommand');
    if (command === 'restoreDefaults') memory.write('holding', 0, defaults);
    if (command === 'latch')
      memory.write('holding', 0x100, memory.read({ table: 'holding', address: 0x101, length: 1 }));
  };
}

export const modbus: ModbusDriver = { ...rememberSwitchedOff, simulate };
