// The master of one controlled station: it passes on what the station sends, and runs the procedures in turn.
import { hex } from '../../../base/bytes';
import { FieldError } from '../../../base/errors';
import { SerialQueue } from '../../../base/serial-queue';
import type { TimeLimit } from '../../../base/time-limit';
import type { Channel } from '../../../line/channel';
import { type Asdu, broadcastAddress, decodeAsdu, decodeHeader, type Header } from '../asdu/asdu';
import { CAUSE, isInterrogated, TYPE } from '../asdu/types';
import type { Link, LinkListener } from '../link';
import { type Iec101Map, NO_POINTS } from '../map';
import { isRefusal, refusalInWords } from './activation';
import { syncClock } from './clock-sync';
import type { MasterContext, MasterOptions } from './context';
import { Health, type HealthObserver } from './health';
import { KeptEvents } from './kept-events';
import { passwordFinder } from './passwords';
import { PendingRequests } from './pending-requests';
import { PeriodicTask } from './periodic-task';
import { ProcessData } from './process-data';
import type { Report } from './process-image';
import { interrogateCounters, pollByReading, refresh } from './reading';
import { Selection } from './selection';
import { SizeCheck } from './size-check';

export interface Observer extends HealthObserver {
  data(report: Report): void;
  /** Called at each answer. */
  online(): void;
  offline(error: FieldError): void;
}

const ignore = (): void => undefined;
export const UNOBSERVED: Observer = { data: ignore, event: ignore, online: ignore, offline: ignore };

const INITIALISATION_CAUSES = ['powerOn', 'manualReset', 'remoteReset'];
/** How often counters are fetched that the node has not named, as there may be hundreds. */
const UNNAMED_COUNTERS_MS = 60_000;

export class Master implements LinkListener, MasterContext {
  readonly map: Iec101Map;
  readonly link: Link;
  readonly requests: PendingRequests;
  readonly usual: Selection;
  readonly data: ProcessData;
  readonly health: Health;
  /** What changes the station takes turns here, from all its nodes, so that none waits behind a long interrogation. */
  readonly commands: SerialQueue;
  readonly procedures: SerialQueue;
  readonly interrogation: PeriodicTask;
  /** Types of set point that the station was seen to leave without a termination. */
  readonly unterminated = new Set<number>();
  paused = false;
  private readonly sizeCheck: SizeCheck;
  private readonly tasks: PeriodicTask[];
  private readonly stopHiding: () => void;
  private readonly kept: KeptEvents;
  private greeted = false;
  private hasCaughtUp = false;

  constructor(
    private readonly channel: Channel,
    readonly options: MasterOptions,
    private readonly observer: Observer,
  ) {
    const { line } = channel;
    this.map = options.profile?.iec101 ?? NO_POINTS;
    this.usual = this.select(options.points);
    this.health = new Health(observer);
    this.sizeCheck = new SizeCheck(options, options.commonAddress);
    this.data = new ProcessData(this.map, options, this.usual, (report) => {
      this.health.heard(Object.keys(report.payload));
      observer.data(report);
    });
    this.link = options.openLink(channel, this);
    this.kept = new KeptEvents(line, this.link.label, options);
    this.stopHiding = line.hideFrames(passwordFinder(this.map, options));
    this.requests = new PendingRequests(this.link, options);
    const size = line.options.queueLimit;
    const limit = {
      size,
      refusal: `${size} requests are already waiting for the station. Send fewer, or raise the queue limit.`,
    };
    const { commandQueues } = this.link.users;
    this.commands = commandQueues.get(options.commonAddress) ?? new SerialQueue(limit);
    commandQueues.set(options.commonAddress, this.commands);
    this.procedures = new SerialQueue(limit);
    this.interrogation = new PeriodicTask(this, 'interrogate', options.interrogationIntervalMs, () => refresh(this));
    this.tasks = this.planTasks();
    for (const task of this.tasks) task.start();
  }

  get closed(): boolean {
    return this.channel.closed;
  }

  get feedsFlow(): boolean {
    return !this.options.passive && !this.closed;
  }

  get maxAddress(): number {
    return broadcastAddress(this.options.objectAddressSize);
  }

  select(names: readonly string[] | undefined): Selection {
    return new Selection(this.map, names, this.maxAddress);
  }

  /** Runs a procedure in its turn. If the station is found gone, those that still wait fail unsent. */
  run<T>(queue: SerialQueue, procedure: () => Promise<T>, timeLimit?: TimeLimit): Promise<T> {
    const { outage, label } = this.link;
    const allowanceMs = this.channel.line.options.connectDelayMs;
    return queue.run(procedure, { timeLimit, device: { outage, label, allowanceMs } });
  }

  /** Runs a procedure that changes the station, so that it keeps its place among the commands. */
  change<T>(procedure: () => Promise<T>, timeLimit: TimeLimit): Promise<T> {
    return this.run(this.commands, () => this.run(this.procedures, procedure, timeLimit), timeLimit);
  }

  get isPolling(): boolean {
    return !this.paused && (this.link.startsItself || this.tasks.some(({ periodMs }) => periodMs > 0));
  }

  /** Asks for nothing by itself until `resume`. What the station sends unasked still comes. */
  async pause(): Promise<void> {
    this.paused = true;
    await this.link.pause?.();
  }

  resume(): void {
    if (!this.paused) return;
    this.paused = false;
    this.link.resume?.();
    if (this.link.isUp) this.refresh();
  }

  /** Asks for all present values once more. */
  refresh(): void {
    for (const task of this.tasks) if (task.action !== 'syncClock') task.linkStarted();
  }

  /** Stops all work. `dispose` follows once the last procedure has ended. */
  close(): Promise<void> {
    for (const task of this.tasks) task.stop();
    if (this.feedsFlow) this.kept.expect(this.options.commonAddress);
    return this.link.close();
  }

  dispose(): void {
    this.data.clear();
    this.stopHiding();
    this.link.dispose();
  }

  started(): void {
    this.data.clear();
    this.greet();
  }

  answered(): void {
    // A node may join a link that another has started.
    if (!this.greeted && this.link.isUp) this.greet();
    this.observer.online();
    this.catchUp();
  }

  lost(error: FieldError): void {
    this.observer.offline(error);
    const reason = error.code === 'OFFLINE' ? error.message : `${this.link.label} has gone offline. Check it.`;
    const unsent = new FieldError(error.code, `${reason} The request was not sent.`);
    for (const queue of [this.commands, this.procedures]) queue.failWaiting(unsent);
  }

  owns(commonAddress: number): boolean {
    return [commonAddress, broadcastAddress(this.options.commonAddressSize)].includes(this.options.commonAddress);
  }

  received(bytes: Buffer): void {
    this.catchUp();
    const header = decodeHeader(bytes, this.options);
    if (header && this.isForAbsentNode(header)) {
      this.kept.keep(bytes);
      if (this.feedsFlow) return;
    }
    this.take(bytes, header);
  }

  /** Events that came while no node took them go first, before anything newer. */
  private catchUp(): void {
    if (this.hasCaughtUp || !this.feedsFlow) return;
    this.hasCaughtUp = true;
    for (const bytes of this.kept.take((each) => this.owns(each))) this.take(bytes, decodeHeader(bytes, this.options));
  }

  private isForAbsentNode({ commonAddress }: Header): boolean {
    if (this.feedsFlow && this.owns(commonAddress)) return false;
    if ([...this.link.users.listeners].some((each) => each.feedsFlow && each.owns(commonAddress))) return false;
    return this.options.passive === true || this.kept.expects(commonAddress);
  }

  private take(bytes: Buffer, header: Header | undefined): void {
    const type = this.map.types.get(bytes[0] ?? 0);
    const asdu = decodeAsdu(bytes, this.options, this.map.types);
    const isForeign = header !== undefined && !this.owns(header.commonAddress);
    const passOn = (event: string, usual: string, mayBeMisfit = false): void => {
      if (mayBeMisfit && this.options.standard === 101) this.sizeCheck.misfit(bytes, asdu !== undefined);
      this.health.setSizes(this.sizeCheck.error);
      const message = (mayBeMisfit ? this.sizeCheck.error?.message : undefined) ?? usual;
      const { cause, commonAddress } = header ?? {};
      // A mirrored command may hold a password.
      const shown = type?.role === 'command' ? {} : { bytes: Buffer.from(bytes), hex: hex(bytes) };
      this.observer.event({ event, payload: { type: header?.type, cause, commonAddress, ...shown, message } });
    };
    if (isForeign && this.isForOthers(header)) return;
    if (isForeign && (asdu || !type)) {
      return passOn('otherCommonAddress', 'No node has this common address. Check commonAddress and its size.', true);
    }
    if (header && !type) return passOn('unknownType', `ASDU type ${header.type} is not known.`);
    if (!asdu || !type)
      return passOn('malformedAsdu', 'Its length does not fit its type. Check the field sizes.', true);
    if (asdu.test) return passOn('testAsdu', 'It is marked as a test, so its values are not the process’s.');
    if (type.role !== 'monitor' || !type.kind) return this.takeMirror(asdu, type.role === 'parameter');
    if (this.sizeCheck.error) {
      this.sizeCheck.fit(bytes);
      this.health.setSizes(this.sizeCheck.error);
    }
    const isAnswer = this.requests.hear(asdu, true);
    const mayBeInterrogated = isInterrogated(asdu.cause) || this.requests.awaitsInterrogatedData;
    this.data.take({ asdu, kind: type.kind, isAnswer, isInterrogated: mayBeInterrogated });
  }

  /** Another node has its common address, or it confirms a broadcast, for which nobody waits. */
  private isForOthers({ type, cause, commonAddress }: Header): boolean {
    const isGlobal = commonAddress === broadcastAddress(this.options.commonAddressSize);
    const confirms = cause === CAUSE.confirmation || cause === CAUSE.termination;
    if (confirms && (isGlobal || type === TYPE.clockSync)) return true;
    return [...this.link.users.listeners].some((other) => other.owns(commonAddress));
  }

  private takeMirror(asdu: Asdu, isParameter: boolean): void {
    const { type, cause, commonAddress, objects } = asdu;
    const isAnswer = this.requests.hear(asdu, false);
    if (cause === CAUSE.termination) this.unterminated.delete(type);
    if (type === TYPE.interrogation) this.data.endRound(commonAddress);
    if (type === TYPE.endOfInitialisation) {
      const { raw = 0, qualifier } = objects[0] ?? {};
      const payload = { cause: INITIALISATION_CAUSES[raw] ?? raw, parametersChanged: Boolean(qualifier) };
      this.observer.event({ event: 'initialised', payload });
      this.started();
    } else if (isAnswer) {
      return;
    } else if (isRefusal(asdu)) {
      const payload = { type, cause, address: objects[0]?.address, message: refusalInWords(cause) };
      this.observer.event({ event: 'refused', payload });
    } else if (isParameter) {
      const parameters = objects.map(({ address, raw, qualifier }) => ({ address, raw, qualifier }));
      this.observer.event({ event: 'parameters', payload: { type, cause, objects: parameters } });
    }
  }

  private planTasks(): PeriodicTask[] {
    const { intervalMs, clockSyncIntervalMs, passive } = this.options;
    const { usual, map } = this;
    const polls = intervalMs > 0 && !this.link.isBroadcast;
    const countersMs = usual.isOpen ? Math.max(intervalMs, UNNAMED_COUNTERS_MS) : intervalMs;
    const counters = (): Promise<unknown> => interrogateCounters(this, 0, 'read', undefined, 'poll');
    return [
      // The clock first, so that what the interrogation brings has the right time.
      clockSyncIntervalMs > 0 &&
        new PeriodicTask(this, 'syncClock', clockSyncIntervalMs, () => syncClock(this, {}, 'poll')),
      !passive && map.takes(TYPE.interrogation) && this.interrogation,
      polls && usual.by('counters').length > 0 && new PeriodicTask(this, 'interrogateCounters', countersMs, counters),
      polls && usual.by('read').length > 0 && new PeriodicTask(this, 'read', intervalMs, () => pollByReading(this)),
    ].filter((task) => task !== false);
  }

  private greet(): void {
    this.greeted = true;
    for (const task of this.tasks) task.linkStarted();
  }
}
