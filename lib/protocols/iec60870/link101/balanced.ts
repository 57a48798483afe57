// One end of a balanced link, on which each end sends its ASDUs unasked and acknowledges the other's.
import { FieldError } from '../../../base/errors';
import { PatientTimer } from '../../../base/patient-timer';
import { Outage } from '../../../base/time-limit';
import { type Message, NotTaken } from '../link';
import type { SessionEvents, StreamSession } from '../stream/session';
import { RESPONSES } from './describe';
import { CONTROL, encodeFrame, type Frame, MAX_FRAME_BYTES, REQUEST, RESPONSE } from './frame';
import { FrameSplitter } from './frame-splitter';

export interface BalancedOptions {
  /** How errors name the other end. */
  label: string;
  /** The controlling station sets the direction bit. */
  isControlling: boolean;
  linkAddress: number;
  linkAddressSize: number;
  timeoutMs: number;
  retries: number;
  /** The silence after which the link is tested; 0 for never. */
  intervalMs: number;
  charMs: number;
  singleCharacter: boolean;
  /** A network lies between, which may deliver a frame however late. */
  holdsConnection: boolean;
}

/** The last counted frame from the other end. It outlives a session, as its repeat may come in the next. */
export interface LastFrame {
  frame?: Frame;
}

/** The states of this end as a sender. As a receiver it has none but the last frame. */
type State = 'askingStatus' | 'resetting' | 'idle' | 'sending' | 'testing' | 'resuming' | 'busy' | 'ended';
/** `full`: an answer with DFC set. `quiet`: nothing has come for the interval. `restarted`: the other end has. */
type Event = 'answer' | 'full' | 'silence' | 'send' | 'quiet' | 'restarted';

const TRANSITIONS: Record<State, Partial<Record<Event, State>>> = {
  askingStatus: { answer: 'resetting', full: 'resetting', silence: 'askingStatus' },
  resetting: { answer: 'idle', full: 'busy', silence: 'askingStatus' },
  idle: { send: 'sending', quiet: 'testing', restarted: 'resuming' },
  sending: { answer: 'idle', full: 'busy', silence: 'askingStatus' },
  testing: { answer: 'idle', full: 'busy', silence: 'askingStatus', restarted: 'resuming' },
  // A test frame brings the frame count bit into step. A reset might set off the other end's, and so on for ever.
  resuming: { answer: 'idle', full: 'busy', silence: 'askingStatus' },
  busy: { answer: 'idle', full: 'busy', silence: 'askingStatus', restarted: 'resuming' },
  ended: {},
};

const REQUESTS: Partial<Record<State, number>> = {
  askingStatus: REQUEST.status,
  resetting: REQUEST.resetLink,
  sending: REQUEST.send,
  testing: REQUEST.test,
  resuming: REQUEST.test,
  busy: REQUEST.status,
};

const BUSY_PAUSE_MS = 200;

export class BalancedSession implements StreamSession {
  private state: State = 'askingStatus';
  private frameCount = true;
  private tries = 0;
  private heardAt = 0;
  private timer: PatientTimer | undefined;
  private outgoing: { message: Message; done: (error?: FieldError) => void; outage: Outage } | undefined;
  /** How far the other end has come with its own start. */
  private peer: 'unknown' | 'running' | 'restarted' = 'unknown';
  private readonly splitter: FrameSplitter;

  constructor(
    private readonly options: BalancedOptions,
    private readonly last: LastFrame,
    private readonly events: SessionEvents,
  ) {
    this.splitter = new FrameSplitter(options);
  }

  get canSend(): boolean {
    return this.state === 'idle';
  }

  begin(): void {
    this.transmit();
  }

  receive(chunk: Buffer): void {
    const { linkAddress, linkAddressSize } = this.options;
    for (const { bytes, frame } of this.splitter.split(chunk)) {
      if (this.state === 'ended') return;
      this.events.heard(bytes);
      if (!frame || (linkAddressSize > 0 && frame.address !== linkAddress)) continue;
      this.heardAt = performance.now();
      if (frame.control & CONTROL.primary) this.serve(frame);
      else this.takeAnswer(frame.control);
    }
  }

  send(message: Message, done: (error?: FieldError) => void): void {
    this.outgoing = { message, done, outage: new Outage() };
    this.outgoing.outage.begin(performance.now());
    this.on('send');
  }

  stop(done: () => void): void {
    if (this.mayArriveLate) this.events.broken('its node stopped while a command was under way');
    else done();
  }

  end(): Buffer[] {
    this.state = 'ended';
    this.timer?.clear();
    return this.outgoing ? [this.outgoing.message.build()] : [];
  }

  private get mayArriveLate(): boolean {
    return this.options.holdsConnection && this.outgoing?.message.command === true;
  }

  private on(event: Event): void {
    const next = TRANSITIONS[this.state][event];
    if (!next) return;
    this.state = next;
    this.tries = 0;
    this.timer?.clear();
    if (next === 'busy') this.timer = new PatientTimer(() => this.transmit(), BUSY_PAUSE_MS);
    else if (next !== 'idle') this.transmit();
    else if (this.peer === 'restarted') this.on('restarted');
    else this.watchSilence();
  }

  private watchSilence(): void {
    const { intervalMs } = this.options;
    if (intervalMs === 0) return;
    const leftMs = this.heardAt + intervalMs - performance.now();
    if (leftMs <= 0) this.on('quiet');
    else this.timer = new PatientTimer(() => this.watchSilence(), Math.ceil(leftMs));
  }

  private transmit(): void {
    const { timeoutMs, charMs } = this.options;
    const code = REQUESTS[this.state] ?? REQUEST.status;
    const count = isCounted(code) ? CONTROL.frameCountValid | (this.frameCount ? CONTROL.frameCount : 0) : 0;
    const asdu = this.outgoing?.message.build();
    this.outgoing?.message.leaving?.();
    this.tries++;
    // The answer may have to wait behind one of the other end's own frames.
    this.timer = new PatientTimer(() => this.timeOut(), timeoutMs + ((asdu?.length ?? 0) + MAX_FRAME_BYTES) * charMs);
    this.write(CONTROL.primary | count | code, asdu);
  }

  private timeOut(): void {
    const { label, retries, timeoutMs } = this.options;
    const { outgoing } = this;
    const expiresAt = outgoing?.message.timeLimit?.expiresAt(outgoing.outage) ?? Infinity;
    if (this.tries <= retries && performance.now() < expiresAt) return this.transmit();
    if (this.mayArriveLate) return this.events.broken('it did not acknowledge a command');
    this.outgoing = undefined;
    this.on('silence');
    const cure = 'Check linkAddress and its size, the line settings, and that it is in balanced mode.';
    this.events.silent(new FieldError('TIMEOUT', `${label} did not answer within ${timeoutMs} ms. ${cure}`));
  }

  private takeAnswer(control: number): void {
    const { state, outgoing } = this;
    const [asked, code] = [REQUESTS[state], control & CONTROL.function];
    if (asked === undefined || this.tries === 0 || (asked === REQUEST.status) !== (code === RESPONSE.status)) return;
    if (state === 'resetting' && code !== RESPONSE.ack) return;
    this.frameCount = state === 'resetting' || this.frameCount !== isCounted(asked);
    this.outgoing = undefined;
    outgoing?.message.timeLimit?.reached('answered');
    const hasStarted = state === 'resetting' || state === 'resuming';
    if (hasStarted && this.peer === 'restarted') this.peer = 'running';
    this.on(control & CONTROL.dataFlow ? 'full' : 'answer');
    outgoing?.done(code === RESPONSE.ack ? undefined : new NotTaken(RESPONSES[code] ?? `link function ${code}`));
    if (hasStarted) this.events.started();
    this.events.ready();
  }

  private serve(frame: Frame): void {
    const { control, asdu } = frame;
    const code = control & CONTROL.function;
    if (code === REQUEST.status) return this.write(RESPONSE.status);
    if (code > REQUEST.tell) return this.write(RESPONSE.notImplemented);
    if (code === REQUEST.resetLink) {
      this.last.frame = undefined;
      this.write(RESPONSE.ack);
      this.peer = this.peer === 'unknown' ? 'running' : 'restarted';
      return this.peer === 'restarted' ? this.on('restarted') : undefined;
    }
    if (this.peer === 'unknown') this.peer = 'running';
    const before = this.last.frame;
    const hasCount = (control & CONTROL.frameCountValid) !== 0;
    const isRepeat = hasCount && before?.control === control && (!asdu || before.asdu?.equals(asdu));
    if (asdu && !isRepeat && !this.events.received(asdu)) return;
    if (hasCount) this.last.frame = frame;
    if (code !== REQUEST.tell) this.write(RESPONSE.ack);
  }

  private write(control: number, asdu?: Buffer): void {
    const { isControlling, linkAddress: address, linkAddressSize } = this.options;
    const direction = isControlling ? CONTROL.direction : 0;
    this.events.write(encodeFrame({ control: control | direction, address, asdu }, linkAddressSize));
  }
}

function isCounted(code: number): boolean {
  return code === REQUEST.send || code === REQUEST.test;
}
