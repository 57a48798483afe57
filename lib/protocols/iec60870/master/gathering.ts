import { missing } from '../../../profile/point';
import type { Kind } from '../section';
import { copyValue, noValues, type Report, type Values } from './process-image';
import type { Selection } from './selection';

/** The values of one read, gathered from several reports. */
export class Gathering {
  private readonly byStation = new Map<number, { values: Values; kinds: Map<string, Kind> }>();
  private readonly names = new Set<string>();

  constructor(private readonly selection: Selection) {}

  get isEmpty(): boolean {
    return this.names.size === 0;
  }

  has(name: string): boolean {
    return this.names.has(name);
  }

  add(report: Report, kind: Kind): void {
    const { commonAddress } = report.asdu;
    const station = this.byStation.get(commonAddress) ?? { values: noValues(), kinds: new Map<string, Kind>() };
    this.byStation.set(commonAddress, station);
    const { values, kinds } = station;
    for (const name of Object.keys(report.payload).filter((each) => this.selection.has(each))) {
      this.names.add(name);
      if (/^\d/.test(name) && !kinds.has(name)) kinds.set(name, kind);
      // Two types may use one address, and neither may overwrite the other.
      copyValue(report, name, values, (kinds.get(name) ?? kind) === kind ? name : `${name}:${kind}`);
    }
  }

  /** Of stations that use one name, the lowest common address keeps it. `lacking` says why the others did not come. */
  result(lacking: { name: string; quality: string; unit?: string }[]): Values {
    const all = noValues();
    for (const [commonAddress, { values }] of [...this.byStation].sort(([a], [b]) => a - b)) {
      for (const name of Object.keys(values.payload)) {
        copyValue(values, name, all, Object.hasOwn(all.payload, name) ? `${name}@${commonAddress}` : name);
      }
    }
    for (const { name, quality, unit } of lacking.filter((each) => !this.has(each.name))) {
      ({ value: all.payload[name], quality: all.quality[name] } = missing(quality));
      if (unit) all.units[name] = unit;
    }
    return all;
  }
}
