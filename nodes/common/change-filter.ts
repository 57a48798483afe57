import type { Value } from '../../lib/profile/format';
import type { Data } from './data-format';
import { type DeadbandOf, isWithin } from './deadband';

/** Points past this many, which only a station without a profile can have, count as changed each time. */
const MAX_REMEMBERED = 100_000;

export interface ChangeRules {
  deadbandOf?: DeadbandOf;
  /** 0 for none. */
  heartbeatMs?: number;
  intervalMs?: number;
}

interface Sent {
  value: Value;
  quality: string | undefined;
  unit: string | undefined;
  at: number;
}

/** Keeps of one device's values those that differ from what was last sent, in value, quality or unit. */
export class ChangeFilter {
  private readonly lastSent = new Map<string, Sent>();
  private readonly longestSilenceMs: number;

  constructor(private readonly rules: ChangeRules = {}) {
    const { heartbeatMs = 0, intervalMs = 0 } = rules;
    // An answer that comes a moment early would put the heartbeat off by a whole poll.
    this.longestSilenceMs = heartbeatMs - Math.min(heartbeatMs / 20, (intervalMs || Infinity) / 2) || Infinity;
  }

  changesIn(data: Data): Data {
    const changed: string[] = [];
    const at = performance.now();
    for (const name of Object.keys(data.payload)) {
      const key = keyOf(data, name);
      const sent = this.lastSent.get(key);
      if (sent && at - sent.at < this.longestSilenceMs && this.stands(sent, data, name)) continue;
      changed.push(name);
      if (!sent && this.lastSent.size >= MAX_REMEMBERED) continue;
      this.lastSent.set(key, { value: valueOf(data, name), quality: data.quality[name], unit: data.units[name], at });
    }
    const { payload, quality, units, timestamps, extra } = data;
    return {
      payload: only(changed, payload),
      quality: only(changed, quality),
      units: only(changed, units),
      timestamps: timestamps && only(changed, timestamps),
      extra,
    };
  }

  /** A read's answer goes down the same wire. Where it differs, the value last sent no longer stands. */
  noteRead(data: Data): void {
    for (const name of Object.keys(data.payload)) {
      const sent = this.lastSent.get(keyOf(data, name));
      if (sent && !this.stands(sent, data, name)) this.lastSent.delete(keyOf(data, name));
    }
  }

  /** After an outage every value is news again. */
  reset(): void {
    this.lastSent.clear();
  }

  private stands(sent: Sent, data: Data, name: string): boolean {
    if (sent.quality !== data.quality[name] || sent.unit !== data.units[name]) return false;
    const value = valueOf(data, name);
    if (sent.value === value) return true;
    if (typeof sent.value !== 'number' || typeof value !== 'number') return false;
    const deadband = this.rules.deadbandOf?.(name);
    return deadband !== undefined && isWithin(deadband, sent.value, value);
  }
}

function keyOf({ source }: Data, name: string): string {
  return source === undefined ? name : `${name}@${source}`;
}

/** A list is kept as text, as the nodes downstream are free to change it. */
function valueOf({ payload }: Data, name: string): Value {
  const value = payload[name] as Value;
  return Array.isArray(value) ? JSON.stringify(value) : value;
}

function only<T>(names: readonly string[], all: Record<string, T>): Record<string, T> {
  const some: Record<string, T> = {};
  for (const name of names) if (Object.hasOwn(all, name)) some[name] = all[name] as T;
  return some;
}
