// Signals as Modbus registers and coils.
import { badInput } from '../../base/errors';
import { codingOf, type CodingSpec } from '../../profile/register-coding';
import { writeRange } from '../../protocols/modbus/map';
import { type Chosen, type Placer, roundUp } from './placer';
import {
  enumFields,
  type Fields,
  isWholeWithin,
  type NumberShape,
  type Remarker,
  scalingFields,
  type Signal,
} from './signal';

/** Each device begins at a multiple of this, so that a SCADA reads it apart and one that is offline fails no other's read. */
const BLOCK = 100;
const TABLE_SIZE = 0x10000;
/** In registers, for a text whose profile gives no size. */
const TEXT_LENGTH = 32;

/** The integer types, the smallest first, each with the code that stands for no value. */
const INTEGERS = [
  { type: 'int32', min: -(2n ** 31n), max: 2n ** 31n - 1n, none: '0x80000000' },
  { type: 'uint32', min: 0n, max: 2n ** 32n - 1n, none: '0xFFFFFFFF' },
  { type: 'int64', min: -(2n ** 63n), max: 2n ** 63n - 1n, none: '0x8000000000000000' },
  { type: 'uint64', min: 0n, max: 2n ** 64n - 1n, none: '0xFFFFFFFFFFFFFFFF' },
];

function numberFields({ steps, fitsFloat32, isTotal }: NumberShape, { mayLack }: Signal, remark: Remarker): Fields {
  if (!mayLack && isWholeWithin(steps, 0, 0xffff)) return { type: 'uint16' };
  if (!mayLack && isWholeWithin(steps, -0x8000, 0x7fff)) return { type: 'int16' };
  if (fitsFloat32 === true) return { type: 'float32' };
  if (fitsFloat32 === 'unknown' && !isTotal) {
    remark('rounded');
    return { type: 'float32' };
  }
  const integer = steps && INTEGERS.find(({ min, max }) => min <= steps.min && steps.max <= max);
  if (!integer?.type.endsWith('32')) remark('fourRegisters');
  if (!steps || !integer) return { type: 'float64' };
  // Without a code, one broken sensor would fail the read of all its device's values.
  return { type: integer.type, ...scalingFields(steps), invalid: mayLack ? { [integer.none]: 'invalid' } : undefined };
}

function registerFields(signal: Signal, remark: Remarker): Fields {
  const { shape, point } = signal;
  const own: CodingSpec = point.spec as CodingSpec;
  switch (shape.type) {
    case 'number':
      return numberFields(shape, signal, remark);
    case 'enum': {
      const isShort = [...shape.codes.keys()].every((code) => code >= 0 && code < 0xffff);
      const invalid = signal.mayLack ? { [isShort ? '0xFFFF' : '0x80000000']: 'invalid' } : undefined;
      return { type: isShort ? 'uint16' : 'int32', ...enumFields(signal, shape.codes), invalid };
    }
    case 'flags': {
      const top = Math.max(...Object.keys(shape.names).map(Number));
      if (top >= 32) remark('fourRegisters');
      return { type: top < 16 ? 'uint16' : top < 32 ? 'uint32' : 'uint64', flags: shape.names };
    }
    case 'time':
      if (own.layout?.includes('millisecond')) remark('rounded');
      return { type: 'datetime' };
    default: {
      const { type, length, byteLength, encoding } = own;
      const isStored = point.rawKind.kind === 'text' && point.spec.formula === undefined;
      const hasCoding = isStored && ['string', 'hex', 'ipv4'].includes(type ?? '');
      return hasCoding ? { type, length, byteLength, encoding } : { type: 'string', length: TEXT_LENGTH };
    }
  }
}

/** A text or a time has no way to say that it is missing but to fail the read, so those follow the numbers. */
function rankOf({ signal: { polled, shape } }: Chosen): number {
  return !polled ? 2 : shape.type === 'text' || shape.type === 'time' ? 1 : 0;
}

export const modbusPlacer: Placer = {
  id: 'modbus-layout',

  fieldsOf(signal, remark) {
    const { shape, kind, polled, writable } = signal;
    const fields =
      shape.type === 'boolean' ? { table: 'coil' } : { table: 'holding', ...registerFields(signal, remark) };
    // A tap changer takes "higher" and "lower", which no register's number says.
    if (!writable || kind === 'step') return polled ? fields : undefined;
    return { ...fields, writable: true };
  },

  endsIn: ({ modbus }) =>
    (modbus?.points.all ?? [])
      .flatMap((point) =>
        point.place ? [point.place, ...(point.spec.writable ? [writeRange(point, point.place)] : [])] : [],
      )
      .concat(modbus?.spans ?? [])
      .map(({ table, address, length }) => [table, address + length]),

  place(points, next) {
    const begun = new Set<string>();
    return points
      .toSorted((a, b) => rankOf(a) - rankOf(b))
      .map((point) => {
        const table = String(point.fields.table);
        const address = roundUp(next[table] ?? 0, begun.has(table) ? 1 : BLOCK);
        begun.add(table);
        const end = address + (table === 'coil' ? 1 : Math.ceil(codingOf(point.fields).coding.size / 2));
        if (end > TABLE_SIZE) {
          throw badInput(
            `These devices need more than the ${TABLE_SIZE} addresses of one unit. Give some to another server.`,
          );
        }
        next[table] = end;
        return { ...point, fields: { table, address, ...point.fields } };
      });
  },
};
