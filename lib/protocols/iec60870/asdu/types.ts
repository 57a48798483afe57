// The types of ASDU, and the causes of transmission.
import type { Kind } from '../section';
import * as element from './elements';
import { CP24, CP56 } from './time-tag';

export interface AsduType {
  id: number;
  title: string;
  role: 'monitor' | 'command' | 'parameter' | 'system';
  /** The kind of value that it reports or sets. */
  kind?: Kind;
  coding: element.ElementCoding;
  /** The bytes of its time tag. */
  timeSize: number;
}

export const TYPE = {
  endOfInitialisation: 70,
  interrogation: 100,
  counterInterrogation: 101,
  read: 102,
  clockSync: 103,
  test: 104,
  resetProcess: 105,
  delay: 106,
  timedTest: 107,
};

export const CAUSE = {
  periodic: 1,
  background: 2,
  spontaneous: 3,
  initialised: 4,
  request: 5,
  activation: 6,
  confirmation: 7,
  deactivation: 8,
  deactivated: 9,
  termination: 10,
  remoteCommand: 11,
  localCommand: 12,
  /** Groups 1 to 16 follow it. An interrogation's qualifier is the cause of its answers. */
  interrogated: 20,
  /** Groups 1 to 4 follow it. */
  counters: 37,
  unknownType: 44,
  unknownCause: 45,
  unknownCommonAddress: 46,
  unknownAddress: 47,
};

/** The bit of a command's qualifier that selects rather than executes. */
export const SELECT = 0x80;
/** The request for all counters, in the qualifier of a counter interrogation. */
export const ALL_COUNTERS = 5;

const byte = element.integer(1, false);
const word = element.integer(2, false);
const bits32 = element.integer(4, false);
const int16 = element.withQualifier(element.integer(2, true));
const float = element.withQualifier(element.float);
const protectionFlags = element.withElapsedTime(element.withQualifier(byte));

/** The ids are those with no time tag, a short one and a full one; 0 where there is none. */
type Row = [ids: number[], title: string, coding: element.ElementCoding, kind?: Kind];

const ROWS: Record<AsduType['role'], Row[]> = {
  monitor: [
    [[1, 2, 30], 'single point', element.lowBits(1), 'single'],
    [[3, 4, 31], 'double point', element.lowBits(3), 'double'],
    [[5, 6, 32], 'step position', element.stepPosition, 'step'],
    [[7, 8, 33], 'bit string', element.withQualifier(bits32), 'bits'],
    [[9, 10, 34], 'normalised value', int16, 'normalised'],
    [[11, 12, 35], 'scaled value', int16, 'scaled'],
    [[13, 14, 36], 'floating-point value', float, 'float'],
    [[15, 16, 37], 'counter', element.withQualifier(element.integer(4, true)), 'counter'],
    [[0, 17, 38], 'protection event', element.withElapsedTime(element.lowBits(3)), 'protection'],
    [[0, 18, 39], 'protection starts', protectionFlags, 'starts'],
    [[0, 19, 40], 'protection outputs', protectionFlags, 'trips'],
    [[20], 'packed single points', element.withQualifier(bits32), 'packed'],
    [[21], 'normalised value without quality', element.integer(2, true), 'normalised'],
    [[0, 0, 143], 'normalised values with one time', int16, 'normalised'],
    [[0, 0, 145], 'floating-point values with one time', float, 'float'],
  ],
  command: [
    [[45, 0, 58], 'single command', element.lowBits(1), 'single'],
    [[46, 0, 59], 'double command', element.lowBits(3), 'double'],
    [[47, 0, 60], 'step command', element.lowBits(3), 'step'],
    [[48, 0, 61], 'normalised set point', int16, 'normalised'],
    [[49, 0, 62], 'scaled set point', int16, 'scaled'],
    [[50, 0, 63], 'floating-point set point', float, 'float'],
    [[51, 0, 64], 'bit string command', bits32, 'bits'],
  ],
  parameter: [
    [[110], 'normalised parameter', int16, 'normalised'],
    [[111], 'scaled parameter', int16, 'scaled'],
    [[112], 'floating-point parameter', float, 'float'],
    [[113], 'parameter activation', byte],
  ],
  system: [
    [[TYPE.endOfInitialisation], 'end of initialisation', element.lowBits(0x7f)],
    [[TYPE.interrogation], 'interrogation', byte],
    [[TYPE.counterInterrogation], 'counter interrogation', byte],
    [[TYPE.read], 'read command', element.nothing],
    [[0, 0, TYPE.clockSync], 'clock synchronisation', element.nothing],
    [[TYPE.test, 0, TYPE.timedTest], 'test command', word],
    [[TYPE.resetProcess], 'process reset', byte],
    [[TYPE.delay], 'delay acquisition', word],
  ],
};

export const TYPES: ReadonlyMap<number, AsduType> = new Map(
  Object.entries(ROWS).flatMap(([role, rows]) =>
    rows.flatMap(([ids, title, coding, kind]) =>
      [0, CP24, CP56].flatMap((timeSize, index): [number, AsduType][] => {
        const id = ids[index];
        return id ? [[id, { id, title, role: role as AsduType['role'], kind, coding, timeSize }]] : [];
      }),
    ),
  ),
);

/** Types outside the standard whose sequences end in one time tag, of either size. */
export const COMMON_TIME_TYPES = [143, 145];

export function typeOf(id: number): AsduType {
  const type = TYPES.get(id);
  if (!type) throw new Error(`ASDU type ${id} is not known.`);
  return type;
}

/** The standard type with the shortest time tag of at least `timeSize` bytes. */
export function typeFor(role: AsduType['role'], kind: Kind, timeSize = 0): AsduType | undefined {
  return [...TYPES.values()].find((type) => type.role === role && type.kind === kind && type.timeSize >= timeSize);
}

export function isInterrogated(cause: number): boolean {
  return cause >= CAUSE.interrogated && cause < CAUSE.counters;
}

export function isMeasured(kind: Kind | undefined): boolean {
  return kind === 'normalised' || kind === 'scaled' || kind === 'float';
}

/** It has a double point's four states. */
export function isDouble(kind: Kind | undefined): boolean {
  return kind === 'double' || kind === 'protection';
}

/** A single, double or step command, whose one byte holds a state and the kind of pulse. */
export function isSwitching({ role, coding }: AsduType): boolean {
  return role === 'command' && coding.size === 1;
}

/** The standard types, and private ones whose element is 32 bits without a quality descriptor. */
export function typesWith(bitStrings: readonly number[]): ReadonlyMap<number, AsduType> {
  const own = { title: 'private bit string', role: 'monitor', kind: 'bits', coding: bits32, timeSize: 0 } as const;
  return new Map([...TYPES, ...bitStrings.map((id): [number, AsduType] => [id, { id, ...own }])]);
}
