import { asUnsent } from '../base/certainty';
import { badInput, closedError, FieldError } from '../base/errors';
import { Connection, type ConnectionEvents, type ConnectionState } from './connection';
import { type DeviceAddress, DeviceState } from './device-state';
import { type Exchange, isHarmless } from './exchange';
import { Job } from './job';
import type { Monitor } from './monitoring/traffic';
import type { LineOptions } from './options';
import { Scheduler, type SchedulerHost } from './scheduler';
import type { LineUser, Session, SessionLine } from './session';
import type { Simulators } from './streams/simulator';
import type { Transport } from './streams/transport';

/** How long a line stays open, once unused, for an answer on its way and for procedures to leave their devices safe. */
export const CLOSE_GRACE_MS = 8000;

/** Follows a line's connection. `data` gets all that arrives, answers and echoes included, and keeps the line open. */
export type LineListener = Partial<ConnectionEvents>;

/** One serial port or socket, shared by devices of any protocols. It is open only while it has a user. */
export class Line implements SessionLine, SchedulerHost {
  readonly devices = new Map<string, DeviceState>();
  readonly connection: Connection;
  readonly scheduler: Scheduler;
  /** Set on a simulated line. */
  readonly simulators: Simulators | undefined;
  /** Who has taken the byte stream for itself, by the name that errors give it. */
  streamOwner: string | undefined;
  private readonly users = new Set<LineUser>();
  private readonly listeners = new Set<LineListener>();
  /** Those of them that take data. A line of 200 units has hundreds that don't. */
  private readonly dataListeners = new Set<LineListener>();
  private readonly monitors = new Set<Monitor>();
  private wasDown = false;
  private tag = 0;
  private idleTimer: NodeJS.Timeout | undefined;
  /** Set while the line waits for its last work to end; `finish` ends that wait. */
  private windingDown: { done: Promise<void>; finish: () => void } | undefined;
  private closed = false;

  constructor(
    readonly transport: Transport,
    readonly options: LineOptions,
  ) {
    this.simulators = transport.simulators;
    this.connection = new Connection(transport, options.connectDelayMs, {
      opened: () => this.onOpened(),
      data: (chunk) => this.onData(chunk),
      lost: (error) => this.onLost(error),
      down: (error) => this.onDown(error),
    });
    this.scheduler = new Scheduler(this.connection, this);
  }

  get state(): ConnectionState {
    return this.connection.state;
  }

  /** Why the line is down, while it is. */
  get error(): FieldError | undefined {
    return this.connection.error;
  }

  /** Requests that wait for their turn. */
  get waiting(): number {
    return this.scheduler.queue.requestCount;
  }

  get isSimulated(): boolean {
    return this.simulators !== undefined;
  }

  device(address: DeviceAddress): DeviceState {
    let device = this.devices.get(address.key);
    if (!device) this.devices.set(address.key, (device = new DeviceState(address)));
    return device;
  }

  nextTag(): number {
    return (this.tag = (this.tag + 1) & 0xffff);
  }

  join(user: LineUser): void {
    if (this.closed) return;
    this.users.add(user);
    this.windingDown?.finish();
    if (this.options.closeWhenIdleMs === 0) this.connection.want();
  }

  /** Ends the user's exchanges and nobody else's. After the last user, it settles when the port is free. */
  leave(user: LineUser): Promise<void> {
    this.users.delete(user);
    for (const device of this.devices.values()) device.setRestMs(user, 0);
    this.cancel((session) => session.user === user);
    return this.users.size === 0 ? this.windDown() : Promise.resolve();
  }

  /** Returns the function that ends the listening. */
  listen(listener: LineListener): () => void {
    this.listeners.add(listener);
    if (listener.data) this.dataListeners.add(listener);
    if (listener.data && this.users.size > 0) this.connection.want();
    return () => this.stopListening(listener);
  }

  stopListening(listener: LineListener): void {
    this.listeners.delete(listener);
    this.dataListeners.delete(listener);
    this.onProgress();
  }

  /** Returns the function that ends the watching. */
  watch(monitor: Monitor): () => void {
    const { inFlight } = this.scheduler;
    this.monitors.add(monitor);
    inFlight.monitor = (traffic) => this.monitors.forEach((each) => each(traffic));
    return () => {
      this.monitors.delete(monitor);
      if (this.monitors.size === 0) inFlight.monitor = undefined;
    };
  }

  /** Keeps the bytes that `holdsSecret` picks out of monitors and errors. Returns the function that ends that. */
  hideFrames(holdsSecret: (bytes: Buffer) => boolean): () => void {
    const { secretFinders } = this.scheduler.inFlight;
    secretFinders.add(holdsSecret);
    return () => void secretFinders.delete(holdsSecret);
  }

  /** For a device that should be speaking unasked and is not: its socket may have died without a word. */
  reopenSocket(reason: string): void {
    if (this.transport.capabilities.holdsConnection) this.connection.drop(reason);
  }

  submit<T>(session: Session, exchange: Exchange<T>): Promise<T> {
    const refusal = this.refusal(session);
    if (refusal) return Promise.reject(session.sent || isHarmless(exchange) ? refusal : asUnsent(refusal));
    session.admitted = true;
    return new Promise<T>((resolve, reject) => {
      // The value is what this very exchange's `recognise` gave.
      this.scheduler.add(new Job(session, exchange, resolve as (value: unknown) => void, reject));
    });
  }

  /** Steps that put a device back in a safe state go on. */
  cancel(matches: (session: Session) => boolean, error = closedError()): void {
    this.scheduler.cancel(({ session }) => !session.recovering && matches(session), error);
  }

  close(): Promise<void> {
    this.closed = true;
    this.users.clear();
    this.cancel(() => true);
    return this.windDown();
  }

  onProgress(): void {
    const { scheduler, options } = this;
    if (this.windingDown && !scheduler.inFlight.awaitsAnswer && !scheduler.queue.hasHeldDevice) {
      this.windingDown.finish();
    }
    if (options.closeWhenIdleMs === 0) return;
    if (scheduler.hasWork || this.dataListeners.size > 0) this.clearIdleTimer();
    else if (this.state !== 'idle' && this.state !== 'closed') {
      this.idleTimer ??= setTimeout(() => void this.releaseConnection(), options.closeWhenIdleMs);
    }
  }

  private windDown(): Promise<void> {
    if (this.windingDown) return this.windingDown.done;
    let finish = (): void => undefined;
    const done = new Promise<void>((resolve) => {
      const timer = setTimeout(() => finish(), CLOSE_GRACE_MS);
      finish = () => {
        clearTimeout(timer);
        this.windingDown = undefined;
        resolve(this.users.size === 0 ? this.releaseConnection() : undefined);
      };
    });
    this.windingDown = { done, finish };
    this.onProgress();
    return done;
  }

  private releaseConnection(): Promise<void> {
    this.clearIdleTimer();
    const released = this.closed ? this.connection.close() : this.connection.release();
    this.scheduler.stop(closedError());
    return released;
  }

  private clearIdleTimer(): void {
    clearTimeout(this.idleTimer);
    this.idleTimer = undefined;
  }

  private refusal({ user, device, priority, admitted, recovering, withdrawn }: Session): FieldError | undefined {
    const hasStopped = this.users.size === 0 && !this.windingDown;
    if (hasStopped || withdrawn || ((this.closed || user.closed) && !recovering)) return closedError();
    if (this.streamOwner !== undefined) return streamTaken(this.streamOwner, this.transport.name);
    if (this.error) return this.error;
    if (admitted) return undefined;
    if (priority === 'poll') return device.error && performance.now() < device.probeAt ? device.error : undefined;
    if (this.waiting < this.options.queueLimit) return undefined;
    return new FieldError(
      'QUEUE_FULL',
      `${this.waiting} requests are already waiting for ${this.transport.name}. Send fewer, or raise the queue limit.`,
    );
  }

  private onOpened(): void {
    if (this.wasDown) for (const device of this.devices.values()) device.resetBackoff();
    this.wasDown = false;
    for (const listener of this.listeners) listener.opened?.();
    this.scheduler.connectionOpened();
  }

  private onData(chunk: Buffer): void {
    const isTaken = this.streamOwner !== undefined;
    if (this.dataListeners.size > 0) for (const listener of this.dataListeners) listener.data?.(chunk);
    if (!isTaken) this.scheduler.receive(chunk);
  }

  private onLost(error: FieldError): void {
    for (const device of this.devices.values()) device.onUnseenChange?.();
    for (const listener of this.listeners) listener.lost?.(error);
    this.scheduler.connectionLost(error);
  }

  private onDown(error: FieldError): void {
    if (!this.wasDown) for (const device of this.devices.values()) device.onUnseenChange?.();
    this.wasDown = true;
    this.scheduler.queue.reject(() => true, error);
    for (const listener of this.listeners) listener.down?.(error);
    this.scheduler.advance();
  }
}

export function streamTaken(owner: string, lineName: string): FieldError {
  return badInput(`${owner} has ${lineName} to itself. Give each of the two nodes a connection of its own.`);
}
