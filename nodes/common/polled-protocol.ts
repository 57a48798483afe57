import type { NodeMessage } from 'node-red';
import type { Range } from '../../lib/base/input';
import type { ListedUnit } from '../../lib/base/unit-list';
import type { Channel } from '../../lib/line/channel';
import type { DeviceState } from '../../lib/line/device-state';
import type { Priority } from '../../lib/line/session';
import type { SimulatorFactory } from '../../lib/line/streams/simulator';
import type { Actions, DeviceEvent } from '../../lib/operations/actions';
import type { PlacedPoint, ReadSelection } from '../../lib/operations/read-selection';
import type { CompiledHead } from '../../lib/profile/format';
import type { PointSet, Snapshot } from '../../lib/profile/point-set';
import type { PollingConfig } from './config';

export interface PolledDevice<P extends PlacedPoint> {
  readonly state: DeviceState;
  readonly map: { points: PointSet<P> };
  select(names?: readonly string[]): ReadSelection<P>;
  read(selection: ReadSelection<P>, priority?: Priority): Promise<Snapshot>;
}

/** One node's settings, and how its protocol makes devices of them. */
export interface PolledProtocol<Device> {
  config: PollingConfig;
  /** The profile's id; without one nothing can be read by name. */
  model: string | undefined;
  head: CompiledHead | undefined;
  /** Begins a topic when there is no model. */
  name: string;
  /** The node's own, or the first of its list. */
  address: number;
  /** Set where the node was given a list, even of one. */
  list?: readonly ListedUnit[];
  /** The property of an input that names another address. */
  addressProperty: string;
  addresses: Range;
  /** For an action that names its address in its payload: the input as if it had `addressProperty`. */
  routeOf?(action: unknown, msg: NodeMessage): NodeMessage;
  /** On the node's own channel, unless it is given another. */
  device(address: number, deadline?: number, via?: Channel): Device;
  actions(device: Device): Actions;
  simulate(address: number): SimulatorFactory;
  watch?(device: Device): ((snapshot: Snapshot) => DeviceEvent[]) | undefined;
}
