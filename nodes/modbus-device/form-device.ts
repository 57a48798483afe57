import { hex } from '../../lib/base/bytes';
import { badInput } from '../../lib/base/errors';
import { codingOf } from '../../lib/profile/register-coding';
import type { FormDeviceType } from '../common/form-device';
import { polledFeed, polledFormDevice } from '../common/polled-form';
import { modbusProtocol } from './protocol';

const open: FormDeviceType['open'] = (config, channel, profile) => {
  const { device, ...common } = polledFormDevice(channel, modbusProtocol(config, channel, profile));
  return {
    ...common,
    async byteOrders(name) {
      const point = device.map.points.get(name);
      const { place, spec } = point;
      if (!place?.coding || point.offLimits) throw badInput(`${name} has no byte order to try.`);
      const { table, address, length } = point.span ?? place;
      const offset = (place.address - address) * 2;
      const whole = await device.client().read(table, address, length);
      const registers = whole.subarray(offset, offset + place.length * 2);
      const values = (['ABCD', 'CDAB', 'BADC', 'DCBA'] as const).map((order) => {
        const raw = codingOf({ ...spec, order }).coding.read(registers, place.skip, device.options.zone);
        return [order, point.interpret(raw).value] as const;
      });
      return { hex: hex(registers), values: Object.fromEntries(values) };
    },
  };
};

export const formDevice: FormDeviceType = {
  protocol: 'modbus',
  open,
  // Only in TCP framing may a list have unit 0, and the framing changes neither topics nor points.
  feed: (config, channel, profile) =>
    polledFeed(config, channel, modbusProtocol({ ...config, framing: 'tcp' }, channel, profile)),
};
