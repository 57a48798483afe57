import type { NodeStatus } from 'node-red';
import type { FieldError } from '../../lib/base/errors';
import type { DeviceState } from '../../lib/line/device-state';
import type { Traffic } from '../../lib/line/monitoring/traffic';

/** A monitor's status: what is wrong with the line, else its load. Texts are keys in the node's message catalogue. */
export class LineStatus {
  /** The devices whose last request failed, each with the status that says how. */
  private readonly failing = new Map<DeviceState, string>();
  private connection: 'down' | 'lost' | undefined;
  private load: number | undefined;
  private shown: NodeStatus | undefined;

  constructor(private readonly show: (status: NodeStatus) => void) {
    this.update();
  }

  note(traffic: Traffic): void {
    if (traffic.kind === 'failure' && !traffic.exchange.tentative) this.fail(traffic.device, traffic.error);
    else if (traffic.kind === 'answer' && traffic.absent) this.fail(traffic.device, traffic.absent);
    else if (traffic.kind === 'answer' && this.failing.delete(traffic.device)) this.update();
  }

  /** Undefined once it is open again. */
  setConnection(trouble: 'down' | 'lost' | undefined): void {
    this.connection = trouble;
    this.update();
  }

  /** A device that no node asks any more is no longer held against the line. */
  endPeriod(load: number, isAsked: (device: DeviceState) => boolean): void {
    this.load = load;
    for (const device of this.failing.keys()) if (!isAsked(device)) this.failing.delete(device);
    this.update();
  }

  private fail(device: DeviceState, { code }: FieldError): void {
    this.failing.set(device, code === 'BAD_FRAME' ? 'bus-monitor.badFrames' : 'bus-monitor.timeouts');
    this.update();
  }

  private update(): void {
    const status = this.current();
    if (this.shown && status.text === this.shown.text) return;
    this.shown = status;
    this.show(status);
  }

  private current(): NodeStatus {
    if (this.connection === 'down') return { fill: 'red', shape: 'ring', text: 'status.offline.OFFLINE' };
    const [failure] = this.failing.values();
    const trouble = failure ?? (this.connection && 'bus-monitor.lost');
    if (trouble) return { fill: 'yellow', shape: 'ring', text: trouble };
    return this.load === undefined ? {} : { fill: 'green', shape: 'dot', text: `${Math.round(this.load * 100)} %` };
  }
}
