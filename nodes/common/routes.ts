import type { NodeMessage } from 'node-red';
import { badInput, type FieldError } from '../../lib/base/errors';
import { isEmpty, parseNumber, readInteger, show } from '../../lib/base/input';
import type { Channel } from '../../lib/line/channel';
import { HostChoosingLine } from '../../lib/line/host-choosing-line';
import { type Address, describeAddress } from '../../lib/line/streams/address';
import type { Actions } from '../../lib/operations/actions';
import { suggestion } from '../../lib/profile/faults';
import type { PolledProtocol } from './polled-protocol';

/** More than a Modbus line has. Past it, the devices that inputs have named are made anew. */
const MAX_OTHERS = 256;

interface Reached<Device> {
  device: Device;
  actions?: Actions;
  /** Set for a device on another host. */
  via?: Channel;
}

/** Another host is one more level of a topic. */
function levelOf(farEnd: Address | undefined): string {
  return farEnd ? `/${describeAddress(farEnd)}` : '';
}

/** Which device an input is for: one of the node's own, or another that it names, perhaps on another host. */
export class Routes<Device> {
  /** In the order of the node's list. */
  private readonly owned: Reached<Device>[];
  private others: Map<string, Reached<Device>> | undefined;
  /** Where each unit stands in the list, by its address and by its label. */
  private readonly places: Map<number | string, number> | undefined;
  private readonly model: string;
  private readonly hosts: HostChoosingLine | undefined;

  constructor(
    private readonly protocol: PolledProtocol<Device>,
    private readonly channel: Channel,
    private readonly nodeName: string | undefined,
  ) {
    const { list, address } = protocol;
    this.owned = (list ?? [{ id: address }]).map(({ id }) => ({ device: protocol.device(id) }));
    this.places = list && new Map();
    list?.forEach(({ id, label }, place) => this.places?.set(id, place).set(label, place));
    this.model = protocol.model ?? protocol.name;
    this.hosts = channel.line instanceof HostChoosingLine ? channel.line : undefined;
  }

  own(address: number): Reached<Device> {
    return this.owned[this.placeOf(address) as number] as Reached<Device>;
  }

  /** The node has a list, and the input names no unit. */
  isForAll(msg: NodeMessage): boolean {
    return this.protocol.list !== undefined && isEmpty(msg[this.protocol.addressProperty]);
  }

  needsUnit(): FieldError {
    return badInput(`The node has a list of units, so this action needs msg.${this.protocol.addressProperty}.`);
  }

  /** Where the input's address stands among the node's own; nothing if it is not for exactly one of them. Never throws. */
  ownPlaceIn(msg: NodeMessage): number | undefined {
    try {
      return this.hosts?.farEndOf(msg) ? undefined : this.listedPlaceIn(msg);
    } catch {
      return undefined;
    }
  }

  reachedBy(msg: NodeMessage): Reached<Device> {
    const at = this.addressIn(msg);
    const via = this.channelFor(msg);
    if (!via && this.placeOf(at) !== undefined) return this.own(at);
    const others = (this.others ??= new Map<string, Reached<Device>>());
    const key = this.keyOf(msg);
    const known = others.get(key);
    // The line to a host may have been given up, and made anew.
    if (known && known.via === via) return known;
    if (others.size >= MAX_OTHERS) others.clear();
    const other = { device: this.protocol.device(at, undefined, via), via };
    others.set(key, other);
    return other;
  }

  actionsFor(msg: NodeMessage, deadline: number | undefined): Actions {
    const { protocol } = this;
    // A device of its own carries the deadline into every action, a driver's among them.
    if (deadline !== undefined)
      return protocol.actions(protocol.device(this.addressIn(msg), deadline, this.channelFor(msg)));
    const reached = this.reachedBy(msg);
    return (reached.actions ??= protocol.actions(reached.device));
  }

  /** Tells the devices on the connection apart, whatever a node calls them. */
  keyOf(msg: NodeMessage): string {
    return `${this.model}${levelOf(this.hosts?.farEndOf(msg))}/${this.addressIn(msg)}`;
  }

  topicOf(address: number, farEnd?: Address): string {
    const label = this.protocol.list?.[this.placeOf(address) ?? -1]?.label;
    return `${this.topicHead}${levelOf(farEnd)}/${label ?? address}`;
  }

  /** Nothing for one of the node's own addresses, whose outputs know their topic. */
  topicFor(msg: NodeMessage): string | undefined {
    if (this.ownPlaceIn(msg) !== undefined) return undefined;
    return this.isForAll(msg) ? this.topicHead : this.topicOf(this.addressIn(msg), this.hosts?.farEndOf(msg));
  }

  private get topicHead(): string {
    return (this.protocol.list && this.nodeName) || this.model;
  }

  private channelFor(msg: NodeMessage): Channel | undefined {
    const farEnd = this.hosts?.farEndOf(msg);
    return farEnd && this.hosts?.channelTo(farEnd, this.channel);
  }

  private placeOf(addressOrLabel: number | string): number | undefined {
    if (this.places) return this.places.get(addressOrLabel);
    return addressOrLabel === this.protocol.address ? 0 : undefined;
  }

  private listedPlaceIn(msg: NodeMessage): number | undefined {
    const given = msg[this.protocol.addressProperty];
    if (isEmpty(given)) return this.places ? undefined : 0;
    const key = parseNumber(given) ?? (typeof given === 'string' ? given.trim() : undefined);
    return key === undefined ? undefined : this.placeOf(key);
  }

  private addressIn(msg: NodeMessage): number {
    const { address, addressProperty, addresses, list } = this.protocol;
    const place = this.listedPlaceIn(msg);
    if (place !== undefined) return list?.[place]?.id ?? address;
    const given = msg[addressProperty];
    if (this.isForAll(msg)) throw this.needsUnit();
    if (list && typeof given === 'string' && parseNumber(given) === undefined) {
      const labels = list.map(({ label }) => label);
      throw badInput(`The node’s list has no unit ${show(given)}.${suggestion(given, labels)}`);
    }
    return readInteger(`msg.${addressProperty}`, given, addresses);
  }
}
