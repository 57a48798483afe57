import type { Data } from './data-format';

/** Points past this many, which only a station without a profile can have, count as changed each time. */
const MAX_REMEMBERED = 100_000;

/** Keeps of one device's values those that differ from what was last sent, in value, quality or unit. */
export class ChangeFilter {
  private readonly lastSent = new Map<string, string>();

  changesIn(data: Data): Data {
    const changed = new Set<string>();
    for (const [name, value] of Object.entries(data.payload)) {
      const state = `${data.quality[name]} ${data.units[name]} ${JSON.stringify(value)}`;
      const key = data.source === undefined ? name : `${name}@${data.source}`;
      if (this.lastSent.get(key) !== state) changed.add(name);
      if (this.lastSent.size < MAX_REMEMBERED || this.lastSent.has(key)) this.lastSent.set(key, state);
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

  /** After an outage every value is news again. */
  reset(): void {
    this.lastSent.clear();
  }
}
