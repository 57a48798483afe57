import type { ModbusSimulator } from '../../protocols/modbus/server/simulator';
import { simulateAddress } from '../teplopribor';
import { AREAS, checksumOf, isWithin } from './areas';

/** The general error and the exchange fault: the only two bits that the manual names. */
const EXCHANGE_FAULT = 0x81;
const CALIBRATION_START = 0x2a4;

export function simulate(simulator: ModbusSimulator): void {
  const { memory, functions } = simulator;
  simulator.exceptionFor = () => EXCHANGE_FAULT;
  simulateAddress(simulator, 127);
  for (const { main, reserve, length } of AREAS) {
    const data = memory.read({ table: 'holding', address: main, length });
    for (const address of [main, reserve]) memory.write('holding', address, Buffer.concat([data, checksumOf(data)]));
  }

  // The areas are plain memory, whose checksums are the master's business.
  const writeRegisters = functions.get(16);
  functions.set(16, (request) => {
    const data = request.subarray(6);
    const range = { table: 'holding', address: request.readUInt16BE(1), length: request.readUInt16BE(3) } as const;
    const isPlain = AREAS.some((area) => isWithin(range, area) || isWithin(range, area, area.reserve));
    if (!isPlain || data.length !== range.length * 2) return writeRegisters?.(request);
    memory.write('holding', range.address, data);
    return request.subarray(0, 5);
  });

  // It has no calibration jumper, so what is written there stays as it was.
  simulator.beforeWrite = (range, data) => {
    if (range.table === 'holding' && range.address >= CALIBRATION_START) data.set(memory.read(range));
  };

  simulator.beforeRead = ({ table }) => {
    for (let n = 1; table === 'discrete' && n <= 12; n++) {
      const setting = (name: string): unknown => memory.get(`${name}${n}`);
      const channel = `value${Number(setting('setpointChannel'))}`;
      const excess = simulator.map.points.find(channel) ? Number(memory.get(channel)) - Number(setting('setpoint')) : 0;
      const beyond = setting('setpointDirection') === 'above' ? excess > 0 : excess < 0;
      memory.set(`relay${n}`, setting('setpointEnabled') === true && setting('setpointKind') === 'value' && beyond);
    }
  };
}
