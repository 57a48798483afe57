import type { NodeStatus } from 'node-red';
import type { Notices } from './presence';
import { WAITING } from './status-display';

const MAX_NAMED = 5;

/** Sums up the states of a node's units in its one status: "18/20 ✓  ✗ 3, garage". */
export class UnitTally {
  private readonly online = new Set<string>();
  private readonly offline = new Map<string, NodeStatus>();
  private lastWarning: string | undefined;

  constructor(
    private readonly node: Notices,
    private readonly total: number,
  ) {}

  /** Takes the node's place for one unit. */
  noticesFor(label: string): Notices {
    return { show: (status) => this.count(label, status), warn: this.warn };
  }

  /** A connection that goes down gives every unit the same words, which are logged once. */
  private readonly warn = (message: string): void => {
    if (message !== this.lastWarning) this.node.warn(message);
    this.lastWarning = message;
  };

  private count(label: string, status: NodeStatus): void {
    if (status.fill === 'red') {
      this.online.delete(label);
      this.offline.set(label, status);
    } else {
      this.offline.delete(label);
      this.online.add(label);
      this.lastWarning = undefined;
    }
    this.node.show(this.summary(status));
  }

  private summary(latest: NodeStatus): NodeStatus {
    const { online, offline, total } = this;
    if (offline.size === total) return latest;
    const count = `${online.size}/${total} ✓`;
    if (offline.size === 0) return online.size > 0 ? { fill: 'green', shape: 'dot', text: count } : WAITING;
    const named = [...offline.keys()].slice(0, MAX_NAMED).join(', ') + (offline.size > MAX_NAMED ? '…' : '');
    return { fill: online.size > 0 ? 'yellow' : 'red', shape: 'ring', text: `${count}  ✗ ${named}` };
  }
}
