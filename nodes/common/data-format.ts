// Turns values into the messages of output 1.
import type { NodeMessage } from 'node-red';
import type { Snapshot } from '../../lib/profile/point-set';

export interface Data extends Snapshot {
  /** The device's own time tags, by point. */
  timestamps?: Record<string, number | null>;
  /** Which of several stations behind one node it came from. */
  source?: number;
  /** Further properties for each message. */
  extra?: Record<string, unknown>;
}

/** The messages of one answer share a longer `msg.points`, which is frozen. */
const MAX_COPIED_NAMES = 100;

/** All values in one message, which is the input itself if there is one. */
export function asObject(data: Data, topic: string, input?: NodeMessage): NodeMessage {
  const msg = input ?? {};
  if (input) dropOldReading(input);
  if (hasNoTopic(msg)) msg.topic = topic;
  msg.timestamp = Date.now();
  msg.payload = data.payload;
  msg.quality = data.quality;
  msg.units = data.units;
  if (data.timestamps) msg.timestamps = data.timestamps;
  return data.extra ? Object.assign(msg, data.extra) : msg;
}

/** A message for each point. With an input, the last is the input itself and the others are its copies. */
export function asPoints(
  data: Data,
  topic: string,
  input: NodeMessage | undefined,
  clone: (msg: NodeMessage) => NodeMessage,
): NodeMessage[] {
  const timestamp = Date.now();
  const points = Object.entries(data.payload);
  const copy = input && points.length > 0 ? copier(input, clone) : undefined;
  return points.map(([point, value], index) => {
    const msg = (index === points.length - 1 ? input : copy?.()) ?? {};
    if (hasNoTopic(msg)) msg.topic = `${topic}/${point}`;
    Object.assign(msg, { timestamp, point, payload: value, quality: data.quality[point] }, data.extra);
    if (Object.hasOwn(data.units, point)) msg.unit = data.units[point];
    else if (input) delete msg.unit;
    if (data.timestamps && Object.hasOwn(data.timestamps, point)) msg.timestamps = { [point]: data.timestamps[point] };
    return msg;
  });
}

/** An input may be another device's reading, whose units and time tags say nothing about these values. */
function dropOldReading(input: NodeMessage): void {
  if (input.quality === undefined) return;
  delete input.units;
  delete input.timestamps;
}

/** Copies leave out what has an entry for each point, or their cost would grow with the square of the points. */
function copier(input: NodeMessage, clone: (msg: NodeMessage) => NodeMessage): () => NodeMessage {
  dropOldReading(input);
  delete input.payload;
  delete input.quality;
  const { points, ...rest } = input;
  if (!Array.isArray(points) || points.length <= MAX_COPIED_NAMES) return () => clone(input);
  const shared = Object.freeze([...(points as unknown[])]);
  return () => Object.assign(clone(rest), { points: shared });
}

export function hasNoTopic({ topic }: NodeMessage): boolean {
  return topic === undefined || topic === '';
}
