// A station hands over its events to whoever talks to it. Those whose node is not running are kept for it here.
import type { Line } from '../../../line/line';
import { broadcastAddress, decodeHeader, type Sizes } from '../asdu/asdu';
import { CAUSE } from '../asdu/types';

/** For each link. Past these, the oldest are forgotten. */
const MAX_KEPT = 10_000;
const KEEP_MS = 600_000;
/** A node that has stopped is expected back for this long, which covers a deploy. */
const RETURN_MS = 60_000;

const EVENT_CAUSES: readonly number[] = [CAUSE.spontaneous, CAUSE.initialised, CAUSE.remoteCommand, CAUSE.localCommand];

/** Both maps hold times, the oldest first. */
interface Store {
  /** All the nodes on a link are given one buffer, so it is kept once. */
  events: Map<Buffer, number>;
  /** By the common address of each node that has stopped. */
  stopped: Map<number, number>;
}

/** By port and station, as the editor and each deploy may make a new line for the same port. */
const ON_PORTS = new Map<string, Store>();
const ON_SIMULATED_LINES = new WeakMap<Line, Map<string, Store>>();

/** One node's access to what is kept for its link. */
export class KeptEvents {
  private readonly stores: Map<string, Store>;
  private readonly place: string;

  constructor(
    line: Line,
    station: string,
    private readonly sizes: Sizes,
  ) {
    this.stores = line.isSimulated ? (ON_SIMULATED_LINES.get(line) ?? new Map<string, Store>()) : ON_PORTS;
    if (line.isSimulated) ON_SIMULATED_LINES.set(line, this.stores);
    this.place = `${line.transport.name}/${station}`;
    for (const [place, store] of this.stores) if (isEmpty(trimmed(store))) this.stores.delete(place);
  }

  /** The node with this common address has stopped. */
  expect(commonAddress: number): void {
    const { stopped } = this.store();
    stopped.delete(commonAddress);
    stopped.set(commonAddress, performance.now());
  }

  /** Whether a node that takes this common address has just stopped. */
  expects(commonAddress: number): boolean {
    const { stopped } = this.store();
    return stopped.has(commonAddress) || stopped.has(broadcastAddress(this.sizes.commonAddressSize));
  }

  /** Present values and answers are not kept, as the node will ask for its own. */
  keep(asdu: Buffer): void {
    if (EVENT_CAUSES.includes(decodeHeader(asdu, this.sizes)?.cause ?? 0)) {
      this.store().events.set(asdu, performance.now());
    }
  }

  take(owns: (commonAddress: number) => boolean): Buffer[] {
    const { events } = this.store();
    const own = [...events.keys()].filter((asdu) => owns(decodeHeader(asdu, this.sizes)?.commonAddress ?? -1));
    for (const asdu of own) events.delete(asdu);
    return own;
  }

  private store(): Store {
    const store = this.stores.get(this.place) ?? { events: new Map(), stopped: new Map() };
    this.stores.set(this.place, store);
    return trimmed(store);
  }
}

function trimmed(store: Store): Store {
  trim(store.events, KEEP_MS);
  trim(store.stopped, RETURN_MS);
  return store;
}

function isEmpty({ events, stopped }: Store): boolean {
  return events.size + stopped.size === 0;
}

function trim<Key>(times: Map<Key, number>, lifeMs: number): void {
  const since = performance.now() - lifeMs;
  for (const [key, at] of times) {
    if (at >= since && times.size <= MAX_KEPT) return;
    times.delete(key);
  }
}
