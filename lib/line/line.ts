import { closedError, FieldError } from '../base/errors';
import type { Exchange } from './exchange';
import { Link, type LinkState } from './connection';
import type { LineListener, Monitor } from './observers';
import { Scheduler } from './scheduler';
import { Channel, type Session } from './session';
import { SimulatedTransport, type Simulation, type Simulator, type SimulatorFactory } from './streams/memory';
import { Station } from './device-state';
import type { LineOptions } from './timing';
import type { Transport } from './streams/transport';

/** How long a closing line stays open for an answer on its way, and for procedures to leave their devices safe. */
export const CLOSE_GRACE_MS = 8000;

/** One serial port or socket, shared by devices of any protocols. */
export class Line {
  private readonly link: Link;
  private readonly scheduler: Scheduler;
  private readonly stations = new Map<string, Station>();
  private readonly listeners = new Set<LineListener>();
  private readonly monitors = new Set<Monitor>();
  private wasDown = false;
  private tag = 0;
  private closing: Promise<void> | undefined;

  constructor(
    readonly transport: Transport,
    readonly options: LineOptions,
  ) {
    this.link = new Link(transport, {
      opened: () => this.opened(),
      data: (chunk) => {
        for (const listener of this.listeners) listener.data?.(chunk);
        this.scheduler.receive(chunk);
      },
      lost: (error) => {
        for (const station of this.stations.values()) station.epoch++;
        for (const listener of this.listeners) listener.lost?.(error);
        this.scheduler.linkLost(error);
      },
      down: (error) => {
        this.wasDown = true;
        this.scheduler.queue.reject(() => true, error);
        for (const listener of this.listeners) listener.down?.(error);
        this.scheduler.advance();
      },
    });
    this.scheduler = new Scheduler(this.link, transport, options);
  }

  get state(): LinkState {
    return this.link.state;
  }

  /** Why the line is down, while it is. */
  get error(): FieldError | undefined {
    return this.link.error;
  }

  /** Requests that wait for their turn. */
  get waiting(): number {
    return this.scheduler.queue.waiting;
  }

  channel(): Channel {
    return new Channel(this);
  }

  /** The device with this key, which is its protocol and address: `modbus/3`. */
  station(key: string, label: string): Station {
    let station = this.stations.get(key);
    if (!station) this.stations.set(key, (station = new Station(key, label)));
    return station;
  }

  /** On a simulated line, puts a simulator behind the station. On a real one it does nothing. */
  simulate<S extends Simulator>(station: Station, create: SimulatorFactory<S>): Simulation<S> | undefined {
    return this.transport instanceof SimulatedTransport ? this.transport.attach(station.key, create) : undefined;
  }

  /** A 16-bit number for an exchange's `tag`. */
  nextTag(): number {
    return (this.tag = (this.tag + 1) & 0xffff);
  }

  /** Returns the function that ends the listening. */
  listen(listener: LineListener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** Returns the function that ends the watching. */
  watch(monitor: Monitor): () => void {
    this.monitors.add(monitor);
    this.scheduler.inFlight.monitor = (traffic) => this.monitors.forEach((each) => each(traffic));
    return () => {
      this.monitors.delete(monitor);
      if (this.monitors.size === 0) this.scheduler.inFlight.monitor = undefined;
    };
  }

  /** For a device that should be speaking unasked and is not: its socket may have died silently. */
  reopenSocket(reason: string): void {
    if (this.transport.kind === 'tcp') this.link.drop(reason);
  }

  /** Calls `begin` when the line can take a poll, or is known to be down. */
  whenFree(begin: () => void): void {
    this.scheduler.whenFree(begin);
  }

  submit<T>(session: Session, exchange: Exchange<T>): Promise<T> {
    const refusal = this.refusal(session);
    if (refusal) return Promise.reject(refusal);
    session.admitted = true;
    return new Promise<T>((resolve, reject) => {
      const retriesLeft = exchange.retries ?? 0;
      this.scheduler.queue.add({ session, exchange, retriesLeft, resent: false, abandoned: false, resolve, reject });
      this.scheduler.advance();
    });
  }

  cancel(matches: (session: Session) => boolean, error: FieldError): void {
    this.scheduler.cancel((session) => !session.recovering && matches(session), error);
  }

  /** Ends an exclusive session's hold on its device. */
  release(session: Session): void {
    if (session.station.holder !== session) return;
    session.station.holder = undefined;
    this.scheduler.advance();
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    this.cancel(() => true, closedError());
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, CLOSE_GRACE_MS);
      this.scheduler.onProgress = () => {
        if (this.scheduler.inFlight.awaitsAnswer || [...this.stations.values()].some((station) => station.holder))
          return;
        clearTimeout(timer);
        resolve();
      };
      this.scheduler.onProgress();
    });
    this.scheduler.cancel(() => true, closedError());
    this.scheduler.stop();
    await this.link.close();
  }

  private refusal({ channel, station, priority, admitted, recovering }: Session): FieldError | undefined {
    if (this.link.state === 'closed' || ((this.closing || channel.closed) && !recovering)) return closedError();
    if (this.link.error) return this.link.error;
    if (admitted) return undefined;
    if (priority === 'poll') return station.error && performance.now() < station.probeAt ? station.error : undefined;
    if (this.waiting < this.options.queueLimit) return undefined;
    return new FieldError(
      'QUEUE_FULL',
      `${this.waiting} requests are already waiting for ${this.transport.name}. Send fewer, or raise the queue limit.`,
    );
  }

  private opened(): void {
    if (this.wasDown) for (const station of this.stations.values()) station.forgive();
    this.wasDown = false;
    for (const listener of this.listeners) listener.opened?.();
    this.scheduler.advance();
  }
}
