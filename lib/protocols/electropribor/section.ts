// The `electropribor` section of a profile: its types, and its part of the schema.
import { type Encoding, ENCODINGS } from '../../base/text';
import type { PointSpec } from '../../profile/format';
import { type CodingSpec, type Order, ORDERS } from '../../profile/register-coding';
import * as is from '../../profile/schema-parts';

/** The runs of bytes that the protocol's commands read and write, each only whole. */
export type Item = 'reading' | 'characteristics' | 'brightness' | 'identity' | 'info' | 'address' | 'speed';

export interface ItemSpec {
  size: number;
  /** The codes of the commands that read and write it. */
  read?: number;
  write?: number;
  /** Each measured parameter has its own. Its number follows the command, and a read's answer ends in a result code. */
  numbered?: boolean;
  /** It may be written to all devices at once. */
  broadcast?: boolean;
}

export const ITEMS: Record<Item, ItemSpec> = {
  address: { size: 2, write: 0x00 },
  reading: { size: 4, read: 0x40, numbered: true },
  characteristics: { size: 6, read: 0x41, write: 0x01, numbered: true },
  speed: { size: 1, write: 0x02, broadcast: true },
  brightness: { size: 1, read: 0x43, write: 0x03, broadcast: true },
  identity: { size: 4, read: 0x44 },
  info: { size: 64, read: 0x45, write: 0x05 },
};

/** An item, and for a numbered one whose. */
export interface Target {
  item: Item;
  parameter?: number;
}

/** What a point can be: its item, the byte where it begins, and its coding. */
export const FIELDS = {
  value: { item: 'reading', at: 0, type: 'float32' },
  fullScale: { item: 'characteristics', at: 0, type: 'float32' },
  unit: { item: 'characteristics', at: 4, type: 'uint8' },
  decimalPoint: { item: 'characteristics', at: 5, type: 'uint8' },
  brightness: { item: 'brightness', at: 0, type: 'uint8' },
  serialNumber: { item: 'identity', at: 0, type: 'uint16', order: 'BA' },
  year: { item: 'identity', at: 2, type: 'uint8' },
  parameterCount: { item: 'identity', at: 3, type: 'uint8' },
  info: { item: 'info', at: 0, type: 'string', byteLength: 64 },
  address: { item: 'address', at: 0, type: 'uint16', order: 'BA' },
  speed: { item: 'speed', at: 0, type: 'uint8' },
} satisfies Record<string, CodingSpec & { item: Item; at: number }>;

const CRC_ORDERS = ['lowFirst', 'highFirst'] as const;
export type CrcOrder = (typeof CRC_ORDERS)[number];

export interface ElectropriborPointSpec extends PointSpec {
  field?: keyof typeof FIELDS;
  parameter?: number;
}

export interface ElectropriborSection {
  timeout?: number;
  retries?: number;
  order?: Order;
  crcOrder?: CrcOrder;
  encoding?: Encoding;
  points: Record<string, ElectropriborPointSpec>;
}

export const electropriborSchema = is.section(
  {
    timeout: is.integer(1, 600_000, 'The device’s time to answer, in milliseconds.'),
    retries: is.integer(0, 10),
    order: is.choice(Object.keys(ORDERS), 'The order of a float’s bytes on the wire; DCBA unless given.'),
    crcOrder: is.choice(CRC_ORDERS, 'Which byte of the CRC comes first; lowFirst unless given.'),
    encoding: is.choice(ENCODINGS, 'Of the info text; windows-1251 unless given.'),
  },
  {
    field: is.choice(Object.keys(FIELDS), 'Which of the protocol’s values the point is.'),
    parameter: is.integer(0, 255, 'The measured parameter’s number on the wire.'),
  },
);
