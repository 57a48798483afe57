import type { Node, NodeAPI, NodeMessage } from 'node-red';
import { type Actions, type DeviceEvent, requireConfirmation } from '../../lib/operations/actions';
import { badInput, closedError, FieldError, messageOf, toFieldError } from '../../lib/base/errors';
import { isEmpty, show } from '../../lib/base/input';
import { CLOSE_GRACE_MS } from '../../lib/line/line';
import { suggestion } from '../../lib/profile/faults';
import type { PollingConfig } from './config';
import { type Data, DataFormat, hasNoTopic } from './data-format';
import { InputJob } from './input-job';
import { Presence } from './presence';

/** What one kind of device node does. */
export interface Behaviour {
  /** The topic when the node has no name. */
  topic: string;
  /** The same for an input, which may name another address. */
  topicFor?(msg: NodeMessage): string;
  simulated: boolean;
  format?: Pick<PollingConfig, 'output' | 'onChange'>;
  /** The `read` action where it answers on output 1. Without it, `read` is one of the actions. */
  read?: (msg: NodeMessage) => Promise<Data>;
  /** The actions that this input can ask for. They answer on output 2. */
  actions(msg: NodeMessage): Actions;
  /** Hears how each input went, before its answer is sent. */
  settled?(msg: NodeMessage, error: FieldError | undefined): void;
  /** Stops all work, and makes what is pending fail with CLOSED. */
  close(): void | Promise<void>;
  /** Frees what the last inputs still needed, once they have ended. */
  dispose?(): void;
}

type Send = (messages: (NodeMessage | NodeMessage[] | null)[]) => void;

/** What all device nodes do alike: one input, outputs for data, replies and events, status, and closing. */
export class DeviceNode {
  readonly presence: Presence;
  private readonly behaviour: Behaviour;
  private readonly topic: string;
  private readonly format: DataFormat;
  private readonly jobs = new Set<InputJob>();
  private closing = false;
  private onIdle: (() => void) | undefined;

  /** `setUp` may throw for bad properties. It must not send anything before it has returned. */
  constructor(
    private readonly RED: NodeAPI,
    private readonly node: Node,
    setUp: (device: DeviceNode) => Behaviour,
  ) {
    this.presence = new Presence(node, (event) => {
      if (event.event === 'offline') this.format.forget();
      this.sendEvent(event);
    });
    try {
      this.behaviour = setUp(this);
    } catch (error) {
      this.behaviour = this.refuseAll(messageOf(error));
    }
    this.topic = node.name || this.behaviour.topic;
    const format = this.behaviour.format ?? { output: 'object', onChange: false };
    this.format = new DataFormat(this.topic, format, (msg) => RED.util.cloneMessage(msg));
    node.on('input', (msg, send, done) => void this.handle(msg, send, done));
    node.on('close', (_removed: boolean, done: () => void) => void this.close().then(done));
  }

  /** Polled values, on output 1. */
  sendData(data: Data): void {
    if (this.closing) return;
    const messages = this.format.forPoll(data);
    if (messages.length > 0) this.node.send([this.marked(messages), null, null]);
  }

  /** A message of another shape on output 1, such as a test's result. `carried` are an input's properties to keep. */
  sendResult(properties: Record<string, unknown>, carried?: Readonly<Record<string, unknown>>): void {
    if (this.closing) return;
    const msg: NodeMessage = carried ? this.RED.util.cloneMessage({ ...carried }) : {};
    this.node.send([this.stamp(Object.assign(msg, { timestamp: Date.now() }, properties)), null, null]);
  }

  sendEvent(event: DeviceEvent): void {
    if (!this.closing) this.node.send([null, null, this.stamp({ timestamp: Date.now(), ...event })]);
  }

  private async handle(msg: NodeMessage, send: Send, done: (error?: Error) => void): Promise<void> {
    const job = new InputJob(msg, done, this.presence, this.sendPart);
    const { behaviour } = this;
    this.jobs.add(job);
    try {
      if (this.closing) throw closedError();
      const name = isEmpty(msg.action) ? 'read' : msg.action;
      if (name === 'read' && behaviour.read) {
        const data = await behaviour.read(msg);
        behaviour.settled?.(msg, undefined);
        if (!job.ended) send([this.marked(this.format.forInput(data, msg, this.topicFor(msg))), null, null]);
      } else {
        const payload = await this.act(name, job);
        behaviour.settled?.(msg, undefined);
        if (payload !== undefined) msg.payload = payload;
        msg.timestamp = Date.now();
        if (!job.ended) send([null, this.stamp(msg, this.topicFor(msg)), null]);
      }
      job.end();
    } catch (thrown) {
      const error = toFieldError(thrown);
      behaviour.settled?.(msg, error);
      job.end(error);
    }
    this.jobs.delete(job);
    if (this.jobs.size === 0) this.onIdle?.();
  }

  private async act(name: unknown, job: InputJob): Promise<unknown> {
    const actions = this.behaviour.actions(job.msg);
    if (name === 'cancel') {
      const reason = new FieldError('CLOSED', 'The job was ended by a cancel action.');
      return { cancelled: [...this.jobs].filter((other) => other.abort(reason)).length };
    }
    const action = typeof name === 'string' && Object.hasOwn(actions, name) ? actions[name] : undefined;
    if (!action) {
      const known = [...new Set(['read', ...Object.keys(actions), 'cancel'])];
      const hint = typeof name === 'string' ? suggestion(name, known) : '';
      throw badInput(`This device has no action ${show(name)}.${hint} Its actions are ${known.join(', ')}.`);
    }
    if (action.confirm) requireConfirmation(job.confirmed, `${show(name)} ${action.confirm}`);
    return action.run(job.msg.payload, job);
  }

  private readonly sendPart = (input: NodeMessage, properties: Record<string, unknown>): void => {
    const msg = this.RED.util.cloneMessage(input);
    // The input may be the last batch of an earlier download, and a Join node acts on the mere property.
    delete msg.complete;
    this.node.send([
      null,
      this.stamp(Object.assign(msg, { timestamp: Date.now() }, properties), this.topicFor(input)),
      null,
    ]);
  };

  private topicFor(msg: NodeMessage): string {
    return this.node.name || (this.behaviour.topicFor?.(msg) ?? this.topic);
  }

  private stamp(msg: NodeMessage, topic = this.topic): NodeMessage {
    if (hasNoTopic(msg)) msg.topic = topic;
    if (this.behaviour.simulated) msg.simulated = true;
    return msg;
  }

  private marked(messages: NodeMessage[]): NodeMessage | NodeMessage[] {
    if (this.behaviour.simulated) for (const msg of messages) msg.simulated = true;
    return messages.length === 1 ? (messages[0] as NodeMessage) : messages;
  }

  private refuseAll(problem: string): Behaviour {
    this.node.error(problem);
    this.presence.show({ fill: 'red', shape: 'dot', text: 'status.misconfigured' });
    return {
      topic: this.node.type,
      simulated: false,
      close: () => undefined,
      actions() {
        throw badInput(problem);
      },
    };
  }

  private async close(): Promise<void> {
    this.closing = true;
    for (const job of this.jobs) job.abort(closedError());
    let timer: NodeJS.Timeout | undefined;
    // A procedure may still be putting its device back in a safe state, and its error will say how that went.
    const idle = new Promise<void>((resolve) => {
      this.onIdle = resolve;
      if (this.jobs.size === 0) resolve();
      else timer = setTimeout(resolve, CLOSE_GRACE_MS + 1000);
    });
    try {
      await this.behaviour.close();
    } catch (error) {
      this.node.error(messageOf(error));
    }
    await idle;
    clearTimeout(timer);
    for (const job of this.jobs) job.end(closedError());
    this.behaviour.dispose?.();
  }
}
