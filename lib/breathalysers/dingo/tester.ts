import { Channel } from '../../line/channel';
import { CardOwner } from '../card-owner';
import { testResult, type TestResult } from '../result';
import { closedError, FieldError, toFieldError } from '../../base/errors';
import { PatientTimer } from '../../base/patient-timer';
import { SerialQueue } from '../../base/serial-queue';
import { Outage } from '../../base/time-limit';
import { TESTER_QUEUE } from '../gate';
import { tooLate, type Wait } from '../in-time';
import type { Line } from '../../line/line';
import { Commands } from './commands';
import { LineSplitter, type TextLine } from './line-splitter';
import { isWaiting, type Message, parseMessage, resemblesResult, type State } from './messages';
import type { Unit } from './pages';

/** An idle tester repeats its state every 1 or 2 s. */
const SILENCE_MS = 5000;
/** From the blow until it prepares for the next test, it repeats nothing. */
const TEST_SILENCE_MS = 15_000;
/** A repeated state that is older than this may have been overtaken by a test that we did not hear. */
const FRESH_MS = 3000;
/** A fault is news again once it has not been repeated for this long. */
const FAULT_MEMORY_MS = 10_000;
const UNIT_RETRY_MS = 10_000;

/** Hears, line by line, what decides whose test it is. */
export interface Follower {
  /** Called while the tester's `state` is still the one before. A result is the follower's to publish. */
  heard(state: State, result: TestResult | undefined): void;
  /** Lines may have been lost. */
  interrupted(reason: 'connectionLost' | 'resultMissed'): void;
}

/** Listens to one Dingo, and knows its state. */
export class Tester {
  readonly cardOwner = new CardOwner();
  readonly commands: Commands;
  follower: Follower | undefined;
  private readonly channel: Channel;
  private readonly life = new AbortController();
  private readonly splitter = new LineSplitter();
  private readonly faultsHeardAt = new Map<string, number>();
  private readonly waiters = new Set<() => void>();
  private readonly stopListening: () => void;
  private lastState: State | undefined;
  private stateAt = -Infinity;
  private announced: State | undefined;
  private unit: Unit | null = null;
  private unitAskedAt = -Infinity;
  private heardGarbage = false;
  private silence: PatientTimer | undefined;
  private readonly turns = new SerialQueue(TESTER_QUEUE);
  /** The latest time in which it should have spoken and did not. */
  private readonly outage = new Outage();
  private heardAt = performance.now();

  constructor(private readonly line: Line) {
    this.channel = new Channel(line);
    this.commands = new Commands(this.channel);
    this.stopListening = line.listen({
      opened: () => this.splitter.clear(),
      data: (chunk) => {
        this.heardGarbage = true;
        try {
          for (const each of this.splitter.add(chunk, performance.now())) this.hear(each);
        } catch (error) {
          // Thrown from a socket's handler, it would end the process.
          this.goOffline(toFieldError(error));
        }
      },
      lost: () => this.loseTrack(),
      down: (error) => this.goOffline(error),
    });
    this.awaitLines();
  }

  /** Aborted once the tester is closed. */
  get signal(): AbortSignal {
    return this.life.signal;
  }

  /** Undefined when it is not known for sure. */
  get state(): State | undefined {
    return this.repeats && performance.now() - this.stateAt > FRESH_MS ? undefined : this.lastState;
  }

  get lineError(): FieldError | undefined {
    return this.line.error;
  }

  get faults(): string[] {
    const since = performance.now() - FAULT_MEMORY_MS;
    return [...this.faultsHeardAt].filter(([, heardAt]) => heardAt > since).map(([fault]) => fault);
  }

  /** Runs what changes the tester, in the order given. */
  inTurn<T>(wait: Wait, job: () => Promise<T>): Promise<T> {
    return this.turns.run(() => {
      this.checkTime(wait);
      return job();
    }, wait);
  }

  /** Throws if it is too late to send a command. */
  checkTime({ timeLimit }: Wait): void {
    this.noteSilence();
    const error = tooLate(timeLimit, this.outage, 'The Dingo');
    if (error) throw error;
  }

  /** Sends a command that has no answer, unless it is too late. */
  async command(command: string, wait: Wait): Promise<void> {
    this.checkTime(wait);
    await this.commands.tell(command, wait);
  }

  /** Looks after each state line, and gives false if the time runs out. */
  until(condition: () => boolean, limitMs: number, signal: AbortSignal): Promise<boolean> {
    return new Promise((resolve, reject) => {
      const end = (met: boolean): void => {
        clearTimeout(timer);
        this.waiters.delete(look);
        signal.removeEventListener('abort', look);
        if (signal.aborted) reject(toFieldError(signal.reason));
        else resolve(met);
      };
      const look = (): void => void ((signal.aborted || condition()) && end(true));
      const timer = setTimeout(end, limitMs, false);
      this.waiters.add(look);
      signal.addEventListener('abort', look);
      look();
    });
  }

  close(): Promise<void> {
    this.silence?.clear();
    this.stopListening();
    this.life.abort(closedError());
    return this.channel.close();
  }

  private get repeats(): boolean {
    return this.lastState === 'off' || isWaiting(this.lastState);
  }

  private noteSilence(): void {
    const isTalkative = this.repeats || this.lastState === undefined;
    if (isTalkative && performance.now() - this.heardAt > FRESH_MS) this.outage.begin(this.heardAt);
  }

  private hear({ text, whole }: TextLine): void {
    const message = whole ? parseMessage(text) : undefined;
    if (!message) {
      this.heardGarbage = true;
      this.cardOwner.announce('unknownLine', { line: text });
      if (resemblesResult(text)) this.follower?.interrupted('resultMissed');
    } else if (message.kind !== 'command') {
      this.noteSilence();
      this.outage.end((this.heardAt = performance.now()));
      this.heardGarbage = false;
      this.cardOwner.setPresence('online');
      this.take(message);
      this.awaitLines();
    }
  }

  private take(message: Message): void {
    if (message.kind === 'recall') this.unit = message.unit;
    if (message.kind === 'page' && message.page === 2) this.unit = message.values.unit as Unit;
    if (message.kind === 'page' && this.state === undefined) {
      const { step } = message.values;
      if (step === 'blowing' || step === 'analysing') this.take({ kind: 'state', state: step });
    }
    if (message.kind === 'idleOff' && this.announced !== 'off') this.cardOwner.announce('idleOff', {});
    if (message.kind === 'fault') {
      if (!this.faults.includes(message.fault)) this.cardOwner.announce('fault', { fault: message.fault });
      this.faultsHeardAt.set(message.fault, performance.now());
    }
    if (!('state' in message)) return;
    const unit = message.kind === 'result' && message.value !== null ? this.unit : null;
    this.follower?.heard(
      message.state,
      message.kind === 'result' ? testResult(message.outcome, message.value, unit) : undefined,
    );
    this.enter(message.state);
  }

  private enter(state: State): void {
    const changed = state !== this.announced;
    this.lastState = this.announced = state;
    this.stateAt = performance.now();
    if (changed) this.cardOwner.announce('state', { state });
    // A result names no unit, and the unit can be changed at the tester, so it is asked before each test.
    const overdue = this.unit === null && this.stateAt - this.unitAskedAt > UNIT_RETRY_MS;
    if (this.repeats && (overdue || (changed && state !== 'preparing'))) this.askUnit();
    for (const look of this.waiters) look();
  }

  /** The answer is heard like any other line. Without one the unit stays unknown, which is no fault. */
  private askUnit(): void {
    this.unitAskedAt = performance.now();
    const command = this.lastState === 'off' ? '$RECALL' : '$ST2';
    this.commands.tell(command, this).catch(() => undefined);
  }

  private awaitLines(): void {
    const limitMs = this.lastState && !this.repeats ? TEST_SILENCE_MS : SILENCE_MS;
    this.silence?.clear();
    this.silence = new PatientTimer(() => {
      this.goOffline(this.line.error ?? this.silenceError(limitMs));
      this.line.reopenSocket('the Dingo fell silent');
      this.awaitLines();
    }, limitMs);
  }

  private silenceError(limitMs: number): FieldError {
    const who = `The Dingo on ${this.line.transport.name}`;
    return this.heardGarbage
      ? new FieldError('BAD_FRAME', `${who} sends nothing that can be read. Set the line to 4800 baud, 8N1.`)
      : new FieldError('TIMEOUT', `${who} has been silent for ${limitMs / 1000} s. Check its power and its cable.`);
  }

  private loseTrack(): void {
    this.splitter.clear();
    this.lastState = undefined;
    this.follower?.interrupted('connectionLost');
    for (const look of this.waiters) look();
  }

  private goOffline(error: FieldError): void {
    this.loseTrack();
    this.announced = undefined;
    this.unit = null;
    this.heardGarbage = false;
    this.cardOwner.setPresence(error);
  }
}
