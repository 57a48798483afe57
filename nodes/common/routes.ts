import type { NodeMessage } from 'node-red';
import { badInput, type FieldError } from '../../lib/base/errors';
import { isEmpty, parseNumber, readInteger, show } from '../../lib/base/input';
import type { Actions } from '../../lib/operations/actions';
import { suggestion } from '../../lib/profile/faults';
import type { PolledProtocol } from './polled-protocol';

/** More than a Modbus line has. Past it, the devices that inputs have named are made anew. */
const MAX_OTHERS = 256;

interface Reached<Device> {
  device: Device;
  actions?: Actions;
}

/** Which device an input is for: one of the node's own, or another that it names. */
export class Routes<Device> {
  private readonly owned = new Map<number, Reached<Device>>();
  private readonly others = new Map<number, Reached<Device>>();
  private readonly labels: Map<number, string>;
  private readonly byLabel: Map<string, number>;
  private readonly model: string;

  constructor(
    private readonly protocol: PolledProtocol<Device>,
    private readonly nodeName: string | undefined,
  ) {
    const { list = [{ id: protocol.address, label: String(protocol.address) }] } = protocol;
    for (const { id } of list) this.owned.set(id, { device: protocol.device(id) });
    this.labels = new Map(list.map(({ id, label }) => [id, label]));
    this.byLabel = new Map(list.map(({ id, label }) => [label, id]));
    this.model = protocol.model ?? protocol.name;
  }

  own(address: number): Reached<Device> {
    return this.owned.get(address) as Reached<Device>;
  }

  /** The node has a list, and the input names no unit. */
  isForAll(msg: NodeMessage): boolean {
    return this.protocol.list !== undefined && isEmpty(msg[this.protocol.addressProperty]);
  }

  needsUnit(): FieldError {
    return badInput(`The node has a list of units, so this action needs msg.${this.protocol.addressProperty}.`);
  }

  /** Nothing if the input is not for exactly one of the node's own addresses. Never throws. */
  ownAddressIn(msg: NodeMessage): number | undefined {
    const { address, addressProperty, list } = this.protocol;
    const given = msg[addressProperty];
    if (isEmpty(given)) return list ? undefined : address;
    const at = parseNumber(given) ?? (typeof given === 'string' ? this.byLabel.get(given.trim()) : undefined);
    return at !== undefined && this.owned.has(at) ? at : undefined;
  }

  reachedBy(msg: NodeMessage): Reached<Device> {
    const { others } = this;
    const at = this.addressIn(msg);
    const known = this.owned.get(at) ?? others.get(at);
    if (known) return known;
    if (others.size >= MAX_OTHERS) others.clear();
    const other = { device: this.protocol.device(at) };
    others.set(at, other);
    return other;
  }

  actionsFor(msg: NodeMessage, deadline: number | undefined): Actions {
    const { protocol } = this;
    // A device of its own carries the deadline into every action, a driver's among them.
    if (deadline !== undefined) return protocol.actions(protocol.device(this.addressIn(msg), deadline));
    const reached = this.reachedBy(msg);
    return (reached.actions ??= protocol.actions(reached.device));
  }

  /** Tells the devices on the connection apart, whatever a node calls them. */
  keyOf(msg: NodeMessage): string {
    return `${this.model}/${this.addressIn(msg)}`;
  }

  topicOf(address: number): string {
    return `${this.topicHead}/${this.labels.get(address) ?? address}`;
  }

  /** Nothing for one of the node's own addresses, whose outputs know their topic. */
  topicFor(msg: NodeMessage): string | undefined {
    if (this.ownAddressIn(msg) !== undefined) return undefined;
    return this.isForAll(msg) ? this.topicHead : this.topicOf(this.addressIn(msg));
  }

  private get topicHead(): string {
    return (this.protocol.list && this.nodeName) || this.model;
  }

  private addressIn(msg: NodeMessage): number {
    const own = this.ownAddressIn(msg);
    if (own !== undefined) return own;
    const { addressProperty, addresses, list } = this.protocol;
    const given = msg[addressProperty];
    if (this.isForAll(msg)) throw this.needsUnit();
    if (list && typeof given === 'string' && parseNumber(given) === undefined) {
      throw badInput(`The node’s list has no unit ${show(given)}.${suggestion(given, this.byLabel.keys())}`);
    }
    return readInteger(`msg.${addressProperty}`, given, addresses);
  }
}
