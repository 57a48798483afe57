import { setMaxListeners } from 'node:events';
import { Channel } from '../../line/channel';
import { CardOwner } from '../card-owner';
import { testResult, type TestResult } from '../result';
import { closedError, FieldError, toFieldError } from '../../base/errors';
import { PatientTimer } from '../../base/patient-timer';
import { SerialQueue } from '../../base/serial-queue';
import { Outage, tooLate } from '../../base/time-limit';
import { TESTER_QUEUE } from '../gate';
import type { Wait } from '../in-time';
import type { Line } from '../../line/line';
import { Commands } from './commands';
import { Faults } from './faults';
import { LineSplitter, type TextLine } from './line-splitter';
import {
  isUnusable,
  isWaiting,
  type Message,
  parseMessage,
  resemblesResult,
  silentStateOn,
  type State,
} from './messages';
import type { Page, Unit } from './pages';

/** An idle tester repeats its state every 1 or 2 s. */
const SILENCE_MS = 5000;
/** From the blow until it prepares for the next test, it repeats nothing. */
const TEST_SILENCE_MS = 15_000;
/** A repeated state that is older than this may have been overtaken by a test that we did not hear. */
const FRESH_MS = 3000;
/** After this much silence page 1 is asked for, as a tester is also silent in its menu and in error 3. */
const PROBE_MS = 3500;
const UNIT_RETRY_MS = 10_000;

export interface Heard {
  state: State;
  before: State | undefined;
  /** Page 1 shows how things are, and not that they have just come to be so. */
  fromPage: boolean;
  /** Lines that should have been repeated were missing before this one. */
  afterPause: boolean;
}

/** Hears, line by line, what decides whose test it is. */
export interface Follower {
  /** A result is the follower's to publish. */
  heard(heard: Heard, result: TestResult | undefined): void;
  pageHeard(): void;
  /** Lines may have been lost, or no result can be trusted. */
  interrupted(reason: 'connectionLost' | 'resultMissed' | 'fault'): void;
}

/** Listens to one Dingo, and knows its state. */
export class Tester {
  readonly cardOwner = new CardOwner();
  readonly commands: Commands;
  readonly faults = new Faults((fault) => this.cardOwner.announce('fault', { fault }));
  /** How often the two main pages have come. */
  readonly pagesHeard = { 1: 0, 2: 0 };
  follower: Follower | undefined;
  private readonly channel: Channel;
  private readonly life = new AbortController();
  private readonly splitter = new LineSplitter();
  private readonly waiters = new Set<() => void>();
  private readonly stopListening: () => void;
  private lastState: State | undefined;
  private stateAt = -Infinity;
  private announced: State | undefined;
  private unit: Unit | null = null;
  private unitAskedAt = -Infinity;
  private heardGarbage = false;
  private idleOffTold = false;
  /** How long its state lines have been missing: `paused` after `FRESH_MS`, and `probed` once page 1 was asked for. */
  private quiet: 'no' | 'paused' | 'probed' = 'no';
  private silence: PatientTimer[] = [];
  private readonly turns = new SerialQueue(TESTER_QUEUE);
  /** The latest time in which it should have spoken and did not. */
  private readonly outage = new Outage();
  private pause: PatientTimer | undefined;
  private heardAt = performance.now();

  constructor(private readonly line: Line) {
    // Each command of its own that waits listens to it.
    setMaxListeners(0, this.life.signal);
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

  /** Looks after each line, and gives false if the time runs out. */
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
    for (const timer of [...this.silence, this.pause]) timer?.clear();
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
    if (message?.kind === 'page' && (message.page === 1 || message.page === 2)) this.pagesHeard[message.page]++;
    if (!message) {
      this.heardGarbage = true;
      this.cardOwner.announce('unknownLine', { line: text });
      if (resemblesResult(text)) this.follower?.interrupted('resultMissed');
    } else if (message.kind !== 'command' && !this.isBoardOnly(message)) {
      this.noteSilence();
      this.outage.end((this.heardAt = performance.now()));
      this.heardGarbage = false;
      this.cardOwner.setPresence('online');
      this.take(message);
      this.awaitLines();
    }
    for (const look of this.waiters) look();
  }

  /** The board may answer a probe from its memory, with a state whose lines would be heard if the tester were there. */
  private isBoardOnly(message: Message): boolean {
    if (this.quiet !== 'probed' || message.kind !== 'page' || message.page !== 1) return false;
    this.heardGarbage = false;
    return silentStateOn(message.values) === undefined;
  }

  private take(message: Message): void {
    if (message.kind === 'recall') this.unit = message.unit;
    if (message.kind === 'page' && message.page === 1) this.takePage1(message.values);
    if (message.kind === 'page' && message.page === 2) {
      this.commands.pageOrder.answered();
      this.unit = message.values.unit as Unit;
      this.faults.readPage2(message.values);
      if (this.faults.ofSensors.length > 0 && this.lastState !== 'off') this.follower?.interrupted('fault');
    }
    if (message.kind === 'page') this.follower?.pageHeard();
    if (message.kind === 'idleOff' && !this.idleOffTold) this.cardOwner.announce('idleOff', {});
    if (message.kind === 'fault') {
      this.faults.heard(message.fault);
      if (message.fault !== 'batteryLow') this.follower?.interrupted('fault');
    }
    if (!('state' in message)) return;
    this.idleOffTold = message.kind === 'idleOff' || (this.idleOffTold && message.state === 'off');
    this.follow(message.state, false, message.kind === 'result' ? this.resultOf(message) : undefined);
  }

  private takePage1(page: Page): void {
    const state = silentStateOn(page);
    if (state === 'error') this.faults.heard('error3');
    if (state && (isUnusable(state) || this.state === undefined)) this.follow(state, true);
  }

  private resultOf({ outcome, value }: Extract<Message, { kind: 'result' }>): TestResult {
    // A faulty sensor reads nothing, and the tester would call that sober.
    if (outcome === 'pass' && this.faults.ofSensors.length > 0) return testResult('incomplete');
    return testResult(outcome, value, value === null ? null : this.unit);
  }

  private follow(state: State, fromPage: boolean, result?: TestResult): void {
    const afterPause = this.repeats && this.quiet !== 'no';
    this.follower?.heard({ state, before: this.lastState, fromPage, afterPause }, result);
    this.enter(state);
  }

  private enter(state: State): void {
    const changed = state !== this.announced;
    this.lastState = this.announced = state;
    this.stateAt = performance.now();
    this.quiet = 'no';
    this.pause?.clear();
    // By a timer and not by the clock, as a stalled event loop is no pause of the tester's.
    this.pause = new PatientTimer(() => (this.quiet = 'paused'), FRESH_MS);
    if (changed) this.cardOwner.announce('state', { state });
    // A result names no unit, and the unit can be changed at the tester, so it is asked before each test.
    const overdue = this.unit === null && this.stateAt - this.unitAskedAt > UNIT_RETRY_MS;
    if (this.repeats && (overdue || (changed && state !== 'preparing'))) this.askUnit();
  }

  /** The answer is heard like any other line. Without one the unit stays unknown, which is no fault. */
  private askUnit(): void {
    this.unitAskedAt = performance.now();
    const command = this.lastState === 'off' ? '$RECALL' : '$ST2';
    this.commands.tell(command, this).catch(() => undefined);
  }

  private awaitLines(): void {
    const isInTest = this.lastState && !this.repeats && !isUnusable(this.lastState);
    const limitMs = isInTest ? TEST_SILENCE_MS : SILENCE_MS;
    const probe = (): void => {
      this.quiet = 'probed';
      this.commands.tell('$ST1', this).catch(() => undefined);
    };
    const giveUp = (): void => {
      this.goOffline(this.line.error ?? this.silenceError(limitMs));
      this.line.reopenSocket('the Dingo fell silent');
      this.awaitLines();
    };
    for (const timer of this.silence) timer.clear();
    this.silence = [new PatientTimer(probe, limitMs - SILENCE_MS + PROBE_MS), new PatientTimer(giveUp, limitMs)];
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
