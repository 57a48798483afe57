// Moves the profile's points to where one device's chain has their models.
import type { Settings } from '../../profile/settings';
import { ModbusMap, type ModbusPoint } from '../../protocols/modbus/map';
import type { ModbusPointSpec } from '../../protocols/modbus/section';
import { HEADER_LENGTH, type Model } from './chain';
import { type FloatForm, type Part, partAt, PARTS } from './parts';

export const NOT_IMPLEMENTED = 'notImplemented';

/** The model that a part's points come from. */
export type Found = ReadonlyMap<Part['name'], Model>;

/** A point of the device's map that holds a model's id and length, and what it held when the chain was walked. */
export interface Header {
  name: string;
  value: number;
}

export interface Layout {
  /** Only the points that the device has, and the headers. */
  map: ModbusMap;
  /** By the name of a point, the header of its model. */
  headers: ReadonlyMap<string, Header>;
}

const FLOAT_LENGTH = 2;
const NAN_BITS = 0x7fc00000;
/** pysunspec2 sends that number as a float, in place of those bits. The fraction keeps a key from being taken for bits. */
const invalid = { [NAN_BITS]: NOT_IMPLEMENTED, [NAN_BITS + 0.5]: NOT_IMPLEMENTED };
const FLOAT = { type: 'float32', exponentFrom: undefined, invalid } as const;

export function findParts(models: readonly Model[], settings: Settings): Found {
  return new Map(
    PARTS.flatMap(({ name, ids, float }): [Part['name'], Model][] => {
      const all = models.filter(({ id }) => ids.includes(id) || float?.ids.includes(id));
      const model = all[name === 'meter' ? Number(settings.get('meter') ?? 1) - 1 : 0];
      return model ? [[name, model]] : [];
    }),
  );
}

/** A lone meter gives its values under the plain names, `activePower` for `meterActivePower`. */
export function layOut(nominal: ModbusMap, found: Found, settings: Settings, isLoneMeter: boolean): Layout {
  const points: Record<string, ModbusPointSpec> = {};
  const headers = new Map<string, Header>();
  const twins = new Set(nominal.points.all.map((point) => meterTwinOf(point, nominal)));
  for (const point of nominal.points.all) {
    const twin = meterTwinOf(point, nominal);
    // Beside an inverter, a plain name never stands for the meter's value.
    if (twin && !isLoneMeter && !point.place) continue;
    const source = twin && isLoneMeter ? twin : point;
    const spec = moved(source, found, settings);
    if (!spec || nominal.points.withNeeds([source]).some((input) => !moved(input, found, settings))) continue;
    points[point.name] = isLoneMeter && twins.has(point) ? { ...spec, poll: false } : spec;
    const part = partOf(source);
    const model = part && found.get(part.name);
    if (!model) continue;
    const name = `header_${part.name}`;
    points[name] = { table: 'holding', address: model.address, type: 'uint32', order: 'ABCD', hidden: true };
    headers.set(point.name, { name, value: model.id * 0x10000 + model.length });
  }
  // The profile has passed its checks. What can fail now is a mention of a point that this device lacks.
  return { map: new ModbusMap({ ...nominal.section, points }, settings, () => undefined), headers };
}

function meterTwinOf({ name }: ModbusPoint, { points }: ModbusMap): ModbusPoint | undefined {
  return points.find(`meter${name.charAt(0).toUpperCase()}${name.slice(1)}`);
}

function partOf({ place }: ModbusPoint): Part | undefined {
  return place?.table === 'holding' ? partAt(place.address) : undefined;
}

/** Undefined if the device lacks the point's model, or the model is too short for it. */
function moved(point: ModbusPoint, found: Found, settings: Settings): ModbusPointSpec | undefined {
  const { spec, place, exponent } = point;
  const part = partOf(point);
  if (!place || !part) return spec;
  const model = found.get(part.name);
  if (!model) return undefined;
  const at = (offset: number, length: number, changes?: ModbusPointSpec): ModbusPointSpec | undefined =>
    offset + length > HEADER_LENGTH + model.length
      ? undefined
      : { ...spec, ...changes, address: model.address + offset };

  const offset = place.address - part.address;
  const { float } = part;
  if (!float?.ids.includes(model.id) || offset < HEADER_LENGTH) {
    return exponent && !moved(exponent, found, settings) ? undefined : at(offset, place.length);
  }
  if (offset >= float.tail) return at(floatOffset(float, float.tail) + offset - float.tail, place.length);
  if (!float.measurements.includes(offset)) return undefined;
  // Of all the models, only the float meters have their power factor as a fraction.
  const isFraction = spec.exponentFrom === 'meterPowerFactorScale' && settings.get('powerFactorIn') !== 'percent';
  return at(floatOffset(float, offset), FLOAT_LENGTH, isFraction ? { ...FLOAT, scale: 1 } : FLOAT);
}

function floatOffset({ measurements }: FloatForm, offset: number): number {
  return HEADER_LENGTH + FLOAT_LENGTH * measurements.filter((each) => each < offset).length;
}
