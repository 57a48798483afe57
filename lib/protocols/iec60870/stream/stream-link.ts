// One node's link over a shared stream: what it has waiting to be sent, and what it waits to receive.
import { closedError, FieldError, withNote } from '../../../base/errors';
import { PatientTimer } from '../../../base/patient-timer';
import { expired, type Outage } from '../../../base/time-limit';
import type { Channel } from '../../../line/channel';
import { MAY_HAVE_RUN } from '../../../line/job';
import { CLOSE_GRACE_MS } from '../../../line/line';
import { MAX_ASDU_BYTES } from '../asdu/asdu';
import { type Link, type LinkListener, type LinkUsers, type Message, NotTaken, type Wait } from '../link';
import type { StationScript } from '../station/script';
import type { SimulatedStation } from '../station/simulator';
import { type Member, SharedStream, type StreamProtocol } from './shared-stream';

/** The time in which a station sends what it has ready. A longer pause shows that it has no backlog. */
const READY_MS = 300;
/** So many ASDUs in a row, with no such pause, show a backlog. */
const BACKLOG_ASDUS = 4;

interface Waiter {
  check(): void;
  fail(error: FieldError): void;
  noteBacklog?(): void;
}

export class StreamLink implements Link {
  readonly label: string;
  readonly startsItself = true;
  readonly isBroadcast = false;
  private readonly shared: SharedStream;
  private readonly member: Member;
  private readonly waiters = new Set<Waiter>();
  private readonly readyMs: number;
  private run = { asdus: 0, lastAt: -Infinity };
  /** Steps that may have to put the station back in a safe state while the node closes. */
  private held: { ended: Promise<unknown>; isRecovering: boolean } | undefined;

  /** `station` is the far end, should the line be a simulated one. */
  constructor(
    private readonly channel: Channel,
    private readonly protocol: StreamProtocol,
    private readonly commandTimeoutMs: number,
    listener: LinkListener,
    station: () => SimulatedStation,
  ) {
    this.label = protocol.label;
    this.readyMs = READY_MS + protocol.transitMs(MAX_ASDU_BYTES);
    this.member = {
      listener,
      station: channel.line.isSimulated ? station() : undefined,
      wake: (gotAsdu) => this.wake(gotAsdu),
      fail: (error) => this.failAll(error),
    };
    this.shared = SharedStream.join(channel.line, protocol, this.member);
    // A node that joins a running link is not left waiting for the station's next frame.
    if (this.isUp) setTimeout(() => this.isUp && !channel.closed && listener.answered(), 0);
  }

  get script(): StationScript | undefined {
    return this.member.station?.script;
  }

  get users(): LinkUsers {
    return this.shared;
  }

  get outage(): Outage {
    return this.shared.outage;
  }

  get isUp(): boolean {
    return this.shared.state === 'up';
  }

  transitMs(asduBytes: number): number {
    return this.protocol.transitMs(asduBytes);
  }

  async start(): Promise<void> {
    await this.until(
      () => this.isUp,
      () => Infinity,
    );
  }

  async send(message: Message): Promise<void> {
    const { shared, channel } = this;
    const { timeLimit } = message;
    const expiresAt = (): number =>
      timeLimit?.expiresAt(shared.outage, channel.line.options.connectDelayMs) ?? Infinity;
    const askedAt = performance.now();
    const givesUpAt = (): number => Math.max(askedAt, shared.outage.until) + this.commandTimeoutMs;
    const canSend = (): boolean => this.isUp && shared.session?.canSend === true;
    do {
      const hasRoom = await this.until(canSend, () => Math.min(expiresAt(), givesUpAt()));
      if (performance.now() >= expiresAt()) throw expired(timeLimit, 'OFFLINE', `${this.label} was away.`);
      if (!hasRoom) throw new NotTaken('it has no room for more');
    } while (!canSend());
    this.throwIfRefused();
    await this.transmit(message);
  }

  broadcast(message: Message): Promise<void> {
    return this.send(message);
  }

  async waitFor(wait: Wait): Promise<boolean> {
    if (wait.isOver()) return true;
    if (!this.isUp) throw this.shared.error ?? closedError();
    const emptyAt = wait.whileQueued ? performance.now() + this.readyMs : Infinity;
    return this.until(
      () => wait.isOver(),
      () => Math.min(wait.dueAt(), emptyAt),
      () => wait.noteBacklog(),
    );
  }

  /** Commands already go one at a time, so nothing else needs keeping out. */
  async hold<T>(steps: (recover: () => void) => Promise<T>): Promise<T> {
    const held = { ended: Promise.resolve() as Promise<unknown>, isRecovering: false };
    this.held = held;
    const result = steps(() => (held.isRecovering = true));
    held.ended = result.catch(() => undefined);
    try {
      return await result;
    } finally {
      this.held = undefined;
    }
  }

  async close(): Promise<void> {
    const closed = this.channel.close();
    if (!this.held?.isRecovering) this.failAll(closedError());
    if (this.held) {
      let timer: NodeJS.Timeout | undefined;
      await Promise.race([this.held.ended, new Promise((resolve) => (timer = setTimeout(resolve, CLOSE_GRACE_MS)))]);
      clearTimeout(timer);
      this.held = undefined;
      this.failAll(closedError());
    }
    await Promise.all([closed, this.shared.leave(this.member)]);
  }

  dispose(): void {
    this.failAll(closedError());
  }

  private throwIfRefused(): void {
    if (this.channel.closed && !this.held?.isRecovering) throw closedError();
    if (this.channel.line.error) throw this.channel.line.error;
  }

  private transmit(message: Message): Promise<void> {
    return new Promise((resolve, reject) => {
      const end = (error?: FieldError): void => {
        this.waiters.delete(waiter);
        if (error) reject(error);
        else resolve();
      };
      const waiter: Waiter = {
        check: () => undefined,
        fail: (error) => end(message.command ? withNote(error, MAY_HAVE_RUN) : error),
      };
      this.waiters.add(waiter);
      this.shared.session?.send(message, end);
    });
  }

  /** True once the condition holds, and false when the time has come, which may move. It fails with the link. */
  private until(holds: () => boolean, dueAt: () => number, noteBacklog?: () => void): Promise<boolean> {
    this.throwIfRefused();
    return new Promise((resolve, reject) => {
      let timer: PatientTimer | undefined;
      let timerAt = Infinity;
      const end = (outcome: boolean | FieldError): void => {
        this.waiters.delete(waiter);
        timer?.clear();
        if (outcome instanceof FieldError) reject(outcome);
        else resolve(outcome);
      };
      const expire = (): void => {
        timerAt = Infinity;
        if (performance.now() >= dueAt()) end(false);
        else check();
      };
      const check = (): void => {
        if (holds()) return end(true);
        if (dueAt() >= timerAt) return;
        timer?.clear();
        timerAt = dueAt();
        timer = new PatientTimer(expire, Math.ceil(timerAt - performance.now()));
      };
      const waiter: Waiter = { check, fail: end, noteBacklog };
      this.waiters.add(waiter);
      check();
    });
  }

  private wake(gotAsdu: boolean): void {
    if (gotAsdu) {
      const now = performance.now();
      this.run = { asdus: now - this.run.lastAt < this.readyMs ? this.run.asdus + 1 : 1, lastAt: now };
    }
    for (const waiter of this.waiters) {
      if (gotAsdu && this.run.asdus >= BACKLOG_ASDUS) waiter.noteBacklog?.();
      waiter.check();
    }
  }

  private failAll(error: FieldError): void {
    for (const waiter of this.waiters) waiter.fail(error);
  }
}
