// One client of an IEC 104 server: its requests go to the stations, and their ASDUs take turns on its link.
import { Fifo } from '../../../base/fifo';
import type { Client, ClientHandler } from '../../../line/listener/client';
import { broadcastAddress, decodeAsdu, decodeHeader, mirror } from '../asdu/asdu';
import { CAUSE, TYPE, TYPES } from '../asdu/types';
import { describeApdu, HEAD_BYTES, SIZES_104 } from '../link104/apdu';
import { type Parameters104, Session104 } from '../link104/session';
import type { ServedStation } from './station';
import { type Outgoing, Subscription } from './subscription';

const GLOBAL_ADDRESS = broadcastAddress(SIZES_104.commonAddressSize);
const GLOBAL_TYPES = [TYPE.interrogation, TYPE.counterInterrogation, TYPE.clockSync];
const COMMON_ADDRESS_AT = 2 + SIZES_104.causeSize;
/** A client that asks on and on, and acknowledges nothing, is dropped with this many answers unsent. */
const MAX_ANSWERS = 10_000;

const ignore = (): void => undefined;

export class ServerConnection implements ClientHandler {
  /** When another connection from its host began its data transfer. */
  rivalAt = -Infinity;
  private readonly session: Session104;
  /** By common address, while data transfer is started. The one whose turn is next comes first. */
  private readonly subscriptions = new Map<number, Subscription>();
  private readonly answers = new Fifo<Outgoing>();
  private readonly outstanding = new Fifo<Outgoing>();
  private nextTurn: NodeJS.Immediate | undefined;
  private isCongested = false;
  private isBroken = false;

  constructor(
    readonly client: Client,
    parameters: Parameters104,
    private readonly stations: ReadonlyMap<number, ServedStation>,
    private readonly events: { started(): void; closed(): void },
  ) {
    this.session = new Session104('controlled', parameters, {
      write: (frame) => {
        this.show('tx', frame);
        this.isCongested = !client.write(frame);
      },
      heard: (frame) => this.show('rx', frame),
      started: () => this.start(),
      stopped: () => this.unsubscribeAll(),
      received: (asdu) => this.take(asdu),
      ready: () => this.acknowledged(),
      silent: ignore,
      broken: (reason) => {
        this.isBroken = true;
        client.close(reason);
      },
    });
    this.session.begin();
  }

  receive(chunk: Buffer): void {
    this.session.receive(chunk);
  }

  drained(): void {
    this.isCongested = false;
    this.wake();
  }

  close(): void {
    clearImmediate(this.nextTurn);
    this.session.end();
    // It timed out without a word since its host came back on another connection.
    this.unsubscribeAll(this.isBroken && this.client.heardAt < this.rivalAt);
    this.events.closed();
  }

  /** A station has joined. Its values, which it does not have yet, follow its events from before a deploy. */
  welcome(station: ServedStation): void {
    if (!this.session.isStarted) return;
    this.subscribe(station).report(station.reports.background());
    this.answer(station.endOfInitialisation());
  }

  /** A station has left, and nothing will keep its values up. */
  dismiss(station: ServedStation): void {
    const subscription = this.subscriptions.get(station.options.commonAddress);
    if (!subscription) return;
    subscription.close();
    this.subscriptions.delete(station.options.commonAddress);
    for (const asdu of station.reports.farewell()) this.answer(asdu);
  }

  private start(): void {
    for (const [address, station] of this.stations) if (!this.subscriptions.has(address)) this.subscribe(station);
    this.events.started();
    this.wake();
  }

  private subscribe(station: ServedStation): Subscription {
    const subscription = new Subscription(station, this.client.peer, this.wake);
    this.subscriptions.set(station.options.commonAddress, subscription);
    return subscription;
  }

  private unsubscribeAll(isReplaced = false): void {
    for (const subscription of this.subscriptions.values()) subscription.close(isReplaced);
    this.subscriptions.clear();
  }

  private take(bytes: Buffer): boolean {
    if (!this.session.isStarted) {
      this.client.close('it sent an ASDU without STARTDT');
      return false;
    }
    const header = decodeHeader(bytes, SIZES_104);
    if (!header) return true;
    const isGlobal = header.commonAddress === GLOBAL_ADDRESS && GLOBAL_TYPES.includes(header.type);
    const addressed = [...this.subscriptions].filter(([address]) => isGlobal || address === header.commonAddress);
    const type = TYPES.get(header.type);
    const [object, ...more] = decodeAsdu(bytes, SIZES_104)?.objects ?? [];
    if (addressed.length === 0 || !type || !object || more.length > 0) {
      this.answer(mirror(bytes, addressed.length === 0 ? CAUSE.unknownCommonAddress : CAUSE.unknownType, true));
      return true;
    }
    for (const [address, from] of addressed) {
      // An answer bears the station's own address, also to a request at the global one.
      const own = Buffer.from(bytes);
      own.writeUInt16LE(address, COMMON_ADDRESS_AT);
      const mirrored = (cause: number, negative?: boolean): Buffer => mirror(own, cause, negative);
      from.station.take({ from, header, type, object, mirror: mirrored, answer: (asdu) => this.answer(asdu) });
    }
    return true;
  }

  private answer(asdu: Buffer): void {
    if (this.answers.size >= MAX_ANSWERS) return this.client.close('it does not acknowledge its answers');
    this.answers.push({ asdu });
    this.wake();
  }

  private acknowledged(): void {
    // A session that has ended has nothing outstanding, although nothing was acknowledged.
    if (this.client.closed) return;
    while (this.outstanding.size > this.session.outstanding) this.outstanding.shift()?.acknowledged?.();
    this.wake();
  }

  /** Not at once, so that the events of one message share an ASDU. */
  private readonly wake = (): void => {
    if (!this.client.closed && this.session.canSend) this.nextTurn ??= setImmediate(this.sendAll);
  };

  private readonly sendAll = (): void => {
    this.nextTurn = undefined;
    for (let next; this.session.canSend && !this.isCongested && (next = this.answers.shift() ?? this.nextInTurn());) {
      const { asdu } = next;
      this.outstanding.push(next);
      this.session.send({ build: () => asdu }, ignore);
    }
  };

  private nextInTurn(): Outgoing | undefined {
    for (const [address, subscription] of this.subscriptions) {
      const next = subscription.next();
      if (!next) continue;
      this.subscriptions.delete(address);
      this.subscriptions.set(address, subscription);
      return next;
    }
    return undefined;
  }

  private show(direction: 'tx' | 'rx', frame: Buffer): void {
    if (this.client.monitor) this.client.show(direction, frame, describeApdu, this.holdsPassword(frame));
  }

  private holdsPassword(frame: Buffer): boolean {
    const asdu = decodeAsdu(frame.subarray(HEAD_BYTES), SIZES_104);
    return asdu !== undefined && (this.stations.get(asdu.commonAddress)?.commands.isPassword(asdu) ?? false);
  }
}
