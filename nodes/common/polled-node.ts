// What a node does whose devices only speak when asked, in whichever protocol.
import type { NodeMessage } from 'node-red';
import { badInput, type FieldError, toFieldError } from '../../lib/base/errors';
import { readNames } from '../../lib/base/input';
import type { Channel } from '../../lib/line/channel';
import type { Action, Actions } from '../../lib/operations/actions';
import { type PlacedPoint, selectionOf } from '../../lib/operations/read-selection';
import type { Snapshot } from '../../lib/profile/point-set';
import { hasNoTopic } from './data-format';
import { deadbandsOf } from './deadband';
import type { DeviceNode } from './device-node';
import type { FormDevice } from './form-device';
import type { Behaviour } from './input-handler';
import { deadlineOf } from './input-job';
import { endsSpell } from './origin';
import type { Outputs } from './outputs';
import { pausing } from './pausing';
import { describePolled } from './polled-description';
import type { PolledDevice, PolledProtocol } from './polled-protocol';
import { PolledUnit } from './polled-unit';
import { readUnits } from './read-units';
import { Routes } from './routes';

/** The actions that a node with a list carries out without being told a unit. */
const FOR_ALL_UNITS = ['scan'];

/** One of the node's own addresses. */
interface Member {
  outputs: Outputs;
  unit: PolledUnit;
}

export function polledBehaviour<P extends PlacedPoint, Device extends PolledDevice<P>>(
  node: DeviceNode,
  channel: Channel,
  protocol: PolledProtocol<Device & PolledDevice<P>>,
): Behaviour {
  const { config, model, address, list } = protocol;
  const { line } = channel;
  const routes = new Routes(protocol, channel, node.name);
  const { map } = routes.own(address).device;
  const usual = selectionOf(map, config.points, false);
  const deadbandOf = deadbandsOf(config.deadbands, map.points);
  const tally = list && node.tallyOf(list.length);
  const members = new Map<number, Member>();
  for (const { id, label } of list ?? [{ id: address, label: '' }]) {
    const { device } = routes.own(id);
    const options = {
      ...config,
      deadbandOf,
      topic: routes.topicOf(id),
      simulated: line.isSimulated,
      unitId: list && id,
    };
    const outputs = node.outputsFor(options, tally?.noticesFor(label));
    const unit = new PolledUnit(line, {
      device: device.state,
      outputs,
      intervalMs: usual.points.length > 0 ? config.intervalMs : 0,
      align: config.align,
      poll: () => device.read(usual, 'poll'),
      eventsIn: protocol.watch?.(device),
      simulate: () => protocol.simulate(id),
    });
    members.set(id, { outputs, unit });
  }
  const { outputs } = members.get(address) as Member;
  const memberFor = (msg: NodeMessage): Member | undefined => members.get(routes.ownAddressIn(msg) ?? NaN);

  const allUnits = [...members.values()].map(({ unit }) => unit);
  const unitsFor = (msg: NodeMessage): PolledUnit[] => {
    const member = memberFor(msg);
    return member ? [member.unit] : routes.isForAll(msg) ? allUnits : [];
  };

  const read = (msg: NodeMessage): Promise<Snapshot> => {
    const { device } = routes.reachedBy(msg);
    const names = readNames('msg.points', msg.points);
    if (model === undefined) throw badInput('A read needs a profile. Choose one, or use the readRegisters action.');
    if (!names && usual.points.length === 0) throw badInput('The profile polls no points. Name some in msg.points.');
    const other = routes.topicFor(msg);
    const readDevice = (): Promise<Snapshot> => device.read(names ? device.select(names) : usual);
    const member = memberFor(msg);
    const reading = member?.unit.read(readDevice, !names) ?? readDevice();
    // Where no poll watches the device, only this tells that its earlier readings no longer hold.
    if (!member?.unit.isPolling) {
      reading.catch(
        (error: unknown) => endsSpell(toFieldError(error)) && (member?.outputs ?? outputs).origin.end(other),
      );
    }
    return reading;
  };

  const settled = (msg: NodeMessage, error: FieldError | undefined): void => {
    const member = memberFor(msg);
    if (member) member.unit.settled(error);
    else if (error?.code === 'TIMEOUT' || error?.code === 'OFFLINE') outputs.origin.end(routes.topicFor(msg));
  };

  const readAll: Behaviour['readAll'] = (input, send) => {
    if (!list || !routes.isForAll(input)) return undefined;
    const isFailing = (unitId: number): boolean =>
      routes.reachedBy({ host: input.host, port: input.port, unitId }).device.state.error !== undefined;
    const units = list.map((each) => ({ ...each, isFailing: isFailing(each.id) }));
    return readUnits(units, line.options.maxInFlight, async ({ id, label }) => {
      const msg = Object.assign(outputs.clone(input), { unitId: id });
      // Under the input's one topic, the units' values would be taken for one device's.
      if (!hasNoTopic(msg) && typeof msg.topic === 'string') msg.topic += `/${label}`;
      try {
        const data = await read(msg);
        settled(msg, undefined);
        send(data, msg);
      } catch (error) {
        settled(msg, toFieldError(error));
        throw error;
      }
    });
  };

  const describe = (msg: NodeMessage): Action => {
    const topic = (memberFor(msg)?.outputs ?? outputs).topicFor(routes.topicFor(msg));
    return describePolled(protocol, map.points, topic, routes.isForAll(msg) ? (id) => routes.topicOf(id) : undefined);
  };

  const actionsForAll = (actions: Actions): Actions => {
    const refusal = { verifies: true, run: () => Promise.reject(routes.needsUnit()) };
    const entries = Object.entries(actions).map(([name, each]) => [
      name,
      FOR_ALL_UNITS.includes(name) ? each : refusal,
    ]);
    return Object.fromEntries(entries) as Actions;
  };

  return {
    outputs,
    outputsFor: (msg) => memberFor(msg)?.outputs ?? outputs,
    topicFor: (msg) => routes.topicFor(msg),
    deviceOf: (msg) => routes.keyOf(msg),
    read,
    readAll,
    actions(msg) {
      const deadline = deadlineOf(msg);
      if (!routes.isForAll(msg)) return routes.actionsFor(msg, deadline);
      return actionsForAll(routes.actionsFor({ ...msg, unitId: address }, deadline));
    },
    nodeActions: {
      ...pausing(node, allUnits, unitsFor),
      describe: { run: (payload, context) => describe(context.msg).run(payload, context) },
    },
    isWritable: (name) => map.points.find(name)?.spec.writable === true,
    isSwitch(name) {
      const point = map.points.find(name);
      return point?.rawKind.kind === 'boolean' || point?.spec.role === 'command';
    },
    routeOf: protocol.routeOf?.bind(protocol),
    settled,
    close() {
      for (const { unit } of members.values()) unit.stop();
      return channel.close();
    },
    dispose() {
      for (const { unit } of members.values()) unit.dispose();
    },
  };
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
