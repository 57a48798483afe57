import type { Blow, SimulatorOptions } from '../simulation';
import type { Simulator, SimulatorFactory } from '../../line/streams/simulator';
import { LineSplitter } from './line-splitter';
import { hundredths, parseMessage } from './messages';
import { MAX_LIMIT, UNITS } from './pages';

export interface DingoOptions extends SimulatorOptions {
  model?: 'B-01' | 'B-02';
  unit?: keyof typeof UNITS;
  remoteControl?: boolean;
  extendedExchange?: boolean;
  /** Whether it switches itself off after a test; true unless given. */
  offAfterRemoteTest?: boolean;
}

/** Each state's line, its number on page 1, and how often the line is repeated. */
const STATES = {
  off: ['$END', '1.0', 2000],
  preparing: ['$WAIT', '2.1', 1000],
  ready: ['$STANBY', '2.2', 1000],
  blowing: ['$TRIGGER', '2.3', 0],
  analysing: ['$BREATH', '2.4', 0],
} as const;

const MAX_TEST_COUNT = 9999;

/** A Dingo with its AM-1 board, and a person who blows once each time that it is switched on. */
export class DingoSimulator implements Simulator {
  testCount = 45;
  private readonly options: Required<DingoOptions>;
  private readonly splitter = new LineSplitter();
  private state: keyof typeof STATES = 'off';
  private limit = 0.15;
  private lastValue = 0;
  private personWaits = false;
  private closed = false;
  private repeat: NodeJS.Timeout | undefined;
  private step: NodeJS.Timeout | undefined;

  constructor(
    private readonly send: (bytes: Buffer) => void,
    options: DingoOptions = {},
  ) {
    const settings = { remoteControl: true, extendedExchange: true, offAfterRemoteTest: true };
    this.options = { blow: 'pass', stepMs: 500, model: 'B-02', unit: 'M', ...settings, ...options };
    this.after(0, () => this.enter('off'));
  }

  /** Sets what happens in the tests to come. If the tester is on, somebody steps up to it now. */
  blow(blow: Blow): void {
    this.options.blow = blow;
    this.personWaits = this.state === 'preparing' || this.state === 'ready';
    if (this.state === 'ready') this.after(this.options.stepMs, () => this.test());
  }

  receive(chunk: Buffer): void {
    for (const { text, whole } of this.splitter.add(chunk, performance.now())) if (whole) this.obey(text);
  }

  close(): void {
    this.closed = true;
    this.stopTimers();
  }

  private stopTimers(): void {
    clearInterval(this.repeat);
    clearTimeout(this.step);
  }

  private obey(command: string): void {
    const { remoteControl, unit } = this.options;
    const message = parseMessage(command);
    const page = this.page(command);
    if (page) this.say(page);
    else if (command === '$RESET' && remoteControl && this.state === 'ready') this.enter('off');
    else if (this.state !== 'off') return;
    else if (command === '$RECALL') this.say(`$U/${unit},L/${hundredths(this.limit)},H/050,T/${this.count}`);
    else if (command === '$START' && remoteControl) {
      this.personWaits = true;
      this.prepare();
    } else if (message?.kind === 'limits' && message.limit <= MAX_LIMIT[UNITS[unit]]) {
      this.limit = message.limit;
      this.say(command);
    }
  }

  private get count(): string {
    return String(this.testCount).padStart(4, '0');
  }

  private page(command: string): string | undefined {
    const { model, unit, extendedExchange, remoteControl, offAfterRemoteTest } = this.options;
    const settings = `F0V1E${+extendedExchange}R${+remoteControl}A${+offAfterRemoteTest}P1`;
    const verdict = this.lastValue <= this.limit ? 'N--' : model === 'B-01' ? '-L-' : '--H';
    const due = this.testCount === MAX_TEST_COUNT ? 'C' : '-';
    const ready = this.state === 'ready';
    const pages = new Map([
      ['$ST1', `$ST1${model}S${STATES[this.state][1]}${settings}`],
      ['$ST2', `$ST2N${this.count}R${this.lastValue.toFixed(3)}${unit}L${this.limit.toFixed(2)}${verdict}---${due}`],
      ['$ST7', `$ST${STATES[this.state][1].replace('.', '').padEnd(extendedExchange ? 60 : 24, '0')}`],
    ]);
    if (extendedExchange) {
      pages.set('$ST3', '$ST3C14000Z012R00000M00020D003');
      pages.set('$ST4', `$ST4A00012P128T140----D--${this.state === 'off' ? '-' : 'P'}${ready ? 'R' : '-'}-`);
      pages.set('$ST5', `$ST5--${ready ? 'G' : '-'}--HFFMFFLFF`);
      pages.set('$ST6', '$ST6-----');
    }
    return pages.get(command);
  }

  private prepare(): void {
    this.enter('preparing');
    this.after(this.options.stepMs, () => {
      this.enter('ready');
      if (this.personWaits) this.after(this.options.stepMs, () => this.test());
    });
  }

  private test(): void {
    const { blow, stepMs, model } = this.options;
    this.personWaits = false;
    if (blow === 'none') return;
    this.enter('blowing');
    this.after(stepMs, () => {
      if (blow === 'weak') return this.finish('$FLOW,ERR');
      this.enter('analysing');
      this.after(stepMs, () => {
        this.lastValue = blow === 'pass' ? 0 : this.limit + 0.27;
        this.testCount = Math.min(this.testCount + 1, MAX_TEST_COUNT);
        this.finish(
          `$RESULT,${this.lastValue.toFixed(3)}-${blow === 'pass' ? 'OK' : model === 'B-01' ? 'LOW' : 'HIGH'}`,
        );
      });
    });
  }

  private finish(line: string): void {
    this.say(line);
    this.after(this.options.stepMs, () => (this.options.offAfterRemoteTest ? this.enter('off') : this.prepare()));
  }

  private enter(state: keyof typeof STATES): void {
    const [usual, , repeatMs] = STATES[state];
    const line = state === 'ready' && this.testCount === MAX_TEST_COUNT ? '$CALIBRATION' : usual;
    this.stopTimers();
    this.state = state;
    if (repeatMs > 0 && !this.closed) this.repeat = setInterval(() => this.say(line), repeatMs);
    this.say(line);
  }

  private after(delayMs: number, step: () => void): void {
    clearTimeout(this.step);
    if (!this.closed) this.step = setTimeout(step, delayMs);
  }

  private say(line: string): void {
    this.send(Buffer.from(`${line}\r\n`, 'latin1'));
  }
}

export function simulateDingo(options?: DingoOptions): SimulatorFactory<DingoSimulator> {
  return (send) => new DingoSimulator(send, options);
}
