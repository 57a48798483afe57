// The unbalanced link: the station speaks only when polled, so this decides when to poll.
import type { Outage } from '../../../base/time-limit';
import { type FieldError, toFieldError } from '../../../base/errors';
import type { Channel } from '../../../line/channel';
import { Poller } from '../../../line/poller';
import type { Priority } from '../../../line/session';
import type { SimulatorFactory } from '../../../line/streams/simulator';
import type { StationScript } from '../station/script';
import type { Iec101Server } from '../station/unbalanced-link';
import { type Link, type LinkListener, type LinkUsers, type Message, NotTaken, type Wait } from '../link';
import { frameBytes } from './frame';
import type { LinkOptions } from './link-exchanges';
import { Primary } from './primary';

export interface UnbalancedOptions extends LinkOptions {
  /** Between class 2 polls; 0 for none. */
  intervalMs: number;
  align?: boolean;
  /** How long a station may keep asking for no more messages. */
  commandTimeoutMs: number;
}

/** With class 1 data always waiting, a class 2 poll that is due goes after this many. */
const CLASS_1_IN_A_ROW = 64;
const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 200;
/** On a crowded line a wait may run out before the station has been asked. */
const FEWEST_POLLS = 3;
/** So many answers with data in a row show a backlog. */
const BACKLOG_POLLS = 4;

export class UnbalancedLink implements Link {
  readonly script: StationScript | undefined;
  private readonly primary: Primary;
  private readonly poller: Poller | undefined;
  private readonly stopListening: () => void;
  private readonly detachSimulator: (() => void) | undefined;
  private isOffline = false;
  /** How many cycles and waits are polling. */
  private fetchers = 0;

  /** `simulator` is the station, should the line be a simulated one. */
  constructor(
    private readonly channel: Channel,
    private readonly options: UnbalancedOptions,
    private readonly listener: LinkListener,
    simulator: SimulatorFactory<Iec101Server>,
  ) {
    const { line } = channel;
    this.primary = new Primary(channel, options, listener);
    const { station } = this.primary;
    this.stopListening = line.listen({
      down: (error) => {
        this.primary.interrupt();
        this.lose(error);
      },
    });
    if (station.isBroadcast) return;
    const simulation = line.simulators?.attach(station.key, simulator);
    this.detachSimulator = simulation?.detach;
    this.script = simulation?.simulator.device.script;
    if (options.intervalMs > 0)
      this.poller = new Poller(line, station, options.intervalMs, () => this.cycle(true), options.align);
  }

  get outage(): Outage {
    return this.primary.station.outage;
  }

  get label(): string {
    return this.primary.station.label;
  }

  get users(): LinkUsers {
    return this.primary.state;
  }

  get isUp(): boolean {
    return this.primary.isUp;
  }

  get startsItself(): boolean {
    return this.poller !== undefined;
  }

  get isBroadcast(): boolean {
    return this.primary.station.isBroadcast;
  }

  transitMs(asduBytes: number): number {
    return frameBytes(asduBytes, this.options.linkAddressSize) * this.channel.line.options.timing.charMs;
  }

  start(priority: Priority): Promise<void> {
    return this.forRequest(() => this.primary.ensureStarted(priority));
  }

  send(message: Message, priority: Priority): Promise<void> {
    return this.forRequest(async () => {
      if (await this.primary.send(message, priority)) return;
      const dueAt = performance.now() + this.options.commandTimeoutMs;
      const hasRoom = await this.pollUntil({
        priority,
        whileQueued: false,
        secret: false,
        isOver: () => !this.primary.state.full,
        dueAt: () => dueAt,
        noteBacklog: () => undefined,
      });
      if (!hasRoom || !(await this.primary.send(message, priority))) throw new NotTaken('its buffer stays full (DFC)');
    }, message.secret);
  }

  broadcast(message: Message): Promise<void> {
    return this.primary.broadcast(message);
  }

  async waitFor(wait: Wait): Promise<boolean> {
    this.fetchers++;
    try {
      return await this.forRequest(() => this.pollUntil(wait), wait.secret);
    } finally {
      this.fetchers--;
      // Not at once, as the procedure's next wait would fetch the same data.
      if (this.primary.accessDemand) setTimeout(this.fetchLeftovers, 0);
    }
  }

  hold<T>(steps: (recover: () => void) => Promise<T>): Promise<T> {
    return this.primary.hold(steps);
  }

  async pause(): Promise<void> {
    await this.poller?.pause();
  }

  resume(): void {
    this.poller?.resume();
  }

  close(): Promise<void> {
    this.poller?.stop();
    this.stopListening();
    return this.channel.close();
  }

  dispose(): void {
    this.primary.close();
    this.detachSimulator?.();
  }

  /** Runs steps for a procedure, and takes from their outcome whether the station is there. */
  private async forRequest<T>(steps: () => Promise<T>, secret = false): Promise<T> {
    const { state, station } = this.primary;
    if (secret) state.secrets++;
    try {
      const result = await steps();
      if (this.isOffline && this.isUp) this.poller?.pollNow();
      this.isOffline &&= !this.isUp;
      return result;
    } catch (thrown) {
      const absence = this.channel.line.error ?? station.error;
      if (absence && !this.isUp && toFieldError(thrown).code === absence.code) this.lose(absence);
      throw thrown;
    } finally {
      if (secret) state.secrets--;
    }
  }

  private async pollUntil(wait: Wait): Promise<boolean> {
    const { primary } = this;
    let inARow = 0;
    for (let polls = 0, pauseMs = 0; !wait.isOver(); polls++) {
      if (wait.whileQueued && pauseMs > 0) return false;
      if (performance.now() > wait.dueAt() && polls >= FEWEST_POLLS) return false;
      if (pauseMs > 0) await new Promise((resolve) => setTimeout(resolve, pauseMs));
      const gotData = await primary.poll(wait.priority);
      inARow = gotData ? inARow + 1 : 0;
      if (gotData && (primary.accessDemand || (primary.hasClass2 && inARow >= BACKLOG_POLLS))) wait.noteBacklog();
      if (primary.accessDemand || primary.hasClass2) pauseMs = 0;
      else pauseMs = gotData ? FIRST_PAUSE_MS : Math.min(Math.max(2 * pauseMs, FIRST_PAUSE_MS), LONGEST_PAUSE_MS);
    }
    return true;
  }

  private readonly fetchLeftovers = (): void => {
    if (this.fetchers === 0 && this.primary.accessDemand && !this.channel.closed) void this.cycle(false);
  };

  /** A class 2 poll if it is due, and then all that the station has waiting. Each poll joins the line's queue anew. */
  private async cycle(isDue: boolean): Promise<void> {
    const { primary } = this;
    const { intervalMs } = this.options;
    this.fetchers++;
    try {
      let class2At = isDue ? -Infinity : performance.now();
      let inARow = 0;
      do {
        const now = performance.now();
        const cutsIn = inARow >= CLASS_1_IN_A_ROW && intervalMs > 0 && now - class2At >= intervalMs;
        if (cutsIn || !primary.accessDemand) [class2At, inARow] = [now, 0];
        else inARow++;
        await primary.poll('poll', cutsIn);
        this.isOffline = false;
      } while ((primary.accessDemand || primary.hasClass2) && !this.poller?.isPaused);
    } catch (error) {
      this.lose(toFieldError(error));
    } finally {
      this.fetchers--;
    }
  }

  private lose(error: FieldError): void {
    if (error.code === 'CLOSED') return;
    this.isOffline = true;
    this.listener.lost(error);
  }
}
