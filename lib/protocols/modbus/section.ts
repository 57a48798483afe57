// The `modbus` section of a profile: its types, and its part of the schema.
import { ENCODINGS } from '../../base/text';
import type { PointSpec, Title, Value } from '../../profile/format';
import { type CodingSpec, type Order, ORDERS, REGISTER_TYPES } from '../../profile/register-coding';
import * as is from '../../profile/schema-parts';

export const TABLES = ['coil', 'discrete', 'input', 'holding'] as const;
export type Table = (typeof TABLES)[number];

export const TABLE_BY_FUNCTION = new Map<number | undefined, Table>([
  [1, 'coil'],
  [2, 'discrete'],
  [3, 'holding'],
  [4, 'input'],
  [5, 'coil'],
  [6, 'holding'],
  [15, 'coil'],
  [16, 'holding'],
  [22, 'holding'],
  [23, 'holding'],
]);

export const FRAMINGS = ['rtu', 'ascii', 'tcp'] as const;
export type FramingName = (typeof FRAMINGS)[number];

const LINE_SETTINGS = ['unitId', 'port', 'other'] as const;
export type LineSetting = (typeof LINE_SETTINGS)[number];

export interface ModbusPointSpec extends PointSpec, CodingSpec {
  table?: Table;
  address?: number;
  printedAs?: string | number;
  writeAddress?: number;
  broadcastCoil?: number;
  lineSetting?: LineSetting;
  volatile?: boolean;
  refreshOn?: string;
  refreshOnChange?: string;
  exponentFrom?: string;
}

export interface BlockSpec {
  table: Table;
  address: number;
  length: number;
}

/** Values by point name. */
export type Match = Record<string, Value>;

export interface ModbusSection {
  framing?: FramingName;
  unitId?: number;
  timeout?: number;
  retries?: number;
  busyWriteRetries?: number;
  restMs?: number;
  writeRestMs?: number;
  silenceMs?: number;
  connectDelayMs?: number;
  functions?: number[];
  maxRead?: number;
  maxReadBits?: number;
  maxWrite?: number;
  maxGap?: number;
  merge?: boolean | 'sameSize';
  order?: Order;
  wireAddresses?: boolean;
  coilOn?: number;
  coilOff?: number;
  wideByteCount?: boolean;
  wideReadCount?: boolean;
  swappedCrc?: 'answers' | 'both';
  fixedTransactionId?: number;
  answersAsUnit?: number;
  broadcast?: boolean;
  exceptions?: Record<string, string | { title: string; busy?: boolean }>;
  exceptionBits?: Record<string, string | { title: string; busy?: boolean; retry?: boolean }>;
  exceptionDetail?: string;
  writeLock?: { point: string; open: Value; closed: Value };
  lineChanges?: 'atOnce' | 'later';
  clock?: string;
  identify?: string[];
  match?: Match | Match[];
  settingsFrom?: Record<string, { point: string; values: Record<string, Value> }>;
  actions?: Record<string, { title?: Title; write: Record<string, Value>; confirm?: boolean }>;
  blocks?: BlockSpec[];
  points: Record<string, ModbusPointSpec>;
}

const table = is.choice(TABLES);
const address = is.address(0xffff, 'The number on the wire, from 0.');
const order = is.choice(Object.keys(ORDERS), 'The order of bytes on the wire; A is the most significant.');
const value = { type: ['string', 'number', 'boolean', 'array'] };

export const modbusSchema = is.section(
  {
    framing: is.choice(FRAMINGS),
    unitId: is.integer(0, 255, 'The factory address, which the editor offers.'),
    timeout: is.integer(1, 600_000, 'The device’s time to answer, in milliseconds.'),
    retries: is.integer(0, 10),
    busyWriteRetries: is.integer(0, 20, 'How often a write is sent again that the device refused as busy, undone.'),
    restMs: is.integer(0, 60_000, 'How long the device is left alone after each request.'),
    writeRestMs: is.integer(0, 60_000, 'How long the device is left alone after each write.'),
    silenceMs: is.number('The silence before a request, where 3.5 characters are too few.'),
    connectDelayMs: is.integer(0, 60_000, 'How long the device is asked nothing after a TCP connection opens.'),
    functions: is.list(is.integer(1, 127), 'The functions that the device has; this decides how it is written to.'),
    maxRead: is.integer(1, 125, 'Registers in one read.'),
    maxReadBits: is.integer(1, 2000, 'Coils or discrete inputs in one read.'),
    maxWrite: is.integer(1, 123, 'Registers in one write.'),
    maxGap: is.integer(0, 2000, 'Unlisted registers in a row that a read may span.'),
    merge: is.choice(
      [true, false, 'sameSize'],
      'false: each point or block takes a request of its own. sameSize: only those of one size share one.',
    ),
    order,
    wireAddresses: is.flag('Addresses such as 40108 are meant as they stand, and are not Modicon numbers.'),
    coilOn: is.integer(0, 0xffff, 'The word that switches a coil on; 0xFF00 unless given.'),
    coilOff: is.integer(0, 0xffff, 'The word that switches a coil off; 0 unless given.'),
    wideByteCount: is.flag('The byte count of function 16 takes two bytes.'),
    wideReadCount: is.flag('The byte count in the answer to functions 1 to 4 takes two bytes.'),
    swappedCrc: is.choice(['answers', 'both'], 'The RTU CRC has its high byte first: in answers, or in requests too.'),
    fixedTransactionId: is.integer(0, 0xffff, 'The transaction number of all its TCP answers, whatever was sent.'),
    answersAsUnit: is.integer(0, 255, 'The unit id in its answers, whichever it was asked at.'),
    broadcast: is.flag('false: unit 0 is an address like any other, and the device answers at it.'),
    exceptions: is.byNumber(
      is.objectOr(is.text(), is.object({ title: is.text(), busy: is.flag('A read may be tried again.') }, ['title'])),
      'This device’s meanings of exception codes.',
    ),
    exceptionBits: is.byNumber(
      is.objectOr(
        is.text(),
        is.object(
          {
            title: is.text(),
            busy: is.flag('A code with this bit is no refusal, and the request is tried again.'),
            retry: is.flag('The request is tried again, and is refused if the bit stays.'),
          },
          ['title'],
        ),
      ),
      'For a device whose exception code is a mask: meanings by bit number.',
    ),
    exceptionDetail: is.text('The point that explains the last exception.'),
    writeLock: is.object(
      { point: is.text(), open: value, closed: value },
      ['point', 'open', 'closed'],
      'Opened before each write and closed after it, also after a failure.',
    ),
    lineChanges: is.choice(
      ['atOnce', 'later'],
      'When a new address or baud rate holds: from the next request, or after a command or a restart.',
    ),
    clock: is.text('The datetime point behind readClock and syncClock.'),
    identify: is.list(is.text(), 'The points that identify returns.'),
    match: is.objectOr(
      is.list(is.dictionary(value)),
      is.dictionary(value),
      'Values by which a scan knows this model, or several such sets. A list gives choices; text may end in *.',
    ),
    settingsFrom: is.dictionary(
      is.object({ point: is.text(), values: is.dictionary(value) }, ['point', 'values']),
      'Settings that a scan takes from the device: by the value of a point.',
    ),
    actions: is.dictionary(
      is.object({ title: is.title, write: is.dictionary(value), confirm: is.flag() }, ['write']),
      'Named actions that write fixed values.',
    ),
    blocks: is.list(
      is.object({ table, address, length: is.integer(1, 125), ...is.repeatFields }, ['table', 'address', 'length']),
      'Runs of registers that are only ever read and written whole.',
    ),
  },
  {
    table,
    address,
    printedAs: {
      type: ['string', 'integer'],
      description: 'The register as the manual prints it, for the table of points. Only address decides what is read.',
    },
    writeAddress: is.integer(0, 0xffff, 'The holding register or coil that a write goes to, if it is another.'),
    broadcastCoil: is.integer(
      0,
      0xffff,
      'The coil that sets this bit in a broadcast, which can not read its register.',
    ),
    writeCodes: is.object(
      { on: is.integer(0, 0xffff), off: is.integer(0, 0xffff) },
      ['on', 'off'],
      'The words that switch a boolean register, where they are not the 1 and 0 that it shows.',
    ),
    lineSetting: is.choice(LINE_SETTINGS, 'What a point with role: line changes, if its name does not tell.'),
    type: is.choice(REGISTER_TYPES),
    order,
    length: is.integer(1, 125, 'The registers of a string or hex.'),
    byteLength: is.integer(1, 250, 'The bytes of a string or hex, where they do not fill registers.'),
    byte: is.choice(['high', 'low'], 'The half of the register where the value begins; high is first on the wire.'),
    bit: is.integer(0, 47, 'The bit that is the value, or the lowest bit of a field.'),
    width: is.integer(1, 48, 'The bits of a field.'),
    encoding: is.choice(ENCODINGS),
    layout: is.text('The fields of a datetime from the most significant bit: "year:8 month:8 day:8 …".'),
    bcd: is.flag('The fields of a datetime are binary-coded decimal.'),
    volatile: is.flag('Reading changes the device, so it is read only by name, alone, and never twice.'),
    refreshOn: is.text('A value that is read once is read again whenever this other point is set.'),
    refreshOnChange: is.text('A value that is not read in every poll is read again when this other point changes.'),
    exponentFrom: is.text('The value is multiplied by ten to the power of this point, from the same request.'),
  },
);
