// What a server node makes of a message: values, the news that a device has gone, or the reply to a write.
import type { NodeMessage } from 'node-red';
import { badInput } from '../../lib/base/errors';
import { isEmpty, isRecord, show } from '../../lib/base/input';
import type { FedValue, ServedValues } from '../../lib/operations/served-values';
import type { Value } from '../../lib/profile/format';
import type { Point } from '../../lib/profile/point';
import { cameFrom, spellOf } from './origin';
import type { ServerWrites } from './server-writes';

/** Nothing that comes in makes the server send a write, so no loop through it can repeat one. */
export function takeInput<P extends Point>(msg: NodeMessage, values: ServedValues<P>, writes: ServerWrites<P>): void {
  const action = isEmpty(msg.action) ? msg.answered : msg.action;
  const isRead = isEmpty(action) || action === 'read';
  // A reading keeps the properties of the input that asked for it, which may have been an event or a reply.
  if (isRead && msg.quality !== undefined) {
    if (!isFailedInput(msg)) takeValues(msg, values, writes);
  } else if (msg._write !== undefined) {
    writes.takeReply(msg);
  } else if (msg.event === 'offline') {
    const gone = topicOf(msg);
    values.distrust(({ topic }) => topic === gone);
  } else if (isRead && msg.event === undefined && msg.error === undefined) {
    takeValues(msg, values, writes);
  }
}

/** An old reading that a Catch node brings, because it was the input of another node's failed read. */
function isFailedInput(msg: NodeMessage): boolean {
  const source = isRecord(msg.error) && isRecord(msg.error.source) ? msg.error.source.id : undefined;
  return typeof source === 'string' && !cameFrom(msg, source);
}

function takeValues<P extends Point>(msg: NodeMessage, values: ServedValues<P>, writes: ServerWrites<P>): void {
  const { payload, quality, units, timestamps } = msg;
  const timestamp = timeOf(msg.timestamp) ?? Date.now();
  let topic = topicOf(msg);
  let names: string[];
  let fedAs: (name: string) => FedValue;
  if (isRecord(payload)) {
    names = Object.keys(payload);
    fedAs = (name) =>
      fedValue(payload[name], entry(quality, name) ?? quality, entry(units, name), entry(timestamps, name));
  } else {
    const name = typeof msg.point === 'string' ? msg.point : topic.slice(topic.lastIndexOf('/') + 1);
    if (topic === name || topic.endsWith(`/${name}`)) topic = topic.slice(0, -name.length - 1);
    if (msg.point === undefined && !values.takes(topic, name)) {
      throw badInput(`No point takes the topic ${show(msg.topic)}. Send a payload like {point: value}.`);
    }
    names = [name];
    fedAs = () => fedValue(payload, quality, msg.unit, entry(timestamps, name));
  }
  const feed = { topic, timestamp, spell: spellOf(msg) };
  writes.routes.hear(topic, msg);
  for (const name of names) if (values.takes(topic, name)) values.take(feed, name, fedAs(name));
}

function fedValue(value: unknown, quality: unknown, unit: unknown, timeTag: unknown): FedValue {
  return {
    value: valueOf(value),
    quality: qualityOf(quality),
    unit: typeof unit === 'string' ? unit : undefined,
    timeTag: timeTag === undefined ? undefined : (timeOf(timeTag) ?? null),
  };
}

/** A number is not understood: 0 is good in IEC 60870, and bad in OPC. */
function qualityOf(quality: unknown): string {
  if (typeof quality === 'string') return quality;
  return quality === false || typeof quality === 'number' ? 'invalid' : 'good';
}

function valueOf(value: unknown): Value {
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (typeof value === 'bigint') return String(value);
  return Array.isArray(value) && value.every((each) => typeof each === 'string') ? [...value] : null;
}

function entry(table: unknown, name: string): unknown {
  return isRecord(table) && Object.hasOwn(table, name) ? table[name] : undefined;
}

function timeOf(given: unknown): number | undefined {
  const value = typeof given === 'string' && /^\d{4}-\d\d-\d\dT/.test(given) ? Date.parse(given) : given;
  return typeof value === 'number' && Math.abs(value) < 8.6e15 ? Math.floor(value) : undefined;
}

function topicOf({ topic }: NodeMessage): string {
  return typeof topic === 'string' ? topic : typeof topic === 'number' ? String(topic) : '';
}
