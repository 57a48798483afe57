import type { TimeZone } from '../../../base/time-zone';
import type { LinkOptions } from '../link101/link-exchanges';
import type { Link } from '../link101/link';
import type { Iec101Map, Iec101Profile } from '../map';
import type { Kind } from '../section';
import type { PendingRequests, RequestOptions } from './pending-requests';
import type { PeriodicTask } from './periodic-task';
import type { Report, Selection } from './process-image';

export interface MasterOptions extends Omit<LinkOptions, 'singleCharacter' | 'continuous'>, RequestOptions {
  profile: Iec101Profile | undefined;
  zone: TimeZone;
  points: string[] | undefined;
  intervalMs: number;
  interrogationIntervalMs: number;
  clockSyncIntervalMs: number;
  password?: string;
  /** It does only what it is asked, and not even interrogates at link start. */
  passive?: boolean;
}

/** Sees a report before the observer does. True keeps it from the observer. */
export type Tap = (report: Report, kind: Kind, isAnswer: boolean) => boolean;

/** What the procedures need of their master. */
export interface MasterContext {
  readonly map: Iec101Map;
  readonly options: MasterOptions;
  readonly link: Link;
  readonly requests: PendingRequests;
  readonly usual: Selection;
  readonly interrogation: PeriodicTask;
  readonly charMs: number;
  tap: Tap | undefined;
}
