// A profile's point as the information object that a server reports.
import { badInput } from '../../../base/errors';
import { readChoice, show } from '../../../base/input';
import type { Served } from '../../../operations/served-values';
import type { Value } from '../../../profile/format';
import type { Raw } from '../../../profile/point';
import { servedRaw } from '../../../profile/served-raw';
import type { Element } from '../asdu/elements';
import { CP56 } from '../asdu/time-tag';
import { type AsduType, isDouble, typeFor, TYPES } from '../asdu/types';
import type { Iec101Map, Iec101Point } from '../map';
import type { Kind } from '../section';
import { BIT_NAMES, DOUBLE_STATES, FLAG_BITS } from '../values';

export interface ServedObject {
  point: Iec101Point;
  address: number;
  kind: Kind;
  /** For answers, and for events. IEC 104 has no short time tags. */
  type: AsduType;
  eventType: AsduType;
  /** Equal for two objects whose raw values mean the same. */
  meaning: string;
}

/** Of several points that are views of one object, the first gives its value. */
export function objectsOf(map: Iec101Map): ServedObject[] {
  const types = new Map<Kind | undefined, Pick<ServedObject, 'type' | 'eventType'>>();
  for (const type of TYPES.values()) {
    if (type.role !== 'monitor' || !type.kind || types.has(type.kind)) continue;
    const eventType = typeFor('monitor', type.kind, CP56) ?? type;
    types.set(type.kind, { type: type.timeSize === 0 ? type : eventType, eventType });
  }
  return map.points.all.flatMap((point) => {
    const { address, source = point.name, scale, offset, normalisedScale, scaledScale } = point.spec;
    const kind = kindOf(point);
    const own = types.get(kind);
    if (address === undefined || !own || map.at(address).find((each) => kindOf(each) === kind) !== point) return [];
    const meaning = [address, kind, source, scale, offset, normalisedScale, scaledScale].join(' ');
    return [{ point, address, kind, ...own, meaning }];
  });
}

function kindOf(point: Iec101Point): Kind {
  return point.kind ?? 'float';
}

/** Throws BAD_INPUT for a value that the point's object can't hold. */
export function rawOfValue(point: Iec101Point, value: Value): Raw {
  const { name, spec } = point;
  const kind = kindOf(point);
  if (point.lacksScaleAs(kind)) throw badInput(`The scale of ${name} is unknown. Set it in the profile.`);
  // As a number, true would be the code for off.
  const isBareBoolean = typeof value === 'boolean' && !Object.values(spec.enum ?? {}).includes(value);
  const given = isDouble(kind) && isBareBoolean ? DOUBLE_STATES.indexOf(value ? 'on' : 'off') : value;
  if (spec.enum || spec.flags || spec.formula !== undefined) return servedRaw(point.as(kind), given);
  if (isDouble(kind)) {
    const choice = readChoice(name, given, [...DOUBLE_STATES, 0, 1, 2, 3]);
    return typeof choice === 'number' ? choice : DOUBLE_STATES.indexOf(choice);
  }
  const names = BIT_NAMES[kind];
  if (names) {
    if (!Array.isArray(value)) throw badInput(`${name} must be a list of ${names.join(', ')}, not ${show(value)}.`);
    return value.reduce((bits, each) => bits | (1 << names.indexOf(readChoice(name, each, names))), 0);
  }
  return servedRaw(point.as(kind), value);
}

export function elementOf({ kind }: ServedObject, served: Pick<Served, 'raw' | 'trusted' | 'quality'>): Element {
  const { invalid = 0, notTopical = 0, overflow = 0, elapsedTimeInvalid = 0, ...others } = FLAG_BITS[kind];
  const { trusted, quality } = served;
  let qualifier = invalid;
  if (trusted) qualifier = quality === 'substituted' || quality === 'estimated' ? (others.substituted ?? 0) : 0;
  else if (quality === 'notTopical') qualifier = notTopical || invalid;
  else if (quality === 'blocked') qualifier = others.blocked ?? invalid;
  else if (quality === 'overflow') qualifier |= overflow;
  // Not topical would do, but many a SCADA shows such a value as good.
  else if (quality === 'offline' || quality === 'stale' || quality === 'unread') qualifier |= notTopical;
  return { raw: Number(served.raw), qualifier: qualifier | elapsedTimeInvalid };
}
