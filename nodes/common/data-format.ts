import type { NodeMessage } from 'node-red';
import type { Snapshot } from '../../lib/profile/point-set';
import type { PollingConfig } from './config';

export interface Data extends Snapshot {
  /** The device's own time tags, by point. */
  timestamps?: Record<string, number | null>;
  /** Further properties for each message. */
  extra?: Record<string, unknown>;
}

/** Turns values into the messages of output 1. */
export class DataFormat {
  private readonly lastSent = new Map<string, string>();

  constructor(
    private readonly topic: string,
    private readonly config: Pick<PollingConfig, 'output' | 'onChange'>,
    private readonly clone: (msg: NodeMessage) => NodeMessage,
  ) {}

  forPoll(data: Data): NodeMessage[] {
    const news = this.config.onChange ? this.changesIn(data) : data;
    return Object.keys(news.payload).length > 0 ? this.messages(news, undefined) : [];
  }

  forInput(data: Data, input: NodeMessage, topic: string): NodeMessage[] {
    return this.messages(data, input, topic);
  }

  /** After an outage every value is news again. */
  forget(): void {
    this.lastSent.clear();
  }

  private messages(data: Data, input: NodeMessage | undefined, topic = this.topic): NodeMessage[] {
    const timestamp = Date.now();
    if (this.config.output === 'object') {
      const msg = input ?? {};
      if (hasNoTopic(msg)) msg.topic = topic;
      msg.timestamp = timestamp;
      msg.payload = data.payload;
      msg.quality = data.quality;
      msg.units = data.units;
      if (data.timestamps) msg.timestamps = data.timestamps;
      return [data.extra ? Object.assign(msg, data.extra) : msg];
    }
    const points = Object.entries(data.payload);
    return points.map(([point, value], index) => {
      const msg = !input ? {} : index === points.length - 1 ? input : this.clone(input);
      if (hasNoTopic(msg)) msg.topic = `${topic}/${point}`;
      Object.assign(msg, { timestamp, point, payload: value, quality: data.quality[point] }, data.extra);
      if (Object.hasOwn(data.units, point)) msg.unit = data.units[point];
      else if (input) delete msg.unit;
      if (data.timestamps && Object.hasOwn(data.timestamps, point))
        msg.timestamps = { [point]: data.timestamps[point] };
      return msg;
    });
  }

  private changesIn(data: Data): Data {
    const changed = new Set<string>();
    for (const [name, value] of Object.entries(data.payload)) {
      const state = `${data.quality[name]} ${data.units[name]} ${JSON.stringify(value)}`;
      if (this.lastSent.get(name) !== state) changed.add(name);
      if (this.lastSent.size < MAX_REMEMBERED || this.lastSent.has(name)) this.lastSent.set(name, state);
    }
    const only = <T>(all: Record<string, T>): Record<string, T> =>
      Object.fromEntries(Object.entries(all).filter(([name]) => changed.has(name)));
    const { payload, quality, units, timestamps, extra } = data;
    return {
      payload: only(payload),
      quality: only(quality),
      units: only(units),
      timestamps: timestamps && only(timestamps),
      extra,
    };
  }
}

/** Points past this many, which only a station without a profile can have, count as changed each time. */
const MAX_REMEMBERED = 100_000;

export function hasNoTopic({ topic }: NodeMessage): boolean {
  return topic === undefined || topic === '';
}
