// What a node does whose devices only speak when asked, in whichever protocol.
import type { NodeMessage } from 'node-red';
import type { ListedUnit } from '../../lib/base/unit-list';
import { badInput, type FieldError, toFieldError } from '../../lib/base/errors';
import { readNames } from '../../lib/base/input';
import type { Channel } from '../../lib/line/channel';
import type { Action, Actions } from '../../lib/operations/actions';
import { type PlacedPoint, type ReadSelection, selectionOf } from '../../lib/operations/read-selection';
import type { PointSet, Snapshot } from '../../lib/profile/point-set';
import { type Data, hasNoTopic } from './data-format';
import { deadbandsOf } from './deadband';
import type { DeviceNode } from './device-node';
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

export class PolledBehaviour<P extends PlacedPoint, Device extends PolledDevice<P>> implements Behaviour {
  readonly outputs: Outputs;
  readonly points: PointSet<P>;
  private readonly routes: Routes<Device>;
  /** What a poll reads. */
  private readonly usual: ReadSelection<P>;
  /** The node's own addresses, in the order of its list. */
  private readonly units: PolledUnit<P>[];
  private ownActions: Actions | undefined;

  constructor(
    private readonly node: DeviceNode,
    private readonly channel: Channel,
    private readonly protocol: PolledProtocol<Device & PolledDevice<P>>,
  ) {
    const { config, address, list } = protocol;
    const { line } = channel;
    const routes = (this.routes = new Routes(protocol, channel, node.name));
    const { map } = routes.own(address).device;
    const selection = (this.usual = selectionOf(map, config.points, false));
    const deadbandOf = deadbandsOf(config.deadbands, map.points);
    const tally = list && node.tallyOf(list.length);
    const { output, onChange, heartbeatMs, intervalMs, align } = config;
    this.points = map.points;
    this.units = (list ?? [{ id: address, label: '' }]).map(({ id, label }) => {
      const { device } = routes.own(id);
      const [topic, simulated, unitId] = [routes.topicOf(id), line.isSimulated, list && id];
      const options = { output, onChange, heartbeatMs, intervalMs, deadbandOf, topic, simulated, unitId };
      return new PolledUnit(line, {
        device,
        selection,
        outputs: node.outputsFor(options, tally?.noticesFor(label)),
        intervalMs: selection.points.length > 0 ? intervalMs : 0,
        align,
        eventsIn: protocol.watch?.(device),
        simulate: () => protocol.simulate(id),
      });
    });
    this.outputs = (this.units[0] as PolledUnit<P>).outputs;
  }

  outputsFor(msg: NodeMessage): Outputs {
    return this.unitFor(msg)?.outputs ?? this.outputs;
  }

  topicFor(msg: NodeMessage): string | undefined {
    return this.routes.topicFor(msg);
  }

  deviceOf(msg: NodeMessage): string {
    return this.routes.keyOf(msg);
  }

  routeOf(action: unknown, msg: NodeMessage): NodeMessage {
    return this.protocol.routeOf?.(action, msg) ?? msg;
  }

  read(msg: NodeMessage): Promise<Snapshot> {
    const { routes, usual } = this;
    const { device } = routes.reachedBy(msg);
    const names = readNames('msg.points', msg.points);
    if (this.protocol.model === undefined) {
      throw badInput('A read needs a profile. Choose one, or use the readRegisters action.');
    }
    if (!names && usual.points.length === 0) throw badInput('The profile polls no points. Name some in msg.points.');
    const selection = names ? device.select(names) : usual;
    const unit = this.unitFor(msg);
    if (unit) return unit.read(selection);
    const other = routes.topicFor(msg);
    return device.read(selection).catch((error: unknown) => {
      // No poll watches that device, so only this tells that its earlier readings no longer hold.
      if (endsSpell(toFieldError(error))) this.outputs.origin.end(other);
      throw error;
    });
  }

  readAll(input: NodeMessage, send: (data: Data, copy: NodeMessage) => void): Promise<void> | undefined {
    const { list } = this.protocol;
    return list && this.routes.isForAll(input) ? this.readList(list, input, send) : undefined;
  }

  actions(msg: NodeMessage): Actions {
    const { routes } = this;
    const deadline = deadlineOf(msg);
    if (!routes.isForAll(msg)) return routes.actionsFor(msg, deadline);
    const refusal: Action = { verifies: true, run: () => Promise.reject(routes.needsUnit()) };
    const actions = Object.entries(routes.actionsFor({ ...msg, unitId: this.protocol.address }, deadline));
    return Object.fromEntries(actions.map(([name, each]) => [name, FOR_ALL_UNITS.includes(name) ? each : refusal]));
  }

  nodeActions(): Actions {
    return (this.ownActions ??= {
      ...pausing(this.node, this.units, (msg) => this.unitsFor(msg)),
      describe: { run: (payload, context) => this.describe(context.msg).run(payload, context) },
    });
  }

  isWritable(name: string): boolean {
    return this.points.find(name)?.spec.writable === true;
  }

  isSwitch(name: string): boolean {
    const point = this.points.find(name);
    return point?.rawKind.kind === 'boolean' || point?.spec.role === 'command';
  }

  settled(msg: NodeMessage, error: FieldError | undefined): void {
    const unit = this.unitFor(msg);
    if (unit) unit.settled(error);
    else if (error?.code === 'TIMEOUT' || error?.code === 'OFFLINE') this.outputs.origin.end(this.topicFor(msg));
  }

  close(): Promise<void> {
    for (const unit of this.units) unit.stop();
    return this.channel.close();
  }

  dispose(): void {
    for (const unit of this.units) unit.dispose();
  }

  private unitFor(msg: NodeMessage): PolledUnit<P> | undefined {
    const place = this.routes.ownPlaceIn(msg);
    return place === undefined ? undefined : this.units[place];
  }

  private unitsFor(msg: NodeMessage): PolledUnit<P>[] {
    const unit = this.unitFor(msg);
    return unit ? [unit] : this.routes.isForAll(msg) ? this.units : [];
  }

  private readList(
    list: readonly ListedUnit[],
    input: NodeMessage,
    send: (data: Data, copy: NodeMessage) => void,
  ): Promise<void> {
    const isFailing = (unitId: number): boolean =>
      this.routes.reachedBy({ host: input.host, port: input.port, unitId }).device.state.error !== undefined;
    const units = list.map(({ id, label }) => ({ id, label, isFailing: isFailing(id) }));
    return readUnits(units, this.channel.line.options.maxInFlight, async ({ id, label }) => {
      const msg = Object.assign(this.outputs.clone(input), { unitId: id });
      // Under the input's one topic, the units' values would be taken for one device's.
      if (!hasNoTopic(msg) && typeof msg.topic === 'string') msg.topic += `/${label}`;
      try {
        const data = await this.read(msg);
        this.settled(msg, undefined);
        send(data, msg);
      } catch (error) {
        this.settled(msg, toFieldError(error));
        throw error;
      }
    });
  }

  private describe(msg: NodeMessage): Action {
    const { routes } = this;
    const topic = this.outputsFor(msg).topicFor(routes.topicFor(msg));
    const topicOf = routes.isForAll(msg) ? (id: number): string => routes.topicOf(id) : undefined;
    return describePolled(this.protocol, this.points, topic, topicOf);
  }
}
