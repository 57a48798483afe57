// Signals as IEC 104 information objects and their commands.
import { badInput } from '../../base/errors';
import { Scaling } from '../../profile/scaling';
import type { Iec101PointSpec, Kind } from '../../protocols/iec60870/section';
import { type Placer, roundUp } from './placer';
import {
  enumFields,
  type Fields,
  isWholeWithin,
  type NumberShape,
  type Remarker,
  scalingFields,
  type Signal,
} from './signal';

/** A device's objects begin at 1001, 2001 and so on, and their commands at 1501, 2501 unless the objects reach that far. */
const DEVICE_BLOCK = 1000;
const COMMAND_BLOCK = 500;
const LAST_ADDRESS = 0xffffff;
const COUNTER_TOP = 2 ** 31 - 1;
const SET_POINT_FLOAT = 50;

/** Kinds whose values mean something only as that kind. */
const STATES: (Kind | undefined)[] = ['double', 'step', 'protection', 'starts', 'trips'];

function counterFields({ steps }: NumberShape, { point, kind, writable }: Signal, remark: Remarker): Fields {
  const { unit = '', decimals = /^[kMGкМГ]|[³3]$/.test(unit) ? 3 : 0, unsigned } = point.spec as Iec101PointSpec;
  const { scale, offset } = steps ?? { scale: Number(`1e${-decimals}`), offset: 0 };
  // The standard's counter has a sign, so a SCADA would show a greater number as a negative one.
  if (kind !== 'counter' && (!steps || steps.max > COUNTER_TOP)) {
    const top = new Scaling(scale, offset).apply(COUNTER_TOP);
    remark('counterLimit', `${top} ${unit}`.trim());
  }
  if (!steps) remark('rounded', `${scale} ${unit}`.trim());
  return {
    type: 'counter',
    ...scalingFields({ scale, offset }),
    unsigned: kind === 'counter' ? unsigned : undefined,
    command: writable ? SET_POINT_FLOAT : undefined,
  };
}

function numberFields(shape: NumberShape, signal: Signal, remark: Remarker): Fields {
  const { steps, fitsFloat32, isTotal } = shape;
  if (signal.kind === 'bits') return { type: 'bits', ...(steps && scalingFields(steps)) };
  if (fitsFloat32 === true) return { type: 'float' };
  if (isTotal) return counterFields(shape, signal, remark);
  const isCode = !signal.point.spec.unit && isWholeWithin(steps, 0, 2 ** 32 - 1);
  if (!isCode) remark('rounded');
  return { type: isCode ? 'bits' : 'float' };
}

function valueFields(signal: Signal, remark: Remarker): Fields | undefined {
  const { shape, kind, point } = signal;
  if (STATES.includes(kind) && point.spec.formula === undefined) {
    const { enum: codes, flags, scale, offset } = point.spec;
    return { type: kind, enum: codes, flags, scale, offset };
  }
  switch (shape.type) {
    case 'boolean':
      return { type: 'single' };
    case 'number':
      return numberFields(shape, signal, remark);
    case 'enum': {
      const isShort = [...shape.codes.keys()].every((code) => Math.abs(code) < 0x8000);
      return { type: isShort ? 'scaled' : 'float', ...enumFields(signal, shape.codes) };
    }
    case 'flags':
      return Object.keys(shape.names).every((bit) => Number(bit) < 32)
        ? { type: 'bits', flags: shape.names }
        : undefined;
    default:
      return undefined;
  }
}

export const iec104Placer: Placer = {
  id: 'iec104-layout',

  fieldsOf(signal, remark) {
    const fields = valueFields(signal, remark);
    if (!fields || !signal.writable) return fields;
    const { select, pulse } = signal.point.spec as Iec101PointSpec;
    const isState = ['single', 'double', 'step'].includes(String(fields.type));
    return {
      ...fields,
      writable: true,
      select: fields.type === 'bits' ? undefined : select,
      pulse: isState && pulse !== 'default' ? pulse : undefined,
    };
  },

  endsIn: ({ iec101 }) =>
    (iec101?.points.all ?? []).map(({ spec, commandAddress }) => [
      'object',
      Math.max(spec.address ?? 0, commandAddress) + 1,
    ]),

  place(points, next) {
    if (points.length === 0) return points;
    const base = roundUp(Math.max((next.object ?? 0) - 1, 1), DEVICE_BLOCK);
    const monitored = points.filter(({ signal }) => signal.polled);
    let object = base;
    let command = base + roundUp(Math.max(monitored.length, 1), COMMAND_BLOCK);
    const placed = [...monitored, ...points.filter(({ signal }) => !signal.polled)].map((point) => {
      const { signal, fields } = point;
      const address = signal.polled ? ++object : ++command;
      const writeAddress = signal.polled && signal.writable ? ++command : undefined;
      return { ...point, fields: { address, ...fields, writeAddress } };
    });
    if (command > LAST_ADDRESS)
      throw badInput(`No object addresses are left below ${LAST_ADDRESS}. Use another server.`);
    next.object = (points.some(({ signal }) => signal.writable) ? command : object) + 1;
    return placed;
  },
};
