import type { Node } from 'node-red';
import { badInput, messageOf } from '../../lib/base/errors';
import { Meters } from '../../lib/operations/consumption/meters';
import type { ConsumptionOptions } from './options';

const KEY = 'consumption';
const SAVE_DELAY_MS = 1000;

/** A node's meters in its context. Only callbacks are used, as some stores have no other access. */
export class StoredMeters {
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    readonly meters: Meters,
    private readonly node: Node,
    private readonly store: string | undefined,
  ) {}

  static async load(node: Node, options: ConsumptionOptions): Promise<StoredMeters> {
    const stored = await new Promise((resolve, reject) => {
      node.context().get(KEY, options.store, (error, value) => {
        if (error) reject(badInput(`The context store can’t be read: ${messageOf(error)}`));
        else resolve(value);
      });
    });
    const meters = new Meters(options, stored);
    if (meters.damaged > 0) node.warn(`Stored counters that could not be read, and begin again: ${meters.damaged}.`);
    return new StoredMeters(meters, node, options.store);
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
