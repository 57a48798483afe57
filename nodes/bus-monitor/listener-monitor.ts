import type { Node, NodeMessage } from 'node-red';
import type { Listener, ListenerEvent } from '../../lib/line/listener/listener';
import { BusLog } from '../../lib/line/monitoring/bus-log';
import type { Traffic } from '../../lib/line/monitoring/traffic';
import { listenerStatus } from '../common/listener-status';
import type { MonitorOptions } from './monitor';

const NO_TRAFFIC = { framesReceived: 0, framesSent: 0, bytesReceived: 0, bytesSent: 0, strayBytes: 0, connections: 0 };

/** Watches one listener for a bus-monitor node. It does not keep the port open, as nobody would answer. */
export class ListenerMonitor {
  private readonly log: BusLog | undefined;
  private readonly timer: NodeJS.Timeout | undefined;
  private readonly stops: (() => void)[];
  private counts = { ...NO_TRAFFIC };
  private since = performance.now();

  constructor(
    private readonly node: Node,
    private readonly listener: Listener,
    { intervalMs, frames }: MonitorOptions,
  ) {
    const emit = (payload: unknown): void => node.send([this.stamp({ payload }), null]);
    this.log = frames ? new BusLog(emit, 'bytes that make no frame') : undefined;
    this.stops = [listener.watch((traffic) => this.count(traffic)), listener.observe((event) => this.note(event))];
    this.timer = intervalMs > 0 ? setInterval(() => this.report(), intervalMs) : undefined;
    node.status(listenerStatus(listener));
  }

  /** Puts the figures so far on a message. */
  withFigures(msg: NodeMessage): NodeMessage {
    const clients = [...this.listener.clients].map(({ peer }) => peer.name);
    const periodMs = Math.round(performance.now() - this.since);
    return this.stamp(Object.assign(msg, { payload: { periodMs, ...this.counts, clients } }));
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    for (const stop of this.stops) stop();
    this.log?.flush();
    return Promise.resolve();
  }

  private count(traffic: Traffic): void {
    const { counts } = this;
    const isSent = traffic.kind === 'frame' && traffic.direction === 'tx';
    counts[isSent ? 'bytesSent' : 'bytesReceived'] += traffic.bytes.length;
    if (traffic.kind === 'stray') counts.strayBytes += traffic.bytes.length;
    else counts[isSent ? 'framesSent' : 'framesReceived']++;
    this.log?.add(traffic);
  }

  private note(told: ListenerEvent): void {
    const { log, listener } = this;
    this.node.status(listenerStatus(listener));
    switch (told.event) {
      case 'listening':
        return log?.opened(listener.name);
      case 'listenerDown':
        return log?.interrupted('connectionDown', told.error);
      case 'clientConnected':
        this.counts.connections++;
        return log?.note(told.event, `${told.client} has connected.`);
      default:
        return log?.note(
          told.event,
          `${told.client} ${told.event === 'clientRefused' ? 'was refused' : 'has gone'}: ${told.reason}.`,
        );
    }
  }

  private report(): void {
    this.node.send([null, this.withFigures({})]);
    this.counts = { ...NO_TRAFFIC };
    this.since = performance.now();
  }

  private stamp(msg: NodeMessage): NodeMessage {
    msg.topic ||= this.node.name || this.listener.name;
    msg.timestamp = Date.now();
    return msg;
  }
}
