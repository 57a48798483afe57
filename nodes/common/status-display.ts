import type { Node, NodeStatus } from 'node-red';

/** A text is a key in the node's message catalogue. */
export const WAITING: NodeStatus = { fill: 'grey', shape: 'ring', text: 'status.waiting' };
export const MISCONFIGURED: NodeStatus = { fill: 'red', shape: 'dot', text: 'status.misconfigured' };

const PAUSED: NodeStatus = { fill: 'grey', shape: 'dot', text: 'status.paused' };

/** The status under a node: its device's state, or a long job's progress while there is one. */
export class StatusDisplay {
  private status = WAITING;
  private paused = false;
  private percent: number | undefined;

  constructor(private readonly node: Node) {}

  show(status: NodeStatus): void {
    this.status = status;
    if (this.percent === undefined) this.node.status(this.paused ? PAUSED : status);
  }

  setPaused(paused: boolean): void {
    if (paused === this.paused) return;
    this.paused = paused;
    this.show(this.status);
  }

  warn(message: string): void {
    this.node.warn(message);
  }

  /** From 0 to 1, or undefined once the job is over. */
  progress(fraction: number | undefined): void {
    const percent = fraction === undefined ? undefined : Math.floor(100 * Math.min(Math.max(fraction, 0), 1));
    if (percent === this.percent) return;
    this.percent = percent;
    if (percent === undefined) this.show(this.status);
    else this.node.status({ fill: 'blue', shape: 'dot', text: `${percent} %` });
  }
}
