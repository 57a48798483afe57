import type { NodeStatus } from 'node-red';
import type { FieldError } from '../../lib/base/errors';
import type { DeviceEvent } from '../../lib/operations/actions';
import type { Origin } from './origin';

const ONLINE: NodeStatus = { fill: 'green', shape: 'dot', text: 'status.online' };

/** Where a device's state is told: a node's status and its log. */
export interface Notices {
  show(status: NodeStatus): void;
  warn(message: string): void;
}

/** Whether a device answers, told once for each change: as an event, in the status and in the log. */
export class Presence {
  private state: 'unknown' | 'online' | 'offline' = 'unknown';
  private whileOnline = ONLINE;
  private code: string | undefined;

  constructor(
    private readonly notices: Notices,
    private readonly origin: Origin,
    private readonly emit: (event: DeviceEvent) => void,
  ) {}

  get isOnline(): boolean {
    return this.state === 'online';
  }

  get isOffline(): boolean {
    return this.state === 'offline';
  }

  online(): void {
    if (this.state === 'online') return;
    this.state = 'online';
    this.code = undefined;
    this.notices.show(this.whileOnline);
    this.emit({ event: 'online' });
  }

  /** For a device that answers, yet does not give what is asked of it. Nothing, once it does. */
  trouble(trouble: { kind: string; message: string } | undefined): void {
    this.whileOnline = trouble ? { fill: 'yellow', shape: 'ring', text: `status.trouble.${trouble.kind}` } : ONLINE;
    if (trouble) this.notices.warn(trouble.message);
    if (this.state === 'online') this.notices.show(this.whileOnline);
  }

  offline({ code, message }: FieldError): void {
    // At each failure, as an input's read may have worked during the outage.
    if (code === 'OFFLINE') this.origin.endAll();
    else this.origin.end();
    if (code === 'CLOSED' || code === this.code) return;
    this.code = code;
    this.notices.show({ fill: 'red', shape: 'ring', text: `status.offline.${code}` });
    if (this.state === 'offline') return;
    this.state = 'offline';
    this.notices.warn(message);
    this.emit({ event: 'offline', payload: { code, message } });
  }
}
