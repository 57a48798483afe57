import { hex } from '../../lib/base/bytes';
import { badInput } from '../../lib/base/errors';
import { ModbusDevice } from '../../lib/protocols/modbus/client/device';
import { simulateModbus } from '../../lib/protocols/modbus/server/server';
import { codingOf } from '../../lib/profile/register-coding';
import type { FormDeviceFactory } from '../common/form-device';
import { allActions, readDeviceOptions } from './device-options';

export const modbusFormDevice: FormDeviceFactory = (config, line, profile) => {
  const options = readDeviceOptions(config, line, profile);
  const channel = line.channel();
  const device = new ModbusDevice(channel, options);
  const simulation = line.simulate(device.station, simulateModbus(options));
  return {
    actions: allActions(device),
    read: async (names = options.points) => device.read(device.select(names)),
    async byteOrders(name) {
      const point = device.map.points.get(name);
      const { place, spec } = point;
      if (!place?.coding || point.offLimits) throw badInput(`${name} has no byte order to try.`);
      const { table, address, length } = point.span ?? place;
      const offset = (place.address - address) * 2;
      const whole = await device.client().read(table, address, length);
      const registers = whole.subarray(offset, offset + place.length * 2);
      const values = (['ABCD', 'CDAB', 'BADC', 'DCBA'] as const).map((order) => {
        const raw = codingOf({ ...spec, order }).coding.read(registers, place.skip, options.zone);
        return [order, point.interpret(raw).value] as const;
      });
      return { hex: hex(registers), values: Object.fromEntries(values) };
    },
    close() {
      channel.close();
      simulation?.detach();
    },
  };
};
