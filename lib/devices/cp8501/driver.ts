import type { ModbusDriver } from '../../protocols/modbus/driver';
import { ILLEGAL_ADDRESS, ILLEGAL_VALUE } from '../../protocols/modbus/frames/exceptions';
import { rangesOf } from '../../protocols/modbus/frames/pdu';
import type { ModbusSimulator } from '../../protocols/modbus/server/simulator';
import { ExceptionAnswer } from '../../protocols/modbus/server/simulator-functions';

const WRITE_MANY = 16;
const NETWORK_ADDRESS = 1002;

/** The meter's own word for why it refused a request. */
function reasonFor({ map }: ModbusSimulator, exception: number, request: Buffer): string {
  const [range] = rangesOf(request);
  if (!range) return 'inexactSize';
  const { address, length } = range;
  // An item of n registers takes 2n addresses.
  const item = map.spans.find((span) => address >= span.address && address < span.address + 2 * span.length);
  if (!item) return 'absentOrClosed';
  if (address !== item.address) return 'misalignedAddress';
  if (length !== item.length) return length > item.length ? 'sizeTooLarge' : 'inexactSize';
  if (exception !== ILLEGAL_VALUE) return 'absentOrClosed';
  return address === NETWORK_ADDRESS ? 'invalidNetworkAddress' : 'invalidValue';
}

export const modbus: ModbusDriver = {
  simulate(simulator) {
    const { memory, functions, map } = simulator;
    memory.setRaw('address', simulator.unitId);
    simulator.exceptionFor = (exception, request) => {
      if (map.has(request.readUInt8(0))) memory.set('lastError', reasonFor(simulator, exception, request));
      return exception;
    };
    // Single words are written with function 6 only.
    const writeMany = functions.get(WRITE_MANY);
    functions.set(WRITE_MANY, (request) => {
      if (request.readUInt16BE(3) === 1) throw new ExceptionAnswer(ILLEGAL_ADDRESS);
      return writeMany?.(request);
    });
    simulator.beforeRead = (range) => {
      const item = map.spans.find(({ address }) => address === range.address);
      if (item?.points.some(({ readable }) => !readable)) throw new ExceptionAnswer(ILLEGAL_ADDRESS);
    };
  },
};
