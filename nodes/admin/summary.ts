// What forms show of a profile.
import { formDeviceOf } from './form-devices';
import { driverOf } from '../../lib/devices/catalogue';
import { ModbusPoint } from '../../lib/protocols/modbus/map';
import type { Point } from '../../lib/profile/point';
import { lineFor, type Profile } from '../../lib/loading/compile';
import { definitionOf, PROTOCOLS } from '../../lib/loading/protocols';
import type { Model, PointRow, ProfileSummary } from '../common/editor-api';

export function modelOf({ id, title, maker, kind }: Model): Model {
  return { id, title, maker, kind };
}

/** Whether its own registers give its value, and could give another in another byte order. */
export function isOrdered(point: Point | undefined): boolean {
  if (!(point instanceof ModbusPoint) || point.offLimits || point.exponent) return false;
  const isNumber = ['integer', 'float32', 'float64'].includes(point.rawKind.kind) && point.spec.formula === undefined;
  return isNumber && (point.place?.coding?.size ?? 0) > 1;
}

function rowOf(point: Point): PointRow {
  const { name, spec, readable, rawKind } = point;
  return {
    name,
    title: spec.title,
    unit: spec.unit,
    unitFromDevice: spec.unitFrom !== undefined,
    readable,
    writable: spec.writable === true,
    polled: readable && spec.poll !== false,
    isTime: rawKind.kind === 'time',
    ordered: isOrdered(point),
  };
}

function needsPassword(profile: Profile): boolean {
  return PROTOCOLS.some((protocol) => definitionOf(protocol).needsPassword?.(profile, driverOf(profile)[protocol]));
}

export function summaryOf(profile: Profile, nodeType?: unknown): ProfileSummary {
  const sections = (hidden: boolean): (readonly [string, PointRow[]])[] =>
    PROTOCOLS.flatMap((protocol) => {
      const points: readonly Point[] | undefined = profile[protocol]?.points.all;
      return points
        ? [[protocol, points.filter(({ spec }) => Boolean(spec.hidden) === hidden).map(rowOf)] as const]
        : [];
    });
  return {
    ...modelOf(profile),
    line: lineFor(profile, formDeviceOf(nodeType)?.protocol),
    unitId: profile.modbus?.section.unitId,
    needsPassword: needsPassword(profile),
    warnings: profile.warnings,
    points: Object.fromEntries(sections(false)),
    hidden: Object.fromEntries(sections(true)),
    broadcast: profile.modbus?.section.broadcast !== false,
  };
}
