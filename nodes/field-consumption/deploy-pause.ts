// A deploy stops some nodes and leaves others running, and Node-RED drops what is sent to a stopped one.
import type { NodeAPI } from 'node-red';

/** Node-RED gives a node 15 s to close, and starts none if the new flows lack a node type. */
const LONGEST_PAUSE_MS = 20_000;

/** Lets the nodes that go on running wait for the others. It listens once for all, as an emitter warns of more than ten. */
export class DeployPause {
  /** Settled unless a deploy is under way. */
  over = Promise.resolve();
  private users = 0;
  private release = (): void => undefined;

  constructor(private readonly events: NodeAPI['events']) {}

  /** Gives the function that a node calls when it closes. */
  join(): () => void {
    if (this.users++ === 0) this.events.on('flows:stopping', this.begin).on('flows:started', this.end);
    return () => {
      if (--this.users > 0) return;
      this.events.off('flows:stopping', this.begin).off('flows:started', this.end);
      this.end();
    };
  }

  private readonly begin = (): void => {
    this.end();
    this.over = new Promise((resolve) => {
      const timer = setTimeout(resolve, LONGEST_PAUSE_MS);
      this.release = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  };

  private readonly end = (): void => this.release();
}
