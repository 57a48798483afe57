// One end of an IEC 104 connection: its numbering, its windows and its timers.
import { append, NO_BYTES } from '../../../base/bytes';
import { PatientTimer } from '../../../base/patient-timer';
import { OUTAGE_WAIT_MS } from '../../../base/time-limit';
import type { Message } from '../link';
import type { SessionEvents, StreamSession } from '../stream/session';
import { type Apdu, type ControlFunction, encodeApdu, MODULUS, readApdu } from './apdu';

export interface Parameters104 {
  /** How many frames may be sent, and received, before an acknowledgement. */
  k: number;
  w: number;
  /** The wait for an acknowledgement, the delay of our own, and the silence before a test. */
  t1Ms: number;
  t2Ms: number;
  t3Ms: number;
  /** The longest round trip that the network needs. */
  timeoutMs: number;
}

export const USUAL_104: Parameters104 = { k: 12, w: 8, t1Ms: 15_000, t2Ms: 10_000, t3Ms: 20_000, timeoutMs: 1000 };

type Role = 'controlling' | 'controlled';
type State = 'stopped' | 'starting' | 'started' | 'stopping' | 'ended';
type Event = ControlFunction | 'start' | 'stop' | 'allAcknowledged';

/** Frames are events as they are received. One that has no transition is ignored. */
const TRANSITIONS: Record<Role, Partial<Record<State, Partial<Record<Event, State>>>>> = {
  controlling: {
    stopped: { start: 'starting' },
    starting: { 'STARTDT con': 'started' },
    started: { stop: 'stopping' },
    stopping: { 'STOPDT con': 'stopped' },
  },
  controlled: {
    stopped: { 'STARTDT act': 'started', 'STOPDT act': 'stopping' },
    started: { 'STARTDT act': 'started', 'STOPDT act': 'stopping' },
    stopping: { 'STARTDT act': 'started', allAcknowledged: 'stopped' },
  },
};

/** A station may put off its acknowledgement, so after this long a test frame asks whether a command has arrived. */
const PROBE_MS = 250;

interface Unacknowledged {
  asdu: Buffer;
  sentAt: number;
  /** Set for a command that is not known to have arrived. TCP would deliver it however late, unless it is stopped. */
  arriveBy: number | undefined;
}

export class Session104 implements StreamSession {
  private state: State = 'stopped';
  private pending = NO_BYTES;
  /** The numbers of the next frame to send and to receive, and of the first that has not been passed on. */
  private toSend = 0;
  private toReceive = 0;
  private passedOn = 0;
  private readonly unacknowledged: Unacknowledged[] = [];
  /** The frames that we have yet to acknowledge. */
  private owed = { count: 0, since: Infinity };
  /** A test frame that awaits its confirmation, and the frames that went before it. */
  private test: { sentAt: number; follows: Unacknowledged[] } | undefined;
  private readonly beganAt = performance.now();
  private heardAt = this.beganAt;
  private timer: { dueAt: number; handle: PatientTimer } | undefined;
  private onStopped: (() => void) | undefined;

  constructor(
    private readonly role: Role,
    private readonly parameters: Parameters104,
    private readonly events: SessionEvents,
  ) {}

  get canSend(): boolean {
    return this.state === 'started' && this.unacknowledged.length < this.parameters.k;
  }

  get isStarted(): boolean {
    return this.state === 'started';
  }

  /** How many of the frames that were sent await their acknowledgement. */
  get outstanding(): number {
    return this.unacknowledged.length;
  }

  begin(): void {
    if (this.on('start')) this.write({ format: 'U', name: 'STARTDT act' });
    this.setTimer();
  }

  receive(chunk: Buffer): void {
    this.pending = append(this.pending, chunk);
    for (let found; this.state !== 'ended' && (found = readApdu(this.pending));) {
      if ('fault' in found) {
        this.events.heard(this.pending);
        return this.fail(found.fault);
      }
      this.events.heard(this.pending.subarray(0, found.end));
      this.pending = this.pending.subarray(found.end);
      this.heardAt = performance.now();
      this.take(found.apdu);
    }
    this.setTimer();
  }

  send(message: Message, done: () => void): void {
    const asdu = message.build();
    const sentAt = performance.now();
    const usual = sentAt + Math.max(OUTAGE_WAIT_MS, this.parameters.timeoutMs + PROBE_MS);
    const arriveBy = message.command ? Math.max(usual, message.timeLimit?.deadline ?? 0) : undefined;
    const sent = this.toSend;
    this.toSend = (sent + 1) % MODULUS;
    this.unacknowledged.push({ asdu, sentAt, arriveBy });
    message.leaving?.();
    this.write({ format: 'I', sent, received: this.passedOn, asdu });
    this.setTimer();
    done();
  }

  stop(done: () => void): void {
    this.acknowledge();
    if (this.commandUnderWay()) return this.fail('its node stopped while a command was under way');
    if (!this.on('stop')) return done();
    this.onStopped = done;
    this.write({ format: 'U', name: 'STOPDT act' });
  }

  end(): Buffer[] {
    this.state = 'ended';
    this.timer?.handle.clear();
    return this.unacknowledged.splice(0).map(({ asdu }) => asdu);
  }

  private on(event: Event): boolean {
    const next = TRANSITIONS[this.role][this.state]?.[event];
    if (next) this.state = next;
    return next !== undefined;
  }

  private take(apdu: Apdu): void {
    if (apdu.format === 'U') return this.takeFunction(apdu.name);
    if (apdu.format === 'I' && apdu.sent !== this.toReceive) {
      return this.fail(`it sent frame number ${apdu.sent} where ${this.toReceive} was due`);
    }
    const stillOpen = (this.toSend - apdu.received + MODULUS) % MODULUS;
    if (stillOpen > this.unacknowledged.length) {
      return this.fail(`it acknowledged up to frame number ${apdu.received}, which is not among those sent`);
    }
    const freed = this.unacknowledged.splice(0, this.unacknowledged.length - stillOpen).length;
    if (apdu.format === 'I') this.takeAsdu(apdu.asdu);
    if (freed > 0) this.events.ready();
    this.confirmStop();
  }

  private takeAsdu(asdu: Buffer): void {
    const isNext = this.passedOn === this.toReceive;
    this.toReceive = (this.toReceive + 1) % MODULUS;
    // A station waits with its confirmation of STOPDT until all is acknowledged, and this never will be.
    if (!isNext || !this.events.received(asdu)) return this.onStopped?.();
    this.passedOn = this.toReceive;
    this.owed.since = Math.min(this.owed.since, this.heardAt);
    if (++this.owed.count >= this.parameters.w) this.acknowledge();
  }

  private takeFunction(name: ControlFunction): void {
    if (name === 'TESTFR act') return this.write({ format: 'U', name: 'TESTFR con' });
    if (name === 'TESTFR con') {
      for (const frame of this.test?.follows ?? []) frame.arriveBy = undefined;
      this.test = undefined;
    }
    if (!this.on(name)) return;
    if (name === 'STOPDT act') {
      this.acknowledge();
      return this.confirmStop();
    }
    if (name === 'STARTDT act') this.write({ format: 'U', name: 'STARTDT con' });
    if (this.state === 'started') this.events.started();
    else this.onStopped?.();
  }

  private confirmStop(): void {
    if (this.unacknowledged.length > 0 || !this.on('allAcknowledged')) return;
    this.write({ format: 'U', name: 'STOPDT con' });
    this.events.stopped?.();
  }

  private acknowledge(): void {
    if (this.owed.count > 0) this.write({ format: 'S', received: this.passedOn });
  }

  private write(apdu: Apdu): void {
    if (apdu.format !== 'U') this.owed = { count: 0, since: Infinity };
    this.events.write(encodeApdu(apdu));
  }

  private sendTest(): void {
    this.test = { sentAt: performance.now(), follows: [...this.unacknowledged] };
    this.write({ format: 'U', name: 'TESTFR act' });
  }

  private commandUnderWay(): Unacknowledged | undefined {
    return this.unacknowledged.find(({ arriveBy }) => arriveBy !== undefined);
  }

  /** What is to be done next, and when. */
  private nextDuty(): [dueAt: number, duty: () => void] {
    const { t1Ms, t2Ms, t3Ms } = this.parameters;
    const { test } = this;
    const command = this.commandUnderWay();
    const overdue = (what: string) => (): void => this.fail(`it did not ${what} within t1, ${t1Ms} ms`);
    const duties: [number | undefined, number, () => void][] = [
      [this.state === 'starting' ? this.beganAt : undefined, t1Ms, overdue('confirm STARTDT')],
      [this.unacknowledged[0]?.sentAt, t1Ms, overdue('acknowledge a frame')],
      [test?.sentAt, t1Ms, overdue('confirm TESTFR')],
      [command?.arriveBy, 0, () => this.fail('a command did not reach it in time; on a slow network, raise timeout')],
      [this.owed.since, t2Ms, () => this.acknowledge()],
      [test ? undefined : command?.sentAt, PROBE_MS, () => this.sendTest()],
      [test ? undefined : this.heardAt, t3Ms, () => this.sendTest()],
    ];
    return duties
      .map(([since = Infinity, afterMs, duty]): [number, () => void] => [since + afterMs, duty])
      .reduce((first, other) => (other[0] < first[0] ? other : first));
  }

  /** A timer that has become too early is left to fire, which costs less than moving it at each frame. */
  private setTimer(): void {
    if (this.state === 'ended') return;
    const [dueAt] = this.nextDuty();
    if (this.timer && this.timer.dueAt <= dueAt) return;
    this.timer?.handle.clear();
    this.timer = { dueAt, handle: new PatientTimer(this.onTimer, Math.ceil(dueAt - performance.now())) };
  }

  private readonly onTimer = (): void => {
    this.timer = undefined;
    const [dueAt, duty] = this.nextDuty();
    if (dueAt <= performance.now()) duty();
    this.setTimer();
  };

  private fail(reason: string): void {
    // What has reached the flow must not come again on the next connection.
    this.acknowledge();
    this.events.broken(reason);
  }
}
