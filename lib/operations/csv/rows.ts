// Records as lines of CSV.
import { badInput, oneLine } from '../../base/errors';
import { isRecord, readTimestamp } from '../../base/input';

export type Row = Record<string, unknown>;

export interface Layout {
  columns: string[];
  separator: string;
  decimalMark: string;
}

/** The columns that hold all of these records. */
export function columnsOf(records: Row[]): string[] {
  const names = records.flatMap((record) => Object.keys(record)).map((key) => (key === 'timestamp' ? 'time' : key));
  return [...new Set(['time', ...names, 'quality'])];
}

export function headLine({ columns, separator }: Layout): string {
  return columns.map(cell).join(separator);
}

export function recordLine(record: Row, { columns, separator, decimalMark }: Layout): string {
  return columns
    .map((column) => valueOf(record, column))
    .map((value) => (Number.isFinite(value) ? String(value).replace('.', decimalMark) : cell(value)))
    .join(separator);
}

function valueOf(record: Row, column: string): unknown {
  const { timestamp, quality = 'good' } = record;
  if (column === 'time' && timestamp !== undefined)
    return new Date(readTimestamp('timestamp', timestamp)).toISOString();
  if (column !== 'quality') return Object.hasOwn(record, column) ? record[column] : undefined;
  if (!isRecord(quality)) return quality;
  const faults = Object.entries(quality).filter(([, each]) => each !== 'good');
  return faults.map(([point, each]) => `${point === 'value' ? '' : `${point}: `}${textOf(each)}`).join('; ') || 'good';
}

function cell(value: unknown): string {
  const text = oneLine(textOf(value));
  // A spreadsheet would run text that begins like a formula.
  const safe = /^\s*[=+\-@]/.test(text) && !Number.isFinite(Number(text)) ? `'${text}` : text;
  return /[",;]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function textOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'string') return value;
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return value.join(' ');
  try {
    return JSON.stringify(value) ?? '';
  } catch {
    throw badInput('A record has a value that can’t be written as text.');
  }
}
