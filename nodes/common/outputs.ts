import type { Node, NodeAPI, NodeMessage } from 'node-red';
import { badInput, messageOf } from '../../lib/base/errors';
import type { DeviceEvent } from '../../lib/operations/actions';
import { ChangeFilter, type ChangeRules } from './change-filter';
import type { PollingConfig } from './config';
import { asObject, asPoints, type Data, hasNoTopic } from './data-format';
import { nextMessageId } from './message-id';
import { Origin } from './origin';
import { type Notices, Presence } from './presence';

export interface OutputOptions extends ChangeRules, Partial<Pick<PollingConfig, 'output' | 'onChange'>> {
  /** The topic when the node has no name. */
  topic: string;
  simulated: boolean;
  /** For a unit of a list. Its messages carry this, and its topics have the node's name in them already. */
  unitId?: number;
  /** The last step for each message. */
  finish?: (msg: NodeMessage) => void;
}

export function ownTopic(nodeName: string | undefined, options: Pick<OutputOptions, 'topic' | 'unitId'>): string {
  return (options.unitId === undefined && nodeName) || options.topic;
}

/** One device's messages on its node's outputs: 1 data, 2 replies, 3 events. */
export class Outputs {
  readonly presence: Presence;
  readonly origin: Origin;
  private readonly options: Pick<OutputOptions, 'finish' | 'output' | 'simulated' | 'unitId'>;
  private readonly topic: string;
  private readonly changes: ChangeFilter | undefined;
  private closed = false;

  constructor(
    private readonly RED: NodeAPI,
    private readonly node: Node,
    notices: Notices,
    options: OutputOptions,
  ) {
    // V8 gives each object made by spreading a shape of its own, which a thousand nodes' polls would pay for.
    this.options = {
      finish: options.finish,
      output: options.output,
      simulated: options.simulated,
      unitId: options.unitId,
    };
    this.topic = ownTopic(node.name, options);
    this.changes = options.onChange ? new ChangeFilter(options) : undefined;
    this.origin = new Origin(node.id, this.topic, () => this.changes?.reset(), options.unitId);
    this.presence = new Presence(notices, this.origin, (event) => {
      if (event.event === 'offline') this.changes?.reset();
      this.sendEvent(event);
    });
  }

  get isSimulated(): boolean {
    return this.options.simulated;
  }

  /** Values that no input asked for. */
  sendData(data: Data): void {
    const news = this.changes?.changesIn(data) ?? data;
    if (this.closed || Object.keys(news.payload).length === 0) return;
    const messages = this.dataMessages(news);
    if (!Array.isArray(messages)) messages._msgid = nextMessageId();
    this.node.send([messages, null, null]);
  }

  /** A message of another shape on output 1, such as a test's result. `carried` are an input's properties to keep. */
  sendResult(properties: Record<string, unknown>, carried?: Readonly<Record<string, unknown>>): void {
    if (this.closed) return;
    // It is called from a socket's handler, where a property that Node-RED can't copy would end the process.
    try {
      this.node.send([this.stamp(Object.assign(this.clone({ ...carried }), properties)), null, null]);
    } catch (error) {
      this.node.error(`The result could not be sent with its input’s properties: ${messageOf(error)}`);
      this.node.send([this.stamp({ ...properties }), null, null]);
    }
  }

  sendEvent(event: DeviceEvent): void {
    if (!this.closed) this.node.send([null, null, this.stamp({ ...event })]);
  }

  /** For output 1. `topic` is that of the device that the input reached, if it is another. */
  dataMessages(data: Data, input?: NodeMessage, topic?: string): NodeMessage | NodeMessage[] {
    if (input && topic === undefined) this.changes?.noteRead(data);
    const shown = this.topicFor(topic);
    const { output, simulated, unitId, finish } = this.options;
    const messages = output === 'points' ? asPoints(data, shown, input, this.clone) : [asObject(data, shown, input)];
    if (simulated) for (const msg of messages) msg.simulated = true;
    if (unitId !== undefined && topic === undefined) for (const msg of messages) msg.unitId = unitId;
    this.origin.mark(messages, topic);
    if (finish) for (const msg of messages) finish(msg);
    return messages.length === 1 ? (messages[0] as NodeMessage) : messages;
  }

  /** Gives a message its time, and its topic if it has none. */
  stamp(msg: NodeMessage, topic?: string): NodeMessage {
    msg.timestamp = Date.now();
    if (hasNoTopic(msg)) msg.topic = this.topicFor(topic);
    if (this.options.simulated) msg.simulated = true;
    if (this.options.unitId !== undefined && topic === undefined) msg.unitId = this.options.unitId;
    this.options.finish?.(msg);
    return msg;
  }

  readonly clone = (msg: NodeMessage): NodeMessage => {
    try {
      return this.RED.util.cloneMessage(msg);
    } catch (error) {
      throw badInput(`Node-RED can’t copy the message (${messageOf(error)}). Remove its deeply nested properties.`);
    }
  };

  /** From now on it sends nothing unasked. */
  close(): void {
    this.closed = true;
    this.origin.close();
  }

  /** The topic of its own device's messages, or of another's. */
  topicFor(other?: string): string {
    return other === undefined || (this.node.name && this.options.unitId === undefined) ? this.topic : other;
  }
}
