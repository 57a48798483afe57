// What a node does whose devices only speak when asked, in whichever protocol.
import type { NodeMessage } from 'node-red';
import { badInput } from '../../lib/base/errors';
import { isEmpty, parseNumber, type Range, readInteger, readNames } from '../../lib/base/input';
import type { Channel } from '../../lib/line/channel';
import type { DeviceState } from '../../lib/line/device-state';
import type { Priority } from '../../lib/line/session';
import type { SimulatorFactory } from '../../lib/line/streams/simulator';
import type { Actions, DeviceEvent } from '../../lib/operations/actions';
import { type PlacedPoint, ReadSelection } from '../../lib/operations/reader';
import type { PointSet, Snapshot } from '../../lib/profile/point-set';
import type { PollingConfig } from './config';
import type { DeviceNode } from './device-node';
import type { FormDevice } from './form-device';
import type { Behaviour } from './input-handler';
import { deadlineOf } from './input-job';
import { PolledUnit } from './polled-unit';

/** More than a Modbus line has. Past it, the devices that inputs have named are made anew. */
const MAX_DEVICES = 256;

export interface PolledDevice<P extends PlacedPoint> {
  readonly state: DeviceState;
  readonly map: { points: PointSet<P> };
  select(names?: readonly string[]): ReadSelection<P>;
  read(selection: ReadSelection<P>, priority?: Priority): Promise<Snapshot>;
}

/** One node's settings, and how its protocol makes devices of them. */
export interface PolledProtocol<Device> {
  config: PollingConfig;
  /** The profile's id; without one nothing can be read by name. */
  model: string | undefined;
  /** Begins a topic when there is no model. */
  name: string;
  address: number;
  /** The property of an input that names another address. */
  addressProperty: string;
  addresses: Range;
  device(address: number, deadline?: number): Device;
  actions(device: Device): Actions;
  simulate(): SimulatorFactory;
  watch?(device: Device): ((snapshot: Snapshot) => DeviceEvent[]) | undefined;
}

export function polledBehaviour<P extends PlacedPoint, Device extends PolledDevice<P>>(
  node: DeviceNode,
  channel: Channel,
  protocol: PolledProtocol<Device & PolledDevice<P>>,
): Behaviour {
  const { config, model, address, addressProperty } = protocol;
  const topicOf = (at: number): string => `${model ?? protocol.name}/${at}`;
  const own = { device: protocol.device(address), actions: undefined as Actions | undefined };
  const others = new Map<number, typeof own>();
  const usual = new ReadSelection(own.device.map, own.device.map.points.select(config.points), false);
  const outputs = node.outputsFor({ ...config, topic: topicOf(address), simulated: channel.line.isSimulated });
  const unit = new PolledUnit(channel.line, {
    device: own.device.state,
    outputs,
    intervalMs: usual.points.length > 0 ? config.intervalMs : 0,
    poll: () => own.device.read(usual, 'poll'),
    eventsIn: protocol.watch?.(own.device),
    simulate: () => protocol.simulate(),
  });

  const isOwn = (msg: NodeMessage): boolean =>
    isEmpty(msg[addressProperty]) || parseNumber(msg[addressProperty]) === address;
  const addressIn = (msg: NodeMessage): number =>
    isOwn(msg) ? address : readInteger(`msg.${addressProperty}`, msg[addressProperty], protocol.addresses);
  const reachedBy = (msg: NodeMessage): typeof own => {
    const at = addressIn(msg);
    if (at === address) return own;
    if (others.size >= MAX_DEVICES) others.clear();
    const other = others.get(at) ?? { device: protocol.device(at), actions: undefined };
    others.set(at, other);
    return other;
  };

  return {
    outputs,
    topicFor: (msg) => (isOwn(msg) ? undefined : topicOf(addressIn(msg))),
    read(msg) {
      const { device } = reachedBy(msg);
      const names = readNames('msg.points', msg.points);
      if (model === undefined) throw badInput('A read needs a profile. Choose one, or use the request action.');
      if (!names && usual.points.length === 0) throw badInput('The profile polls no points. Name some in msg.points.');
      const read = (): Promise<Snapshot> => device.read(names ? device.select(names) : usual);
      return device === own.device ? unit.read(read, !names) : read();
    },
    actions(msg) {
      const deadline = deadlineOf(msg);
      // A device of its own carries the deadline into every action, a driver's among them.
      if (deadline !== undefined) return protocol.actions(protocol.device(addressIn(msg), deadline));
      const reached = reachedBy(msg);
      return (reached.actions ??= protocol.actions(reached.device));
    },
    settled(msg, error) {
      if (isOwn(msg)) unit.settled(error);
      else if (error?.code === 'TIMEOUT' || error?.code === 'OFFLINE') outputs.origin.end(topicOf(addressIn(msg)));
    },
    close() {
      unit.stop();
      return channel.close();
    },
    dispose: () => unit.dispose(),
  };
}

export function polledFormDevice<P extends PlacedPoint, Device extends PolledDevice<P>>(
  { line }: Channel,
  protocol: PolledProtocol<Device & PolledDevice<P>>,
): FormDevice & { device: Device } {
  const device = protocol.device(protocol.address);
  const actions = protocol.actions(device);
  const simulation = line.simulators?.attach(device.state.key, protocol.simulate());
  return {
    device,
    actions,
    read: async (names = protocol.config.points) => device.read(device.select(names)),
    close: () => simulation?.detach(),
  };
}
