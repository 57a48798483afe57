// The TM510x is read and written by its profile alone. These are its simulator's habits.
import type { ModbusDriver } from '../../protocols/modbus/driver';
import { ILLEGAL_ADDRESS } from '../../protocols/modbus/frames/exceptions';
import { rangesOf, READ_FUNCTIONS } from '../../protocols/modbus/frames/pdu';
import type { ModbusSimulator } from '../../protocols/modbus/server/simulator';
import { ExceptionAnswer } from '../../protocols/modbus/server/simulator-functions';
import { type ModbusPoint, overlaps, type Range } from '../../protocols/modbus/map';

const WRONG_LENGTH = 0x20;
const READ_ONLY = 0x21;

function cuts(range: Range, whole: Range | undefined): boolean {
  if (!whole || !overlaps(range, whole)) return false;
  return whole.address < range.address || whole.address + whole.length > range.address + range.length;
}

function simulate(simulator: ModbusSimulator): void {
  const { map, memory } = simulator;
  const pointsIn = (range: Range): ModbusPoint[] =>
    map.points.all.filter(({ place }) => place && overlaps(place, range));
  const refuseHalfFloats = (range: Range): void => {
    if (pointsIn(range).some(({ spec, place }) => spec.type === 'float32' && cuts(range, place))) {
      throw new ExceptionAnswer(WRONG_LENGTH);
    }
  };

  memory.setRaw('unitId', simulator.unitId);
  simulator.beforeRead = (range) => {
    refuseHalfFloats(range);
    for (const { name } of pointsIn(range)) {
      if (name.startsWith('result')) memory.setRaw(name, Number(memory.get(name.replace('result', 'temperature'))));
    }
  };
  simulator.beforeWrite = refuseHalfFloats;
  simulator.afterWrite = () => memory.setRaw('restart', false);
  simulator.exceptionFor = (code, request) => {
    const [range] = rangesOf(request);
    if (code !== ILLEGAL_ADDRESS || !range) return code;
    const isRead = request[0] === READ_FUNCTIONS[range.table];
    const misfits = ({ span }: ModbusPoint): boolean => cuts(range, span) || range.length % (span?.length ?? 1) !== 0;
    if (isRead) return pointsIn(range).some(misfits) ? WRONG_LENGTH : code;
    return pointsIn(range).some(({ spec }) => !spec.writable) ? READ_ONLY : code;
  };
}

export const modbus: ModbusDriver = { simulate };
