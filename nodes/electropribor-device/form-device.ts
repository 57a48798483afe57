import { actionsOf } from '../../lib/protocols/electropribor/actions';
import { ElectropriborDevice } from '../../lib/protocols/electropribor/device';
import { simulateElectropribor } from '../../lib/protocols/electropribor/server';
import type { FormDeviceFactory } from '../common/form-device';
import { readDeviceOptions } from './device-options';

export const electropriborFormDevice: FormDeviceFactory = (config, line, profile) => {
  const options = readDeviceOptions(config, profile);
  const channel = line.channel();
  const device = new ElectropriborDevice(channel, options);
  const simulation = device.isBroadcast ? undefined : line.simulate(device.station, simulateElectropribor(options));
  return {
    actions: actionsOf(device),
    read: async (names = options.points) => device.read(device.select(names)),
    close() {
      channel.close();
      simulation?.detach();
    },
  };
};
