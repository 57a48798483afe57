import { readChoice, readInteger, readUnitList } from '../../base/input';
import { TimeZone } from '../../base/time-zone';
import type { ProtocolDefinition } from '../../profile/protocol';
import type { ModbusDriver } from './driver';
import { ModbusMap, type ModbusProfile } from './map';
import { FRAMINGS, modbusSchema, type ModbusSection } from './section';
import { simulateModbus } from './server/simulate';

export const modbus: ProtocolDefinition<ModbusSection, ModbusMap, ModbusProfile, ModbusDriver> = {
  title: 'Modbus',
  schema: modbusSchema,
  compile: (section, settings, report) => new ModbusMap(section, settings, report),
  simulate(profile, { address, framing, onSerialPort }, driver = {}) {
    const usualFraming = onSerialPort ? (profile.modbus?.section.framing ?? 'rtu') : 'tcp';
    const range = { min: 1, max: 255, fallback: 1 };
    const unitIds = readUnitList('--address', address, range)?.map(({ id }) => id);
    const options = {
      profile,
      driver,
      unitId: unitIds?.[0] ?? readInteger('--address', address, range),
      framing: readChoice('--framing', framing, FRAMINGS, usualFraming),
      zone: new TimeZone(profile.timeZone ?? 'local'),
    };
    return simulateModbus(options, unitIds);
  },
  needsPassword: (_profile, driver) => driver?.factoryPassword !== undefined,
};
