// What a polled node's form can ask of its devices before a deploy.
import { readText } from '../../lib/base/input';
import type { Channel } from '../../lib/line/channel';
import type { PlacedPoint } from '../../lib/operations/read-selection';
import type { FormDevice, FormFeed } from './form-device';
import { ownTopic } from './outputs';
import type { PolledDevice, PolledProtocol } from './polled-protocol';
import { Routes } from './routes';

/** What a polled node with these properties would send. */
export function polledFeed(
  properties: Record<string, unknown>,
  channel: Channel,
  protocol: PolledProtocol<PolledDevice<PlacedPoint>>,
): FormFeed {
  const { config, address, list } = protocol;
  const name = readText('name', properties.name, '');
  const routes = new Routes(protocol, channel, name);
  const { points } = routes.own(address).device.map;
  const units = (list ?? [{ id: address }]).map(({ id }) => ({
    address: id,
    topic: ownTopic(name, { topic: routes.topicOf(id), unitId: list && id }),
  }));
  return { units, points, polled: points.select(config.points), onRequest: config.intervalMs === 0 };
}

/** Of a list, it is the first unit. */
export function polledFormDevice<P extends PlacedPoint, Device extends PolledDevice<P>>(
  { line }: Channel,
  protocol: PolledProtocol<Device & PolledDevice<P>>,
): FormDevice & { device: Device } {
  const device = protocol.device(protocol.address);
  const actions = protocol.actions(device);
  const simulation = line.simulators?.attach(device.state.key, protocol.simulate(protocol.address));
  return {
    device,
    actions,
    read: async (names = protocol.config.points) => device.read(device.select(names)),
    close: () => simulation?.detach(),
  };
}
