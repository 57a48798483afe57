// Makes up Modbus profiles, and knows which bits a value takes without asking the code under test.
import type { Chance } from '../chance';
import type { Properties } from '../world';

/** The memory is one row of cells: the holding registers, and from here on the coils. */
export const FIRST_COIL = 256;
export const CELLS = FIRST_COIL + 32;
export const TICKET_ADDRESS = 100;
const LAST_ADDRESS = 40;
const MIRROR = 128;

export interface Bits {
  cell: number;
  mask: number;
  bits: number;
}

export interface MadeUpPoint {
  spec: Properties;
  /** A value to write, and what it must do to the memory. */
  draw(): { value: unknown; sets: Bits[] };
}

type Maker = (chance: Chance, address: number) => { length: number; points: MadeUpPoint[] };

const wholeRegisters = (address: number, bytes: Buffer): Bits[] =>
  Array.from({ length: bytes.length / 2 }, (_, n) => ({
    cell: address + n,
    mask: 0xffff,
    bits: bytes.readUInt16BE(n * 2),
  }));

const ORDERS: Record<string, (bigEndian: Buffer) => Buffer> = {
  ABCD: (bytes) => bytes,
  BADC: (bytes) => bytes.swap16(),
  CDAB: (bytes) => bytes.reverse().swap16(),
  DCBA: (bytes) => bytes.reverse(),
};
const SIZES = { uint16: 2, int16: 2, uint32: 4, int32: 4, int48: 6, float32: 4, float64: 8 };

const number: Maker = (chance, address) => {
  const [type, size] = chance.pick(Object.entries(SIZES));
  const order = chance.pick(Object.keys(ORDERS));
  const divisor = type.startsWith('float') ? 1 : chance.pick([1, 10, 100]);
  const draw = () => {
    const bytes = Buffer.alloc(size);
    let raw = chance.below(2 ** (size * 8));
    if (type.startsWith('float')) raw = (chance.below(2 ** 24) - 2 ** 23) / 64;
    if (type.startsWith('int')) raw -= 2 ** (size * 8 - 1);
    if (type === 'float32') bytes.writeFloatBE(raw);
    else if (type === 'float64') bytes.writeDoubleBE(raw);
    else bytes[raw < 0 ? 'writeIntBE' : 'writeUIntBE'](raw, 0, size);
    return { value: raw / divisor, sets: wholeRegisters(address, ORDERS[order](bytes)) };
  };
  return { length: size / 2, points: [{ spec: { type, order, ...(divisor > 1 && { scale: 1 / divisor }) }, draw }] };
};

const text: Maker = (chance, address) => {
  const length = 1 + chance.below(3);
  const draw = () => {
    const bytes = Buffer.from(Array.from({ length: length * 2 }, () => 65 + chance.below(26)));
    return { value: bytes.toString(), sets: wholeRegisters(address, bytes) };
  };
  return { length, points: [{ spec: { type: 'string', length }, draw }] };
};

function field(chance: Chance, cell: number, bit: number, width: number, spec: Properties): MadeUpPoint {
  const draw = () => {
    const raw = chance.below(2 ** width);
    return { value: width === 1 ? raw === 1 : raw, sets: [{ cell, mask: (2 ** width - 1) << bit, bits: raw << bit }] };
  };
  return { spec, draw };
}

const bitFields: Maker = (chance, address) => {
  const points: MadeUpPoint[] = [];
  for (
    let bit = chance.below(4), width;
    bit + (width = chance.pick([1, 1, 2, 5])) <= 16;
    bit += width + chance.below(3)
  )
    points.push(field(chance, address, bit, width, width === 1 ? { bit } : { bit, width }));
  return { length: 1, points };
};

const bytes: Maker = (chance, address) => {
  const both = ['low', 'high'].map((byte, index) => field(chance, address, index * 8, 8, { type: 'uint8', byte }));
  return { length: 1, points: chance.shuffled(both).slice(chance.below(2)) };
};

const flags: Maker = (chance, cell) => {
  const named = chance.shuffled([...Array(16).keys()]).slice(0, 4);
  const maskOf = (some: number[]) => some.reduce((mask, bit) => mask | (1 << bit), 0);
  const draw = () => {
    const set = named.filter(() => chance.next() < 0.5);
    return { value: set.map((bit) => `flag${bit}`), sets: [{ cell, mask: maskOf(named), bits: maskOf(set) }] };
  };
  return {
    length: 1,
    points: [{ spec: { flags: Object.fromEntries(named.map((bit) => [bit, `flag${bit}`])) }, draw }],
  };
};

const gap: Maker = () => ({ length: 1, points: [] });

/** Its registers are written elsewhere than they are read. */
const mirrored: Maker = (chance, address) => {
  const { length, points } = number(chance, address + MIRROR);
  return {
    length,
    points: points.map(({ spec, draw }) => ({ spec: { ...spec, writeAddress: address + MIRROR }, draw })),
  };
};

const MAKERS = [number, number, number, text, bitFields, bitFields, bytes, flags, gap];
const FUNCTIONS = [undefined, [1, 3, 5, 6], [1, 3, 15, 16], [1, 3, 5, 6, 15, 16, 22]];

/** The Modbus section, and its writable points in the order of their addresses. */
export function generateProfile(chance: Chance) {
  const specs: Record<string, Properties> = {
    ticket: { table: 'holding', address: TICKET_ADDRESS, type: 'uint32', writable: true, poll: false },
  };
  const writable: [name: string, MadeUpPoint][] = [];
  const blocks: Properties[] = [];
  const add = (table: string, address: number, point: MadeUpPoint) => {
    const name = `point${Object.keys(specs).length}`;
    const isWritable = 'writeAddress' in point.spec || chance.next() < 0.85;
    specs[name] = { table, address, writable: isWritable, ...point.spec };
    if (isWritable) writable.push([name, point]);
  };
  let address = 0;
  const place = (make: Maker) => {
    const { length, points } = make(chance, address);
    for (const point of points) add('holding', address, point);
    address += length;
  };
  while (address < LAST_ADDRESS) {
    const start = address;
    const isBlock = chance.next() < 0.15;
    for (let count = isBlock ? 3 : 1; count > 0; count--) place(chance.pick(isBlock ? MAKERS : [...MAKERS, mirrored]));
    if (isBlock) blocks.push({ table: 'holding', address: start, length: address - start });
  }
  for (let coil = 0; coil < 20; coil += chance.pick([1, 1, 1, 2]))
    add('coil', coil, field(chance, FIRST_COIL + coil, 0, 1, {}));
  if (chance.next() < 0.5) blocks.push({ table: 'coil', address: 4, length: 8 });
  const limits = { functions: chance.pick(FUNCTIONS), maxWrite: chance.pick([12, 123]), maxGap: chance.pick([0, 3]) };
  return {
    section: { ...limits, merge: chance.pick([true, true, 'sameSize', false]), blocks, points: specs },
    writable,
  };
}
