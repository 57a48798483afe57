// Short-lived devices made from a form's values, so that the editor can read before anything is deployed.
import type { Channel } from '../../lib/line/channel';
import type { Profile } from '../../lib/loading/compile';
import type { SourceDevice } from '../../lib/loading/layout/lay-out';
import type { Protocol } from '../../lib/loading/protocols';
import type { Actions } from '../../lib/operations/actions';
import type { Value } from '../../lib/profile/format';
import type { Data } from './data-format';

export interface FormDevice {
  /** The named points, else those that the form selects. */
  read(names?: string[]): Promise<Data>;
  actions: Actions;
  /** One point's registers in hex, and its value in each byte order. */
  byteOrders?(name: string): Promise<{ hex: string; values: Record<string, Value> }>;
  /** Whoever opened its channel closes that. */
  close(): void;
}

/** What a node would send on its output 1, and under which topics. */
export interface FormFeed extends Omit<SourceDevice, 'id' | 'topic'> {
  units: { address: number; topic: string }[];
}

/** What a node's `form-device.ts` exports as `formDevice`. */
export interface FormDeviceType {
  /** The section of a profile that the node uses. */
  protocol: Protocol;
  open(config: Record<string, unknown>, channel: Channel, profile: Profile | undefined): FormDevice;
  /** Asks nothing of a device. */
  feed(config: Record<string, unknown>, channel: Channel, profile: Profile | undefined): FormFeed;
}
