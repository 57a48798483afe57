// The master of one controlled station: it polls, and passes on what the station sends.
import type { TimeLimit } from '../../../base/time-limit';
import type { MasterContext, MasterOptions, Tap } from './context';
import type { DeviceEvent } from '../../../operations/actions';
import { hex } from '../../../base/bytes';
import { FieldError, toFieldError } from '../../../base/errors';
import { Poller } from '../../../line/poller';
import type { Channel } from '../../../line/channel';
import { type Iec101Map, NO_POINTS } from '../map';
import { isRefusal, refusalInWords } from './activation';
import { type Asdu, decodeAsdu, decodeHeader } from '../asdu/asdu';
import { syncClock } from './clock-sync';
import { PendingRequests } from './pending-requests';
import { broadcastAddress } from '../link101/frame';
import { Link } from '../link101/link';
import type { LinkListener } from '../link101/link-state';
import { copyValue, noValues, ProcessImage, type Report, Selection } from './process-image';
import { interrogate, pollByReading } from './reading';
import { PeriodicTask } from './periodic-task';
import { SerialQueue } from '../../../base/serial-queue';
import { CAUSE, TYPE, typeOf, TYPES } from '../asdu/types';

export interface Observer {
  data(report: Report): void;
  event(event: DeviceEvent): void;
  /** Called at each answer. */
  online(): void;
  offline(error: FieldError): void;
}

/** With class 1 data always waiting, a class 2 poll that is due goes after this many. */
const CLASS_1_IN_A_ROW = 64;
const INITIALISATION_CAUSES = ['powerOn', 'manualReset', 'remoteReset'];

export class Master implements LinkListener, MasterContext {
  readonly map: Iec101Map;
  readonly link: Link;
  readonly requests: PendingRequests;
  readonly usual: Selection;
  /** What changes the station takes turns here, from all its nodes, so that none waits behind a long interrogation. */
  readonly commands: SerialQueue;
  readonly procedures: SerialQueue;
  readonly interrogation: PeriodicTask;
  /** Types of set point that the station was seen to leave without a termination. */
  readonly unterminated = new Set<number>();
  tap: Tap | undefined;
  private readonly image: ProcessImage;
  private readonly tasks: PeriodicTask[];
  private readonly poller: Poller | undefined;
  private readonly stopListening: () => void;
  private greeted = false;
  private isOffline = false;
  private draining = false;

  constructor(
    private readonly channel: Channel,
    readonly options: MasterOptions,
    private readonly observer: Observer,
  ) {
    const { line } = channel;
    this.map = options.profile?.iec101 ?? NO_POINTS;
    this.usual = this.select(options.points);
    const { singleCharacter = true, continuous = false } = this.map.section;
    this.link = new Link(channel, { ...options, singleCharacter, continuous }, this);
    this.requests = new PendingRequests(this.link, options);
    this.image = new ProcessImage(this.map, options.zone);
    const size = line.options.queueLimit;
    const limit = {
      size,
      refusal: `${size} requests are already waiting for the station. Send fewer, or raise the queue limit.`,
    };
    this.commands = this.link.commandQueue(options.commonAddress, limit);
    this.procedures = new SerialQueue(limit);

    const { intervalMs, interrogationIntervalMs, clockSyncIntervalMs } = options;
    const { isBroadcast, station } = this.link;
    const asksByReading = intervalMs > 0 && !isBroadcast && this.usual.points.some(({ spec }) => spec.onRequest);
    this.interrogation = new PeriodicTask(this, 'interrogate', interrogationIntervalMs, () =>
      interrogate(this, 0, 'poll'),
    );
    this.tasks = [
      // The clock first, so that what the interrogation brings has the right time.
      clockSyncIntervalMs > 0 &&
        new PeriodicTask(this, 'syncClock', clockSyncIntervalMs, () => syncClock(this, {}, 'poll')),
      !options.passive && this.map.takes(TYPE.interrogation) && this.interrogation,
      asksByReading && new PeriodicTask(this, 'read', intervalMs, () => pollByReading(this)),
    ].filter((task) => task !== false);
    for (const task of this.tasks) task.start();
    this.stopListening = line.listen({
      down: (error) => {
        this.link.interrupt();
        this.lost(error);
      },
    });
    if (intervalMs > 0 && !isBroadcast) this.poller = new Poller(line, station, intervalMs, () => this.cycle(true));
  }

  get closed(): boolean {
    return this.channel.closed;
  }

  get charMs(): number {
    return this.channel.line.options.timing.charMs;
  }

  get maxAddress(): number {
    return broadcastAddress(this.options.objectAddressSize);
  }

  select(names: readonly string[] | undefined): Selection {
    return new Selection(this.map, names, this.maxAddress);
  }

  /** Runs a procedure in its turn. If it finds the station gone, those that waited behind it fail unsent. */
  async run<T>(queue: SerialQueue, procedure: () => Promise<T>, timeLimit?: TimeLimit): Promise<T> {
    return queue.run(
      async () => {
        try {
          return await procedure();
        } catch (thrown) {
          const absence = this.channel.line.error ?? this.link.station.error;
          if (absence && !this.link.isUp && toFieldError(thrown).code === absence.code) this.lost(absence);
          throw thrown;
        } finally {
          if (this.link.accessDemand) void this.cycle(false);
        }
      },
      { timeLimit },
    );
  }

  /** Runs a procedure that changes the station, so that it keeps its place among the commands. */
  change<T>(procedure: () => Promise<T>, timeLimit: TimeLimit): Promise<T> {
    return this.run(this.commands, () => this.procedures.run(procedure, { timeLimit }), timeLimit);
  }

  emit(event: DeviceEvent): void {
    this.observer.event(event);
  }

  /** Stops all work. `dispose` follows once the last procedure has ended. */
  close(): Promise<void> {
    this.poller?.stop();
    for (const task of this.tasks) task.stop();
    this.stopListening();
    return this.channel.close();
  }

  dispose(): void {
    this.link.close();
  }

  started(): void {
    this.image.clear();
    this.greet();
  }

  answered(): void {
    // A node may join a link that another has started.
    if (!this.greeted && this.link.isUp) this.greet();
    if (this.isOffline) this.poller?.pollNow();
    this.isOffline = false;
    this.observer.online();
  }

  owns(commonAddress: number): boolean {
    return [commonAddress, broadcastAddress(this.options.commonAddressSize)].includes(this.options.commonAddress);
  }

  received(bytes: Buffer): void {
    const header = decodeHeader(bytes, this.options);
    const passOn = (event: string, message: string): void => {
      const { type, cause, commonAddress } = header ?? {};
      // A mirrored command may hold a password.
      const shown = TYPES.get(type ?? 0)?.role === 'command' ? {} : { bytes: Buffer.from(bytes), hex: hex(bytes) };
      this.emit({ event, payload: { type, cause, commonAddress, ...shown, message } });
    };
    if (header && !this.owns(header.commonAddress)) {
      if ([...this.link.listeners].some((other) => other.owns(header.commonAddress))) return;
      return passOn('otherCommonAddress', 'No node has this common address. Check commonAddress and the field sizes.');
    }
    if (header && !TYPES.has(header.type)) return passOn('unknownType', `ASDU type ${header.type} is not known.`);
    const asdu = decodeAsdu(bytes, this.options);
    if (!asdu) return passOn('malformedAsdu', 'Its length does not fit its type. Check the field sizes.');
    if (asdu.test) return passOn('testAsdu', 'It is marked as a test, so its values are not the process’s.');
    this.take(asdu);
  }

  private take(asdu: Asdu): void {
    const { type, cause, objects } = asdu;
    const { role, kind } = typeOf(type);
    const isAnswer = this.requests.hear(asdu);
    if (cause === CAUSE.termination) this.unterminated.delete(type);
    if (role === 'monitor' && kind) {
      for (const report of this.image.update(asdu, kind)) if (!this.tap?.(report, kind, isAnswer)) this.publish(report);
    } else if (type === TYPE.endOfInitialisation) {
      const { raw = 0, qualifier } = objects[0] ?? {};
      const payload = { cause: INITIALISATION_CAUSES[raw] ?? raw, parametersChanged: Boolean(qualifier) };
      this.emit({ event: 'initialised', payload });
      this.started();
    } else if (isAnswer) {
      return;
    } else if (isRefusal(asdu)) {
      const payload = { type, cause, address: objects[0]?.address, message: refusalInWords(cause) };
      this.emit({ event: 'refused', payload });
    } else if (role === 'parameter') {
      const parameters = objects.map(({ address, raw, qualifier }) => ({ address, raw, qualifier }));
      this.emit({ event: 'parameters', payload: { type, cause, objects: parameters } });
    }
  }

  private publish(report: Report): void {
    const names = Object.keys(report.payload);
    const wanted = names.filter((name) => this.usual.has(name));
    if (wanted.length === 0) return;
    if (wanted.length === names.length) return this.observer.data(report);
    const values = noValues();
    for (const name of wanted) copyValue(report, name, values);
    this.observer.data({ ...values, asdu: report.asdu });
  }

  private greet(): void {
    this.greeted = true;
    for (const task of this.tasks) task.trigger();
  }

  /** A class 2 poll if it is due, and then all that the station has waiting. Each poll joins the line's queue anew. */
  private async cycle(isDue: boolean): Promise<void> {
    if (this.draining && !isDue) return;
    const { link, options, map } = this;
    const pollsUntilEmpty = map.section.classes === false && !link.isContinuous;
    this.draining = true;
    try {
      let class2At = isDue ? -Infinity : performance.now();
      let inARow = 0;
      let gotData: boolean;
      do {
        const now = performance.now();
        const cutsIn = inARow >= CLASS_1_IN_A_ROW && options.intervalMs > 0 && now - class2At >= options.intervalMs;
        if (cutsIn || !link.accessDemand) [class2At, inARow] = [now, 0];
        else inARow++;
        gotData = await link.poll('poll', cutsIn);
      } while (link.accessDemand || (gotData && pollsUntilEmpty));
    } catch (error) {
      this.lost(toFieldError(error));
    } finally {
      this.draining = false;
    }
  }

  private lost(error: FieldError): void {
    if (error.code === 'CLOSED') return;
    this.isOffline = true;
    this.observer.offline(error);
    const reason = this.channel.line.error?.message ?? `${this.link.station.label} has gone offline. Check it.`;
    const unsent = new FieldError(error.code, `${reason} The request was not sent.`);
    for (const queue of [this.commands, this.procedures]) queue.failWaiting(unsent);
  }
}
