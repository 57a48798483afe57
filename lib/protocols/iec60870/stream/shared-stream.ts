// A line's byte stream with a session on it, for all the nodes that talk to its station.
import { closedError, type FieldError } from '../../../base/errors';
import { Outage } from '../../../base/time-limit';
import { Channel, type OwnStream } from '../../../line/channel';
import type { Line } from '../../../line/line';
import type { SimulatorFactory } from '../../../line/streams/simulator';
import { type LinkListener, LinkUsers } from '../link';
import type { SimulatedStation } from '../station/simulator';
import type { OpenSession, SessionEvents, StreamSession } from './session';

export interface StreamProtocol {
  /** How messages name the station. Nodes with the same label share the stream. */
  label: string;
  open: OpenSession;
  describe(frame: Buffer): string;
  transitMs(asduBytes: number): number;
  /** The far end of a simulated line. */
  simulate(stations: ReadonlySet<SimulatedStation>): SimulatorFactory;
}

/** One node's share in the stream. */
export interface Member {
  listener: LinkListener;
  /** What a simulated line has at its common address. */
  station: SimulatedStation | undefined;
  /** Something has happened that it may be waiting for. */
  wake(gotAsdu: boolean): void;
  fail(error: FieldError): void;
}

/** `starting`: the connection or the session is, and requests wait. */
type State = 'starting' | 'up' | 'stopping' | 'closed';
type Event = 'started' | 'lost' | 'left' | 'stopped';

const TRANSITIONS: Record<State, Partial<Record<Event, State>>> = {
  starting: { started: 'up', lost: 'starting', left: 'stopping' },
  up: { started: 'up', lost: 'starting', left: 'stopping' },
  stopping: { stopped: 'closed' },
  closed: {},
};

const STOP_WAIT_MS = 500;
const STREAMS = new WeakMap<Line, SharedStream>();

export class SharedStream extends LinkUsers {
  state: State = 'starting';
  session: StreamSession | undefined;
  /** Why it was last lost. */
  error: FieldError | undefined;
  readonly outage = new Outage();
  private readonly members = new Set<Member>();
  private readonly stations = new Set<SimulatedStation>();
  private readonly channel: Channel;
  private readonly stream: OwnStream;
  private detachSimulator: (() => void) | undefined;
  private onClosed: ((released: Promise<void>) => void) | undefined;

  /** Throws if another protocol or station has the line. */
  static join(line: Line, protocol: StreamProtocol, member: Member): SharedStream {
    let shared = STREAMS.get(line);
    shared?.finish();
    if (shared?.state === 'closed' || shared?.protocol.label !== protocol.label)
      shared = new SharedStream(line, protocol);
    STREAMS.set(line, shared);
    shared.members.add(member);
    shared.listeners.add(member.listener);
    if (member.station) shared.stations.add(member.station);
    return shared;
  }

  private constructor(
    line: Line,
    private readonly protocol: StreamProtocol,
  ) {
    super();
    this.outage.begin(performance.now());
    this.channel = new Channel(line);
    try {
      this.stream = this.channel.takeStream(protocol.label, {
        opened: () => this.open(),
        data: (chunk) => this.session?.receive(chunk),
        lost: (error) => this.drop(error),
        down: (error) => this.drop(error),
      });
    } catch (error) {
      void this.channel.close();
      throw error;
    }
  }

  /** After the last member, it settles when the station has been told and the port is free. */
  leave(member: Member): Promise<void> {
    this.members.delete(member);
    this.listeners.delete(member.listener);
    if (member.station) this.stations.delete(member.station);
    if (this.members.size > 0 || !this.on('left')) return Promise.resolve();
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.finish(), STOP_WAIT_MS);
      this.onClosed = (released) => {
        clearTimeout(timer);
        resolve(released);
      };
      if (this.session && this.channel.line.state === 'open') this.session.stop(() => this.finish());
      else this.finish();
    });
  }

  private on(event: Event): boolean {
    const next = TRANSITIONS[this.state][event];
    if (next) this.state = next;
    return next !== undefined;
  }

  private open(): void {
    const { protocol } = this;
    // A simulator stands for one connection.
    this.detachSimulator?.();
    this.detachSimulator = this.channel.line.simulators?.attach(
      protocol.label,
      protocol.simulate(this.stations),
    ).detach;
    this.session?.end();
    this.session = protocol.open(this.sessionEvents());
    this.session.begin();
  }

  private sessionEvents(): SessionEvents {
    const { stream, protocol, listeners } = this;
    const describe = (frame: Buffer): string => protocol.describe(frame);
    return {
      write(frame) {
        stream.show('tx', frame, describe);
        stream.write(frame);
      },
      heard: (bytes) => {
        stream.show('rx', bytes, describe);
        if (this.state === 'up') for (const listener of listeners) listener.answered();
      },
      started: () => {
        if (!this.on('started')) return;
        this.outage.end(performance.now());
        for (const listener of listeners) listener.started();
        for (const listener of listeners) listener.answered();
        this.wake(false);
      },
      received: (asdu) => {
        for (const listener of listeners) listener.received(asdu);
        this.wake(true);
        return listeners.size > 0;
      },
      ready: () => this.wake(false),
      silent: (error) => this.lose(error),
      broken: (reason) => stream.drop(reason),
    };
  }

  private wake(gotAsdu: boolean): void {
    for (const member of this.members) member.wake(gotAsdu);
  }

  private drop(error: FieldError): void {
    this.session?.end();
    this.session = undefined;
    this.lose(error);
  }

  private lose(error: FieldError): void {
    if (!this.on('lost')) return this.finish();
    this.error = error;
    this.outage.begin(performance.now());
    for (const member of this.members) {
      member.listener.lost(error);
      member.fail(error);
    }
  }

  private finish(): void {
    if (!this.on('stopped')) return;
    this.error = closedError();
    this.session?.end();
    this.session = undefined;
    this.detachSimulator?.();
    this.onClosed?.(this.channel.close());
  }
}
