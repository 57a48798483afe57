import { isBits } from '../../protocols/modbus/map';
import { LOOK_ALIKES } from '../../protocols/modbus/register-number';
import type { Table } from '../../protocols/modbus/section';
import { type Choice, type Doubt, type Findings, WrongChoice } from './assumptions';
import { namesTheWire } from './headings';
import { type Reason, REASONS } from './reasons';

/** An address cell, before it is known how the map counts. */
export interface AddressText {
  line: number;
  digits: string;
  /** Marked as hex in the cell itself. */
  hex: boolean;
  /** The digits of a range's end. */
  last?: string;
  bit?: number;
  /** The table, where the row gives it apart from the address. */
  table: Table | undefined;
  isBoolean: boolean;
}

/** Makers who number registers from 30000 on the wire go far beyond this; Modicon numbers mostly stay below it. */
const USUAL_MODICON_OFFSET = 1000;

const MODICON_TABLES: Partial<Record<string, Table>> = { 0: 'coil', 1: 'discrete', 3: 'input', 4: 'holding' };

export function splitAddress(text: string, isBoolean: boolean): Pick<AddressText, 'digits' | 'hex' | 'last' | 'bit'> {
  const plain = text
    .toLowerCase()
    .replace(/^\d[.,]\d+e\+\d+$/, (power) => String(Number(power.replace(',', '.'))))
    .replace(/[авсехн]/g, (letter) => LOOK_ALIKES[letter] ?? letter)
    .replace(/^([134])x(?=\d{4,5}$)/, '$1')
    .replace(/^([1-9]\d{0,2})[ ,.'’](\d{3})([.,]0+)?$/, '$1$2');
  const bit = /[.,:](\d{1,2})$/.exec(plain.replace(/\.{2,}/g, '…'));
  const isBit = bit !== null && (isBoolean || bit[0].startsWith(':'));
  const ends = (isBit || Number(bit?.[1]) === 0 ? plain.slice(0, -(bit?.[0].length ?? 0)) : plain).split(
    / ?(?:[-–—…]|\.{2,}) ?/,
  );
  const parts = ends.map((end) => /^(0x|\$|16#|&h|#)?([\da-f]{1,6})( ?h)?$/.exec(end));
  const [first, last] = parts;
  if (!first || parts.length > 2 || last === null) {
    throw new Error(`"${text}" is no address. Write it like 16, 0x10, 10h or 40017; a bit needs the type BOOL.`);
  }
  return {
    digits: first[2] ?? '',
    hex: Boolean(first[1] ?? first[3]),
    last: last?.[2],
    bit: isBit ? Number(bit[1]) : undefined,
  };
}

function modiconTable(digits: string): Table | undefined {
  return /^\d{5,6}$/.test(digits) && Number(digits.slice(1)) >= 1 ? MODICON_TABLES[digits.charAt(0)] : undefined;
}

/** How the whole column counts: one cell often can't tell. */
export function chooseAddressing(
  cells: AddressText[],
  heading: string,
  isSunSpec: boolean,
  findings: Findings,
): Choice<'addressing'> {
  const bare = cells.filter(({ hex }) => !hex);
  const doubt = ({ line, digits }: AddressText, reasonFor: (digits: string) => Reason): Doubt => ({
    line,
    reason: reasonFor(digits),
  });
  if (bare.length === 0 || /hex|шестн/.test(heading) || bare.some(({ digits }) => /[a-f]/.test(digits))) {
    return findings.assume('addressing', 'hex');
  }
  const suspect = bare.find(
    ({ digits, table, isBoolean }) =>
      /^([34]\d{4,5}|1\d{5})$/.test(digits) || (/^[01]\d{4,5}$/.test(digits) && (table ? isBits(table) : isBoolean)),
  );
  if (suspect) {
    // A spreadsheet drops the leading zeros of coils.
    const fits = ({ digits, table, isBoolean }: AddressText): boolean =>
      digits.length < 5
        ? table === 'coil' || (!table && isBoolean)
        : modiconTable(digits) === (table ?? modiconTable(digits) ?? '');
    const allFit = bare.every(fits);
    const plainlyWire = bare.every((cell) => cell.table && !fits(cell)) && bare.some(({ digits }) => digits.length < 5);
    const either = (cell: AddressText): Doubt => ({
      ...doubt(cell, REASONS.modiconOrWire),
      likely: ['modicon', 'decimal'],
    });
    if (allFit) {
      const mayBeWire = isSunSpec || namesTheWire(heading) ? suspect : farFromTheStart(bare, heading);
      return findings.confirm('addressing', 'modicon', mayBeWire && either(mayBeWire));
    }
    return plainlyWire
      ? findings.assume('addressing', 'decimal')
      : findings.assume('addressing', 'modicon', either(suspect));
  }
  const discrete = bare.every(({ digits, table }) => /^1\d{4}$/.test(digits) && !table) ? bare[0] : undefined;
  if (discrete) return findings.assume('addressing', 'decimal', doubt(discrete, REASONS.discreteOrWire));
  const padded = /dec|десят/.test(heading) ? undefined : bare.find(({ digits }) => /^0+[1-9]\d+$/.test(digits));
  return findings.assume('addressing', 'decimal', padded && doubt(padded, REASONS.decimalOrHex));
}

/** A number like 34061, in a map that nothing shows to be numbered from 30001 or 40001. */
function farFromTheStart(cells: AddressText[], heading: string): AddressText | undefined {
  const offsetOf = ({ digits }: AddressText): number => Number(digits.slice(1));
  const isModicon =
    /modicon|plc|плк/.test(heading) ||
    cells.some((cell) => cell.digits.length === 6 || (cell.digits.length === 5 && offsetOf(cell) === 1));
  return isModicon
    ? undefined
    : cells.find((cell) => cell.digits.length === 5 && offsetOf(cell) >= USUAL_MODICON_OFFSET);
}

/** The address on the wire, the table that a Modicon number implies, and the registers of a range. */
export function wireAddress(
  cell: Pick<AddressText, 'digits' | 'hex' | 'last'>,
  addressing: Choice<'addressing'>,
): { address: number; table?: Table; length?: number } {
  const radix = cell.hex || addressing === 'hex' ? 16 : 10;
  if (radix === 10 && /[a-f]/.test(cell.digits)) throw new WrongChoice(REASONS.isHex(cell.digits), 'addressing', 'hex');
  const number = parseInt(cell.digits, radix);
  const length = cell.last === undefined ? undefined : parseInt(cell.last, radix) - number + 1;
  if (radix === 16 || addressing !== 'modicon') {
    return { address: number - Number(radix === 10 && addressing === 'decimalFrom1'), length };
  }
  const digits = cell.digits.padStart(5, '0');
  const table = modiconTable(digits);
  if (!table) throw new WrongChoice(REASONS.notModicon(cell.digits), 'addressing', 'decimal');
  return { address: Number(digits.slice(1)) - 1, table, length };
}
