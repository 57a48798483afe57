// One output from the moment that a pulse is asked for until it is known to be off again.
import { certaintyOf } from '../base/certainty';
import { closedError, type FieldError, toFieldError, withNote } from '../base/errors';
import { OUTAGE_WAIT_MS, pastDeadline } from '../base/time-limit';
import type { DeviceEvent } from './actions';

/** `unsure`: it may be on, and nobody wants it on, so the off is repeated. */
export type OutputState = 'off' | 'on' | 'unsure';
type Event = 'onConfirmed' | 'onUnconfirmed' | 'timeUp' | 'offConfirmed' | 'offNeedless';

const TRANSITIONS: Record<OutputState, Partial<Record<Event, OutputState>>> = {
  off: { onConfirmed: 'on', onUnconfirmed: 'unsure' },
  on: { timeUp: 'unsure' },
  unsure: { onConfirmed: 'on', offConfirmed: 'off', offNeedless: 'off' },
};

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 1000;
/** An output that has resisted for this long is reported. */
const STUCK_MS = 3000;
/** How long a closing node goes on trying. Node-RED gives it 15 s. */
const CLOSING_MS = 4000;

export interface Switch {
  point: string;
  /** Settles once the device has confirmed it. `deadline` is a timestamp. */
  write(on: boolean, deadline?: number): Promise<unknown>;
  emit(event: DeviceEvent): void;
}

interface Pulse {
  ms: number;
  askedAt: number;
  deadline: number | undefined;
  resolve(): void;
  reject(error: FieldError): void;
}

export class PulsedOutput {
  private readonly asked: Pulse[] = [];
  /** Those that it was switched on for. They end when it is off. */
  private readonly running: Pulse[] = [];
  private endsAt = 0;
  private failures = 0;
  private unsureSince = 0;
  private stuck = false;
  /** The device has refused each on. If it refuses the off too, it has no such output, and nothing is repeated. */
  private onlyRefused = false;
  private life: 'open' | 'closing' | 'closed' = 'open';
  private work: Promise<void> | undefined;
  private closing: Promise<void> | undefined;
  private wake = (): void => undefined;

  /** One that begins `unsure` was left so by an earlier node. `onOff` is called when nothing is left to do. */
  constructor(
    private readonly output: Switch,
    public state: OutputState,
    private readonly onOff: () => void,
  ) {
    if (state === 'off') return;
    this.stuck = true;
    this.work = this.run();
  }

  get waiting(): number {
    return this.asked.length + this.running.length;
  }

  pulse(ms: number, deadline: number | undefined): Promise<void> {
    if (this.life !== 'open') return Promise.reject(closedError());
    return new Promise((resolve, reject) => {
      this.asked.push({ ms, deadline, askedAt: Date.now(), resolve, reject });
      this.wake();
      this.work ??= this.run();
    });
  }

  /** Cuts the pulse short. Afterwards `state` is `off`, unless the device could not be reached. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    this.life = 'closing';
    for (const pulse of this.asked.splice(0)) pulse.reject(closedError());
    this.wake();
    let timer: NodeJS.Timeout | undefined;
    const gaveUp = await Promise.race([
      this.work,
      new Promise((resolve) => (timer = setTimeout(resolve, CLOSING_MS, true))),
    ]);
    clearTimeout(timer);
    this.life = 'closed';
    this.wake();
    if (!gaveUp) return;
    this.state = 'unsure';
    this.endRunning(withNote(closedError(), `${this.output.point} MAY BE LEFT ON until the node runs again.`));
  }

  private on(event: Event): void {
    const next = TRANSITIONS[this.state][event];
    if (!next) return;
    if (next === 'unsure') [this.unsureSince, this.failures] = [performance.now(), 0];
    this.state = next;
  }

  private async run(): Promise<void> {
    // The node that takes over an output is not set up yet.
    await Promise.resolve();
    while (this.life !== 'closed' && (this.state !== 'off' || this.asked.length > 0)) {
      const pulse = this.asked.shift();
      if (pulse) await this.begin(pulse);
      if (this.state === 'unsure') await this.switchOff();
      else if (this.state === 'on' && this.asked.length === 0) await this.hold();
    }
    this.work = undefined;
    if (this.state === 'off') this.onOff();
  }

  private async begin(pulse: Pulse): Promise<void> {
    if (Date.now() > (pulse.deadline ?? Infinity)) return pulse.reject(pastDeadline());
    if (this.state === 'on' || (await this.switchOn(pulse))) {
      this.endsAt = Math.max(this.endsAt, performance.now() + pulse.ms);
      this.running.push(pulse);
    }
  }

  private async switchOn(pulse: Pulse): Promise<boolean> {
    // Time spent behind a failing off is time spent in an outage.
    const hasWaited = this.state === 'unsure' || this.failures > 0 || Date.now() - pulse.askedAt > OUTAGE_WAIT_MS;
    try {
      await this.output.write(true, pulse.deadline ?? (hasWaited ? pulse.askedAt + OUTAGE_WAIT_MS : undefined));
      this.onlyRefused = false;
      this.on('onConfirmed');
      return true;
    } catch (thrown) {
      const error = toFieldError(thrown);
      // In doubt the output is taken to be on, as a needless off does no harm.
      const certainty = error.code === 'BAD_INPUT' ? 'unsent' : certaintyOf(error);
      if (certainty !== 'unsent') {
        this.onlyRefused = certainty === 'refused' && (this.state === 'off' || this.onlyRefused);
        this.on('onUnconfirmed');
      }
      pulse.reject(certainty === undefined ? withNote(error, `${this.output.point} is being switched off.`) : error);
      return false;
    }
  }

  private async hold(): Promise<void> {
    const leftMs = this.endsAt - performance.now();
    if (leftMs > 0 && this.life === 'open') await this.sleep(leftMs);
    else this.on('timeUp');
  }

  private async switchOff(): Promise<void> {
    const { point } = this.output;
    try {
      await this.output.write(false);
    } catch (thrown) {
      if (this.onlyRefused && certaintyOf(toFieldError(thrown)) === 'refused') return this.on('offNeedless');
      if (performance.now() - this.unsureSince >= STUCK_MS) this.reportStuck(toFieldError(thrown));
      const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** this.failures++, LONGEST_PAUSE_MS);
      if (this.asked.length === 0 && this.life !== 'closed') await this.sleep(pauseMs);
      return;
    }
    this.on('offConfirmed');
    if (this.stuck) this.output.emit({ event: 'pulseEnded', payload: { point } });
    this.stuck = false;
    this.endRunning(this.life === 'open' ? undefined : withNote(closedError(), `${point} was switched off early.`));
  }

  private reportStuck(cause: FieldError): void {
    const { point } = this.output;
    const error = withNote(cause, `${point} MAY STILL BE ON. Switching it off is tried until it works.`);
    const { code, message } = error;
    if (!this.stuck) this.output.emit({ event: 'pulseStuck', payload: { point, code, message } });
    this.stuck = true;
    this.endRunning(error);
  }

  private endRunning(error: FieldError | undefined): void {
    for (const pulse of this.running.splice(0)) {
      if (error) pulse.reject(error);
      else pulse.resolve();
    }
  }

  private sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.ceil(ms));
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
