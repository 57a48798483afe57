// An archive record: six bytes of time, the value, and the relay byte.
import type { ArchiveRecord } from '../../operations/archive';
import type { ModbusMap, ModbusProfile } from '../../protocols/modbus/map';
import { DateLayout } from '../../profile/date-layout';
import type { Reading } from '../../profile/point';
import type { TimeZone } from '../../base/time-zone';

export const RECORD_BYTES = 11;
/** The records in a full ring. */
export const CAPACITY = 2973;

const VALUE_AT = 6;
const RELAYS_AT = 10;
const RELAY_POINTS = ['unit', 'relay1', 'relay2', 'relay3', 'relay4'];

export function timeLayout(profile: ModbusProfile | undefined): DateLayout {
  const bcd = profile?.settings.get('archiveTimes') !== 'binary';
  return new DateLayout('hour:8 minute:8 second:8 day:8 month:8 year:8', bcd);
}

/** Reads records with the codings of the live points. */
export class RecordReader {
  constructor(
    private readonly map: ModbusMap,
    private readonly layout: DateLayout,
    private readonly zone: TimeZone,
  ) {}

  /** NaN for a date that no calendar has. Of the hour that comes twice, the first pass. */
  timeOf(bytes: Buffer): number {
    return this.zone.momentsLike(this.layout.decode(bytes.subarray(0, VALUE_AT), this.zone) ?? NaN)[0];
  }

  /** Nothing for a damaged record. Having no checksum, it shows only by its date or by a value that is no number. */
  decode(bytes: Buffer): ArchiveRecord | undefined {
    const timestamp = this.timeOf(bytes);
    const { raw, value, quality } = this.reading('value', bytes, VALUE_AT);
    if (Number.isNaN(timestamp) || !Number.isFinite(raw)) return undefined;
    const record: ArchiveRecord = { timestamp, value };
    for (const name of RELAY_POINTS) record[name] = this.reading(name, bytes, RELAYS_AT).value;
    if (typeof record.unit !== 'string') record.unit = '';
    if (quality !== 'good') record.quality = { value: quality };
    return record;
  }

  private reading(name: string, bytes: Buffer, at: number): Reading {
    const point = this.map.points.get(name);
    return point.interpret(point.place?.coding?.read(bytes, at, this.zone) ?? null);
  }
}
