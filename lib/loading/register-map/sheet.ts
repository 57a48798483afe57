// Sorts a map's rows into headings, titles and entries, and names each entry's cells.
import type { Table } from '../../protocols/modbus/section';
import { splitAddress } from './addresses';
import type { Choice, Doubt, Findings } from './assumptions';
import { blankIfNone, filledCells, isBlank, type Row } from './grid';
import { type Columns, type Field, readHeadings } from './headings';
import { tableInWords } from './words';

const RESERVED = /^\(?(reserved?|not used|unused|spare|резерв|зарезервирован.?|не используется)\)?$/i;

/** What a column was taken for, and the option that changes it. */
export interface ColumnReport {
  option: string;
  field: Field | 'unused';
}

/** What became of a row of the map. */
export interface RowReport {
  line: number;
  kind: 'point' | 'title' | 'heading' | 'section' | 'reserved' | 'repeated' | 'joined' | 'fault';
  text: string;
  cells: string[];
  point?: string;
  /** For a row of headings: what each column was taken for, and the headings of those that are not used. */
  columns?: ColumnReport[];
  unused?: string[];
}

export interface Entry {
  report: RowReport;
  columns: Columns;
  cells: Partial<Record<Field, string>>;
  /** The table that the section above it names. */
  sectionTable: Table | undefined;
  /** Why, with no table of its own, it should not simply be a holding register. */
  tableDoubt?: Doubt;
  /** Why its address may count from 1. */
  countingDoubt?: Doubt;
  /** How its address counts, where the map settles that. */
  addressing?: Choice<'addressing'>;
  byte?: 'high' | 'low';
  /** The 10 of a unit like 10mA. */
  step?: string;
  /** What a note adds to the register, before the scale. */
  shift?: number;
  /** The columns that nothing goes by, and that the user has not been asked about. */
  noteColumns?: number[];
  typeIsAnswered?: boolean;
  /** Why it can be no point. */
  fault?: string;
}

export interface Sheet {
  entries: Entry[];
  rows: RowReport[];
}

export function reportOf(row: Row, kind: RowReport['kind']): RowReport {
  return { line: row.line, kind, text: filledCells(row).join(' | ').slice(0, 200), cells: row.cells };
}

/** Goes by known headings alone. */
export function readByHeadings(grid: readonly Row[], findings: Findings): Sheet {
  const sheet: Sheet = { entries: [], rows: [] };
  let columns: Columns | undefined;
  let width = 0;
  let sectionTable: Table | undefined;
  for (const row of grid.filter((each) => !isBlank(each))) {
    const { cells } = row;
    const headings = readHeadings(cells, false);
    if (headings && !hasAddress(cells, columns)) {
      [columns, width] = [headings, cells.findLastIndex((cell) => cell !== '') + 1];
      sheet.rows.push(reportOf(row, 'heading'));
    } else if (!columns || isNote(cells, columns)) {
      sheet.rows.push(reportOf(row, columns ? 'section' : 'title'));
      sectionTable = tableInWords(filledCells(row)[0] ?? '') ?? sectionTable;
    } else {
      const entry = { ...entryOf(row, columns, width), sectionTable };
      sheet.rows.push(entry.report);
      if (entry.fault) findings.faults.push({ line: row.line, message: entry.fault });
      else sheet.entries.push(entry);
    }
  }
  return sheet;
}

export function hasScale({ cells, step }: Entry): boolean {
  return [cells.scale, cells.gain, cells.divisor, cells.decimals, step].some((each) => each !== undefined);
}

export function isReserved({ cells }: Entry): boolean {
  return RESERVED.test(cells.name ?? cells.title ?? '');
}

function hasAddress(cells: readonly string[], columns: Columns | undefined): boolean {
  return columns !== undefined && /^\d/.test(cells[(columns.address ?? columns.register)?.index ?? 0] ?? '');
}

export function entryOf(row: Row, columns: Columns, width: number): Omit<Entry, 'sectionTable'> {
  const named = Object.entries(columns).map(([field, { index }]) => [field, blankIfNone(row.cells[index])]);
  const entry = { report: reportOf(row, 'point'), columns, cells: Object.fromEntries(named) as Entry['cells'] };
  if (row.fault) return { ...entry, fault: row.fault };
  if (row.cells.slice(width).every((cell) => cell === '')) return entry;
  return { ...entry, fault: 'The row has more cells than the headings. Quote text that has a separator in it.' };
}

/** A comment, a sum, or a section's title: words in one column alone. */
export function isNote(cells: string[], columns: Columns): boolean {
  const inUsed = Object.values(columns).flatMap(({ index }) => cells[index] || []);
  const isTitle = inUsed.length <= 1 && !/^(0x)?[\da-f]+h?$/i.test(inUsed[0] ?? '');
  return isTitle || cells[0]?.startsWith('# ') === true || isSumRow(cells, columns);
}

/** A spreadsheet's sum under the table. A register that is called Total has more to say. */
function isSumRow(cells: string[], { type, table, title, unit }: Columns): boolean {
  const lacksKind =
    (type ?? table) !== undefined && [type, table, title, unit].every((column) => !cells[column?.index ?? -1]);
  return lacksKind && /^(total|sum|итого|всего):?$/i.test(cells[0] ?? '');
}

/** How many addresses further the next row is, whether they are decimal or hex. */
export function gapBetween(entry: Entry, next: Entry | undefined): number {
  try {
    const [from, to] = [entry, next].map((each) => {
      const { digits, hex } = splitAddress(each?.cells.address ?? '', false);
      return parseInt(digits, hex || each?.addressing === 'hex' || /[a-f]/.test(digits) ? 16 : 10);
    });
    return (to ?? NaN) - (from ?? NaN);
  } catch {
    return NaN;
  }
}
