import type { Node } from 'node-red';
import { badInput, messageOf } from '../../lib/base/errors';
import { Meters } from '../../lib/operations/consumption/meters';
import type { ConsumptionOptions } from './options';

const KEY = 'consumption';
const SAVE_DELAY_MS = 1000;
const MAX_HANDED_OVER = 1000;

/** The meters of nodes that a deploy has closed, by id. Unless a store is set up, Node-RED erases such a node's context. */
export type HandedOver = Map<string, unknown>;

/** A node's meters in its context. Only callbacks are used, as some stores have no other access. */
export class StoredMeters {
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    readonly meters: Meters,
    private readonly node: Node,
    private readonly store: string | undefined,
    private readonly handedOver: HandedOver,
  ) {}

  static async load(node: Node, options: ConsumptionOptions, handedOver: HandedOver): Promise<StoredMeters> {
    const stored = await new Promise((resolve, reject) => {
      node.context().get(KEY, options.store, (error, value) => {
        if (error) reject(badInput(`The context store can’t be read: ${messageOf(error)}`));
        else resolve(value);
      });
    });
    const meters = new Meters(options, handedOver.get(node.id) ?? stored);
    handedOver.delete(node.id);
    if (meters.damaged > 0) node.warn(`Stored counters that could not be read, and begin again: ${meters.damaged}.`);
    return new StoredMeters(meters, node, options.store, handedOver);
  }

  close(removed: boolean): Promise<void> {
    if (!removed && this.handedOver.size < MAX_HANDED_OVER) this.handedOver.set(this.node.id, this.meters.stored);
    return this.save();
  }

  saveSoon(): void {
    this.timer ??= setTimeout(() => void this.save(), SAVE_DELAY_MS);
  }

  /** Never rejects. */
  async save(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const error = await new Promise((resolve) => {
      this.node.context().set(KEY, this.meters.stored, this.store, resolve);
    }).catch((thrown: unknown) => thrown);
    if (error) this.node.error(`The counters could not be stored: ${messageOf(error)}`);
  }
}
