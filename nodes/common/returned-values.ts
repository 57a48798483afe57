// Tells a node's own values, which a dashboard's widget has passed on, from what a user did with that widget.
// Both are copies of the node's last message: a move differs only in its payload and, unless that is switched off, `_client`.
import { isDeepStrictEqual } from 'node:util';
import type { NodeMessage } from 'node-red';
import { isEmpty, isRecord, parseNumber, show } from '../../lib/base/input';
import { WidgetHistory } from './widget-history';

/** What a message held when it left. It travels in `msg._sent`, so it outlasts any delay, and a deploy. */
interface Mark {
  node: string;
  serial: number;
  /** By point. A payload that is no object and no point's is under ''. */
  values: Record<string, unknown>;
  /** The dashboard's client that the message named already, as an answer to that client's move. */
  client?: unknown;
}

const MAX_MOVES = 1000;
const MAX_POINTS = 1000;
const STATES = new Map<unknown, boolean>([
  ...[true, 1, '1', 'true', 'on'].map((word) => [word, true] as const),
  ...[false, 0, '0', 'false', 'off'].map((word) => [word, false] as const),
]);

let lastSerial = 0;

function clientOf({ _client: client }: NodeMessage): unknown {
  return isRecord(client) ? client.socketId : undefined;
}

/** A switch passes a state on as its own words for on and off, and a text field a number as text. */
function isSame(sent: unknown, returned: unknown): boolean {
  if (typeof sent === 'boolean')
    return sent === STATES.get(typeof returned === 'string' ? returned.toLowerCase() : returned);
  return typeof sent === 'number' ? sent === parseNumber(returned) : isDeepStrictEqual(sent, returned);
}

/** States are too few to tell by, beside the point's own. */
function othersHolding(values: Mark['values'], point: string, value: unknown): string[] {
  if (typeof values[point] === 'boolean') return [];
  const counts = (name: string): boolean => typeof values[name] !== 'boolean' || !(point in values);
  return Object.keys(values).filter((name) => counts(name) && isSame(values[name], value));
}

function doubt(value: unknown, point: string, [other]: string[]): string {
  return (
    `${show(value)} was not written to ${point || 'any point'}, as it may be this node’s own reading of ${other || 'the device'} coming back. ` +
    'If it is, switch the widget’s pass-through off. If it is not, let the dashboard include client data, or delete msg._sent.'
  );
}

export class ReturnedValues {
  /** The messages whose widget was seen to move, by serial and point. Such a widget passes nothing more on from them. */
  private readonly moved = new Set<string>();
  private readonly histories = new Map<string, WidgetHistory>();
  private serialAtDeploy = lastSerial;

  constructor(
    private readonly nodeId: string,
    private readonly warn: (text: string) => void,
  ) {}

  mark(msg: NodeMessage): void {
    const { payload, point, action } = msg;
    const values = isRecord(payload) ? { ...payload } : { [typeof point === 'string' ? point : '']: payload };
    msg._sent = { node: this.nodeId, serial: ++lastSerial, values, client: clientOf(msg) } satisfies Mark;
    // Apart from the mark, as a widget merges its messages, and keeps an action that the later ones no longer have.
    if (!isEmpty(action)) msg._sentAction = action;
  }

  isOwn(msg: NodeMessage): boolean {
    return this.markOn(msg) !== undefined;
  }

  /** Its action is only what the node's own answer had. */
  hasOwnAction(msg: NodeMessage): boolean {
    return this.isOwn(msg) && msg.action === msg._sentAction;
  }

  /** A dashboard's client has acted on the message since it left. */
  isByClient(msg: NodeMessage): boolean {
    const client = clientOf(msg);
    return client !== undefined && client !== this.markOn(msg)?.client;
  }

  /** Whether the message brings back only what the node sent. `point` is where a plain value would be written. */
  isReturned(msg: NodeMessage, point = ''): boolean {
    const mark = this.markOn(msg);
    if (!mark) return false;
    const { payload } = msg;
    const { serial, values } = mark;
    if (this.isByClient(msg) && payload !== undefined) return false;
    if (isRecord(payload)) return Object.entries(payload).every(([name, value]) => isSame(values[name], value));
    const history = this.historyOf(point);
    const move = `${serial} ${point}`;
    // A reading that lacks the point, or has no value for it, leaves a widget with nothing.
    if (payload === undefined || payload === null || (!this.moved.has(move) && isSame(values[point], payload))) {
      history.noteReading(serial, payload);
      return true;
    }
    const others = this.moved.has(move) ? [] : othersHolding(values, point, payload);
    if (others.length > 0 && !history.isMove(serial, payload, others)) {
      if (history.noteDoubt(serial, payload, others)) this.warn(doubt(payload, point, others));
      return true;
    }
    history.noteMove(serial > this.serialAtDeploy && serial <= lastSerial);
    if (this.moved.size >= MAX_MOVES) this.moved.delete(this.moved.values().next().value as string);
    this.moved.add(move);
    return false;
  }

  /** A deploy has changed other nodes, which may be the widgets. */
  noteDeploy(): void {
    this.serialAtDeploy = lastSerial;
    for (const history of this.histories.values()) history.noteDeploy();
  }

  private historyOf(point: string): WidgetHistory {
    const history = this.histories.get(point) ?? new WidgetHistory();
    if (this.histories.size < MAX_POINTS) this.histories.set(point, history);
    return history;
  }

  private markOn({ _sent: mark }: NodeMessage): Mark | undefined {
    return isRecord(mark) && mark.node === this.nodeId && isRecord(mark.values) ? (mark as unknown as Mark) : undefined;
  }
}
