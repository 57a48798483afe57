import type { Node, NodeStatus } from 'node-red';
import type { DeviceEvent } from '../../lib/operations/actions';
import type { FieldError } from '../../lib/base/errors';

const WAITING: NodeStatus = { fill: 'grey', shape: 'ring', text: 'status.waiting' };
const ONLINE: NodeStatus = { fill: 'green', shape: 'dot', text: 'status.online' };

/** Whether a device answers, told once for each change: as an event, in the status and in the log. */
export class Presence {
  private state: 'unknown' | 'online' | 'offline' = 'unknown';
  private code: string | undefined;
  private status = WAITING;
  private percent: number | undefined;

  constructor(
    private readonly node: Node,
    private readonly emit: (event: DeviceEvent) => void,
  ) {
    node.status(WAITING);
  }

  get isOffline(): boolean {
    return this.state === 'offline';
  }

  online(): void {
    if (this.state === 'online') return;
    this.state = 'online';
    this.code = undefined;
    this.show(ONLINE);
    this.emit({ event: 'online' });
  }

  offline({ code, message }: FieldError): void {
    if (code === 'CLOSED' || code === this.code) return;
    this.code = code;
    this.show({ fill: 'red', shape: 'ring', text: `status.offline.${code}` });
    if (this.state === 'offline') return;
    this.state = 'offline';
    this.node.warn(message);
    this.emit({ event: 'offline', payload: { code, message } });
  }

  /** The status between long jobs. Its text is a key in the node's message catalogue. */
  show(status: NodeStatus): void {
    this.status = status;
    if (this.percent === undefined) this.node.status(status);
  }

  /** A long job's progress from 0 to 1, or undefined once it is over. */
  progress(fraction: number | undefined): void {
    const percent = fraction === undefined ? undefined : Math.floor(100 * Math.min(Math.max(fraction, 0), 1));
    if (percent === this.percent) return;
    this.percent = percent;
    this.node.status(percent === undefined ? this.status : { fill: 'blue', shape: 'dot', text: `${percent} %` });
  }
}
