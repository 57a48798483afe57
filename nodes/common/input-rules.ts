import type { Node, NodeMessage } from 'node-red';
import { badInput } from '../../lib/base/errors';
import { isEmpty, isRecord, readBoolean, readChoice, readText, show } from '../../lib/base/input';
import { ReturnedValues } from './returned-values';

/** What an input asks for. */
export interface Order {
  action: unknown;
  payload: unknown;
}

export interface WritablePoints {
  isWritable?(point: string): boolean;
  /** Writing it may open a gate or start a motor, so an input that is in doubt is refused. */
  isSwitch?(point: string): boolean;
}

function isInjectsTimestamp(payload: unknown): boolean {
  return typeof payload === 'number' && Math.abs(payload - Date.now()) < 60_000;
}

/** What a node's `onInput`, `writePoint`, `latestWrite` and `keepAction` make of its inputs and answers. */
export class InputRules {
  readonly latestWrite: boolean;
  /** The last step for each message that leaves. Unset where there is nothing to do, so that polls pay nothing. */
  readonly finish: ((msg: NodeMessage) => void) | undefined;
  private readonly onInput: 'read' | 'write' | 'flex';
  private readonly writePoint: string;
  private readonly returned: ReturnedValues | undefined;
  private hasWarned = false;

  constructor(
    private readonly node: Node,
    config: Record<string, unknown>,
  ) {
    this.onInput = readChoice('onInput', config.onInput, ['read', 'write', 'flex'], 'read');
    this.writePoint = readText('writePoint', config.writePoint, '').trim();
    this.latestWrite = readBoolean('latestWrite', config.latestWrite, false);
    const keepAction = readBoolean('keepAction', config.keepAction, true);
    const mayWrite = this.onInput === 'write' || this.writePoint !== '';
    const returned = mayWrite ? new ReturnedValues(node.id, (text) => node.warn(text)) : undefined;
    this.returned = returned;
    if (keepAction && !returned) return;
    this.finish = (msg) => {
      if (!keepAction && msg.action !== undefined) {
        if (!isEmpty(msg.action)) msg.answered = msg.action;
        delete msg.action;
      }
      returned?.mark(msg);
    };
  }

  /** What is wrong with the properties for this device, short of keeping it from being read. */
  faultFor(points: WritablePoints): string | undefined {
    if (!this.writePoint || (points.isWritable?.(this.writePoint) ?? true)) return undefined;
    return `writePoint is ${show(this.writePoint)}, but the device has no writable point of that name.`;
  }

  noteDeploy(): void {
    this.returned?.noteDeploy();
  }

  /** Nothing for a message that only brings the node's own values back. */
  orderIn(msg: NodeMessage, points: WritablePoints): Order | undefined {
    const { action, payload } = msg;
    const { onInput, returned } = this;
    const isPlain = !isRecord(payload);
    // A widget hands on the action of the answer that it shows, with its own plain value.
    const mayBeLeftover = action === 'write' || (isPlain && (action === 'read' || action === 'describe'));
    const hasOwnAction = onInput === 'write' && returned?.hasOwnAction(msg) === true;
    const isImplied = isEmpty(action) || (hasOwnAction && mayBeLeftover);
    if (hasOwnAction && !isImplied) this.warnOfLeftover(msg);
    if (isImplied && onInput === 'read') this.warnOfWrite(msg, points);
    if ((isImplied ? onInput : action) !== 'write') return { action: isImplied ? onInput : action, payload };

    const point = isPlain ? this.pointFor(msg, points) : undefined;
    if ((isImplied || isPlain) && returned?.isReturned(msg, point)) return undefined;
    if (!isEmpty(action) && action !== 'write') {
      // The flow may mean the action again, with whatever payload a Trigger node has left.
      if (point !== undefined && points.isSwitch?.(point) && !returned?.isByClient(msg)) {
        const cure = 'To write, remove msg.action or untick Keep msg.action. Otherwise remove msg._sent.';
        throw badInput(`The input has the action ${show(action)} and the value ${show(payload)}. ${cure}`);
      }
      msg.action = 'write';
    }
    if (!isPlain) return { action: 'write', payload };
    if (point !== undefined && payload !== undefined) return { action: 'write', payload: { [point]: payload } };
    const plain = 'For a plain value, set the node’s writePoint, or msg.topic to the name of a writable point.';
    throw badInput(`The payload must be an object like {point: value}, not ${show(payload)}. ${plain}`);
  }

  private pointFor(msg: NodeMessage, points: WritablePoints): string | undefined {
    const { topic, point } = msg;
    if (this.writePoint) return this.writePoint;
    if (typeof topic !== 'string') return undefined;
    if (points.isWritable?.(topic)) return topic;
    // A widget keeps the topic of the node's own message for one point.
    const isOwnTopic = typeof point === 'string' && topic.endsWith(`/${point}`) && this.returned?.isOwn(msg);
    return isOwnTopic ? point : undefined;
  }

  /** Any other action may well be meant again, and to take it for a write could open a gate. */
  private warnOfLeftover({ action, payload }: NodeMessage): void {
    const isValue = (typeof payload === 'number' && !isInjectsTimestamp(payload)) || typeof payload === 'boolean';
    if (this.hasWarned || !isValue) return;
    this.hasWarned = true;
    this.node.warn(
      `An input still had the action ${show(action)} of this node’s answer, so ${show(payload)} was not written. ` +
        'If a widget shows the answers, untick Keep msg.action.',
    );
  }

  private warnOfWrite({ payload, topic, quality }: NodeMessage, points: WritablePoints): void {
    // A reading that sets off the next read is no write.
    if (this.hasWarned || quality !== undefined || isEmpty(payload)) return;
    const isWritable = (name: string): boolean => points.isWritable?.(name) === true;
    const isFlex = isRecord(payload) && 'fc' in payload && 'address' in payload;
    const isWrite = isRecord(payload)
      ? Object.keys(payload).some(isWritable)
      : !isInjectsTimestamp(payload) && (this.writePoint !== '' || (typeof topic === 'string' && isWritable(topic)));
    if (!isFlex && !isWrite) return;
    this.hasWarned = true;
    const action = isFlex ? 'flex' : 'write';
    this.node.warn(
      `An input without msg.action is a read, so its payload was not ${isFlex ? 'sent' : 'written'}. ` +
        `Set msg.action to "${action}", or the node’s On input to ${action}.`,
    );
  }
}
