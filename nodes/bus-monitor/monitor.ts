import type { Node, NodeMessage } from 'node-red';
import { Channel } from '../../lib/line/channel';
import type { DeviceState } from '../../lib/line/device-state';
import type { Line } from '../../lib/line/line';
import { BusFigures } from '../../lib/line/monitoring/bus-figures';
import { BusLog } from '../../lib/line/monitoring/bus-log';
import { LineStatus } from './line-status';

export interface MonitorOptions {
  intervalMs: number;
  frames: boolean;
}

/** Watches one line for a bus-monitor node. */
export class Monitor {
  private readonly log: BusLog | undefined;
  private readonly status: LineStatus;
  private readonly channel: Channel;
  private readonly timer: NodeJS.Timeout | undefined;
  private readonly stops: (() => void)[];
  private figures: BusFigures;

  constructor(
    private readonly node: Node,
    private readonly line: Line,
    { intervalMs, frames }: MonitorOptions,
  ) {
    const log = frames ? new BusLog((payload) => node.send([this.stamp({ payload }), null])) : undefined;
    const status = new LineStatus((shown) => node.status(shown));
    this.log = log;
    this.status = status;
    this.figures = new BusFigures(line.options);
    // It keeps the line open, as it may be all that listens to it.
    this.channel = new Channel(line);
    this.stops = [
      line.watch((traffic) => {
        this.figures.count(traffic);
        status.note(traffic);
        log?.add(traffic);
      }),
      line.listen({
        opened() {
          status.setConnection(undefined);
          log?.opened(line.transport.name);
        },
        lost: (error) => {
          this.figures.countLostConnection();
          status.setConnection('lost');
          log?.interrupted('connectionLost', error);
        },
        down(error) {
          status.setConnection('down');
          log?.interrupted('connectionDown', error);
        },
      }),
    ];
    this.timer = intervalMs > 0 ? setInterval(() => this.report(), intervalMs) : undefined;
  }

  /** Puts the figures so far on a message. */
  withFigures(msg: NodeMessage): NodeMessage {
    return this.stamp(Object.assign(msg, { payload: this.figures.figures() }));
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    for (const stop of this.stops) stop();
    this.log?.flush();
    return this.channel.close();
  }

  private report(): void {
    const figures = this.figures.figures();
    const polled = new Set([...this.line.scheduler.plannedPolls].map(({ device }) => device));
    const isAsked = (device: DeviceState): boolean => polled.has(device) || device.label in figures.devices;
    this.status.endPeriod(figures.load, isAsked);
    this.node.send([null, this.stamp({ payload: figures })]);
    this.figures = new BusFigures(this.line.options);
  }

  private stamp(msg: NodeMessage): NodeMessage {
    msg.topic ||= this.node.name || this.line.transport.name;
    msg.timestamp = Date.now();
    if (this.line.isSimulated) msg.simulated = true;
    return msg;
  }
}
