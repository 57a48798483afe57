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
  state: string;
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
    const changed = new Set<string>();
    const at = performance.now();
    for (const [name, given] of Object.entries(data.payload)) {
      const { key, value, state } = entryOf(data, name, given);
      const sent = this.lastSent.get(key);
      if (sent?.state === state && at - sent.at < this.longestSilenceMs && this.isAlike(name, sent.value, value))
        continue;
      changed.add(name);
      if (sent || this.lastSent.size < MAX_REMEMBERED) this.lastSent.set(key, { value, state, at });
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

  /** A read's answer goes down the same wire. Where it differs, the value last sent no longer stands. */
  noteRead(data: Data): void {
    for (const [name, given] of Object.entries(data.payload)) {
      const { key, value, state } = entryOf(data, name, given);
      const sent = this.lastSent.get(key);
      if (sent && (sent.state !== state || !this.isAlike(name, sent.value, value))) this.lastSent.delete(key);
    }
  }

  /** After an outage every value is news again. */
  reset(): void {
    this.lastSent.clear();
  }

  private isAlike(name: string, sent: Value, value: Value): boolean {
    if (sent === value) return true;
    if (typeof sent !== 'number' || typeof value !== 'number') return false;
    const deadband = this.rules.deadbandOf?.(name);
    return deadband !== undefined && isWithin(deadband, sent, value);
  }
}

function entryOf(data: Data, name: string, given: Value): { key: string; value: Value; state: string } {
  return {
    key: data.source === undefined ? name : `${name}@${data.source}`,
    // The nodes downstream are free to change a list.
    value: Array.isArray(given) ? JSON.stringify(given) : given,
    state: `${data.quality[name]} ${data.units[name]}`,
  };
}
