import type { SerialQueue } from '../../../base/serial-queue';
import type { TimeZone } from '../../../base/time-zone';
import type { Channel } from '../../../line/channel';
import type { Link, LinkListener } from '../link';
import type { Iec101Map, Iec101Profile } from '../map';
import type { StationDriver } from '../station/script';
import type { Health } from './health';
import type { PendingRequests, RequestOptions } from './pending-requests';
import type { PeriodicTask } from './periodic-task';
import type { ProcessData } from './process-data';
import type { Selection } from './selection';

export interface MasterOptions extends RequestOptions {
  openLink(channel: Channel, listener: LinkListener): Link;
  /** The standard that the station keeps to. 104 has neither the test command 104 nor the delay command. */
  standard: 101 | 104;
  profile: Iec101Profile | undefined;
  driver?: StationDriver;
  zone: TimeZone;
  points: string[] | undefined;
  intervalMs: number;
  align?: boolean;
  timeoutMs: number;
  interrogationIntervalMs: number;
  clockSyncIntervalMs: number;
  password?: string;
  /** It does only what it is asked, and not even interrogates at link start. */
  passive?: boolean;
}

/** What the procedures need of their master. */
export interface MasterContext {
  readonly map: Iec101Map;
  readonly options: MasterOptions;
  readonly link: Link;
  readonly requests: PendingRequests;
  readonly procedures: SerialQueue;
  readonly data: ProcessData;
  readonly health: Health;
  readonly usual: Selection;
  readonly interrogation: PeriodicTask;
}
