import type { Node, NodeAPI } from 'node-red';
import { badInput, messageOf } from '../../lib/base/errors';
import { Channel } from '../../lib/line/channel';
import { type Config, lineOf } from './config';
import { watchConfigNodes } from './config-watch';
import { type Behaviour, InputHandler } from './input-handler';
import { InputRules } from './input-rules';
import { type OutputOptions, Outputs } from './outputs';
import type { Notices } from './presence';
import { MISCONFIGURED, StatusDisplay, WAITING } from './status-display';
import { UnitTally } from './unit-tally';
import { withCursors } from './with-cursors';

/** The life of a device node: it is set up from its properties, again when its config nodes are replaced, and closed. */
export class DeviceNode {
  private readonly status: StatusDisplay;
  private rules: InputRules;
  private inputs: InputHandler;
  private channel: Channel | undefined;
  /** Those of each unit, which stop with the node. */
  private readonly outputs: Outputs[] = [];
  private closed = false;

  /** `setUp` may throw for bad properties. It must not send anything before it has returned. */
  constructor(
    private readonly RED: NodeAPI,
    private readonly node: Node,
    private readonly config: Config,
    private readonly setUp: (node: DeviceNode) => Behaviour,
  ) {
    this.status = new StatusDisplay(node);
    this.rules = new InputRules(node, {});
    this.inputs = this.start();
    const stopWatching = watchConfigNodes(
      RED,
      config,
      () => void this.restart(),
      () => this.rules.noteDeploy(),
    );
    node.on('input', (msg, send, done) => void this.inputs.handle(msg, send, done));
    node.on('close', (_removed: boolean, done: () => void) => {
      this.closed = true;
      stopWatching();
      void this.stop().then(done);
    });
  }

  get name(): string | undefined {
    return this.node.name;
  }

  /** For `setUp`: the node's use of its field-connection, which is ended if the set-up fails. */
  openChannel(): Channel {
    return (this.channel = new Channel(lineOf(this.RED, this.config)));
  }

  /** For `setUp`: the outputs for one device. */
  outputsFor(options: OutputOptions, notices: Notices = this.status): Outputs {
    const outputs = new Outputs(this.RED, this.node, notices, { ...options, finish: this.rules.finish });
    this.outputs.push(outputs);
    return outputs;
  }

  /** For `setUp`: the status of a node with this many units. */
  tallyOf(units: number): UnitTally {
    return new UnitTally(this.status, units);
  }

  showPaused(paused: boolean): void {
    this.status.setPaused(paused);
  }

  private start(): InputHandler {
    let behaviour: Behaviour;
    this.status.setPaused(false);
    this.status.show(WAITING);
    try {
      this.rules = new InputRules(this.node, this.config);
      behaviour = withCursors(this.setUp(this), this.node.id, this.RED.settings.userDir);
      const fault = this.rules.faultFor(behaviour);
      if (fault) this.node.warn(fault);
    } catch (error) {
      void this.channel?.close();
      this.rules = new InputRules(this.node, {});
      behaviour = this.refuseAll(messageOf(error));
    }
    return new InputHandler(this.node, this.status, behaviour, this.rules);
  }

  private stop(): Promise<void> {
    for (const outputs of this.outputs.splice(0)) outputs.close();
    return this.inputs.close();
  }

  private async restart(): Promise<void> {
    const old = this.inputs;
    await this.stop();
    if (!this.closed && this.inputs === old) this.inputs = this.start();
  }

  private refuseAll(problem: string): Behaviour {
    this.node.error(problem);
    this.status.show(MISCONFIGURED);
    return {
      outputs: this.outputsFor({ topic: this.node.type, simulated: false }),
      close: () => undefined,
      actions() {
        throw badInput(problem);
      },
    };
  }
}
