// Finds the counters in a device node's data, in either of its forms.
import type { NodeMessage } from 'node-red';
import { badInput } from '../../lib/base/errors';
import { isEmpty, isRecord, readTimestamp, show } from '../../lib/base/input';
import { toAmount } from '../../lib/operations/consumption/amount';
import type { CounterReading } from '../../lib/operations/consumption/step';

const MAX_TEXT_LENGTH = 500;
const LATEST_TIME = Date.UTC(9999, 0);
/** Units that no counter has. */
const MOMENTARY = /^([mkM]?(V|A|W|var|VA|Hz|Pa|bar)|%|°.*|.*\/.*)$/;

type Entry = [point: string, value: unknown, quality: unknown, unit: unknown];

/** With `output: points` a topic ends in its point, which is taken off: a meter has one topic in both forms. */
export function topicOf({ topic, point }: NodeMessage): string {
  const text = typeof topic === 'number' ? String(topic) : (topic ?? '');
  if (typeof text !== 'string' || text.length > MAX_TEXT_LENGTH) {
    throw badInput(`msg.topic must be text of at most ${MAX_TEXT_LENGTH} characters, not ${show(topic)}.`);
  }
  return typeof point === 'string' && text.endsWith(`/${point}`) ? text.slice(0, -point.length - 1) : text;
}

/** The trusted readings of these points; without names, of all that could be counters. */
export function readingsIn(msg: NodeMessage, points: string[] | undefined): Map<string, CounterReading> {
  const time = isEmpty(msg.timestamp) ? Date.now() : Math.round(readTimestamp('msg.timestamp', msg.timestamp));
  if (time < 0 || time > LATEST_TIME) throw badInput(`msg.timestamp must be milliseconds since 1970, not ${time}.`);
  const readings = new Map<string, CounterReading>();
  for (const [point, value, quality, shownUnit] of entriesIn(msg, points)) {
    const unit = typeof shownUnit === 'string' ? shownUnit.slice(0, MAX_TEXT_LENGTH) : undefined;
    if (isEmpty(value) || (quality ?? 'good') !== 'good') continue;
    if (!points && (MOMENTARY.test(unit ?? '') || point.startsWith('powerFactor'))) continue;
    if (point.length > MAX_TEXT_LENGTH || point === '__proto__') throw badInput(`${show(point)} is no point’s name.`);
    const amount = toAmount(value);
    if (amount !== undefined) readings.set(point, { time, value: String(amount), unit });
    else if (points) throw badInput(`${point} must be a counter’s number, not ${show(value)}.`);
  }
  return readings;
}

function entriesIn({ payload, quality, units, unit, point }: NodeMessage, points: string[] | undefined): Entry[] {
  if (typeof point === 'string' && !isRecord(payload)) {
    return !points || points.includes(point) ? [[point, payload, quality, unit]] : [];
  }
  if (!isRecord(payload)) {
    throw badInput(`The payload must be a device node’s values, or a value with msg.point, not ${show(payload)}.`);
  }
  const of = (all: unknown, name: string): unknown => (isRecord(all) ? all[name] : all);
  const names = points?.filter((name) => Object.hasOwn(payload, name)) ?? Object.keys(payload);
  return names.map((name) => [name, payload[name], of(quality, name), of(units, name)]);
}
