// Cuts a register map's text into rows of named cells.
import { parse } from 'csv-parse/sync';
import { messageOf } from '../../base/errors';
import { MAX_POINTS } from '../../profile/expand';
import { ProfileError } from '../../profile/faults';
import type { Table } from '../../protocols/modbus/section';
import { type Choice, type Findings, OPTIONS } from './assumptions';
import { type Columns, type Field, readHeadings } from './headings';
import { tableInWords } from './words';

const SEPARATORS = { comma: ',', semicolon: ';', tab: '\t', bar: '|' };
const MAX_TITLE_ROWS = 50;
const MAX_ROWS = 5 * MAX_POINTS;
const MAX_CELL = 1000;
/** As many as a spreadsheet has. */
const MAX_COLUMNS = 16_384;

/** What became of a row of the map. */
export interface RowReport {
  line: number;
  kind: 'point' | 'title' | 'heading' | 'section' | 'reserved' | 'fault';
  text: string;
  point?: string;
  /** For a row of headings: those whose columns are not used. */
  unused?: string[];
}

export interface Entry {
  report: RowReport;
  columns: Columns;
  cells: Partial<Record<Field, string>>;
  /** The table that the section above it names. */
  sectionTable: Table | undefined;
}

interface Row {
  line: number;
  cells: string[];
}

export function readSheet(text: string, findings: Findings): { entries: Entry[]; rows: RowReport[] } {
  const clean = text
    .replace(/^\ufeff/, '')
    .replace(/\r\n?/g, '\n')
    .replace(/^"?sep=.*/i, '');
  const entries: Entry[] = [];
  const rows: RowReport[] = [];
  let columns: Columns | undefined;
  let width = 0;
  let sectionTable: Table | undefined;

  const separator = chooseSeparator(clean, findings);
  // Counted first, as the parser is slow over each line that has fewer cells than the first.
  if (clean.replace(/\n$/, '').split('\n', MAX_ROWS + 1).length > MAX_ROWS)
    throw excess(MAX_ROWS + 1, `${MAX_ROWS} lines`);
  for (const { line, cells } of split(clean, separator)) {
    const filled = cells.filter((cell) => cell !== '');
    if (filled.every((cell) => /^[-:=_*]*$/.test(cell))) continue;
    const report: RowReport = { line, kind: 'point', text: filled.join(' | ').slice(0, 200) };
    rows.push(report);
    const headings = readHeadings(cells);
    if (headings && (!columns || !/^\d/.test(cells[(columns.address ?? columns.register)?.index ?? 0] ?? ''))) {
      [columns, width] = [headings.columns, cells.findLastIndex((cell) => cell !== '') + 1];
      Object.assign(report, { kind: 'heading', unused: headings.unused });
    } else if (!columns || isNote(cells, columns)) {
      report.kind = columns ? 'section' : 'title';
      sectionTable = tableInWords(filled[0] ?? '') ?? sectionTable;
    } else if (cells.slice(width).some((cell) => cell !== '')) {
      report.kind = 'fault';
      findings.faults.push({
        line,
        message: 'The row has more cells than the headings. Quote text that has a separator in it.',
      });
    } else {
      const named = Object.entries(columns).map(([field, { index }]) => [field, blankIfNone(cells[index] ?? '')]);
      entries.push({ report, columns, cells: Object.fromEntries(named) as Entry['cells'], sectionTable });
    }
  }
  return { entries, rows };
}

/** A comment, a sum, or a section's title: words in one column alone. */
function isNote(cells: string[], columns: Columns): boolean {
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

function blankIfNone(cell: string): string | undefined {
  return /^([-–—]*|n\/?a|none|null)$/i.test(cell) ? undefined : cell;
}

/** The separator that gives the fullest row of headings. */
function chooseSeparator(text: string, findings: Findings): Choice<'separator'> {
  const top = text
    .slice(0, 100_000)
    .split('\n', MAX_TITLE_ROWS * 4)
    .join('\n');
  const score = (separator: Choice<'separator'>): number => {
    const rows = split(top, separator, true);
    return Math.max(0, ...rows.map(({ cells }) => Object.keys(readHeadings(cells)?.columns ?? {}).length));
  };
  const chosen = findings.chosen('separator');
  const [best] = (chosen ? [chosen] : OPTIONS.separator)
    .map((name) => ({ name, score: score(name) }))
    .sort((a, b) => b.score - a.score);
  if (best?.score) return findings.assume('separator', best.name);
  findings.assume('separator', 'comma');
  const message =
    'This is neither a profile nor a register map with a row of headings. A map needs one such as: name, address, type.';
  throw new ProfileError([{ line: 1, message }]);
}

function excess(line: number, limit: string): ProfileError {
  return new ProfileError([{ line, message: `A map may have at most ${limit}. Remove the empty ones.` }]);
}

function split(text: string, separator: Choice<'separator'>, lenient = false): Row[] {
  const rows: Row[] = [];
  let lastLine = 0;
  try {
    parse(text, {
      delimiter: SEPARATORS[separator],
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      on_record(record: string[], { lines }) {
        if (record.length > MAX_COLUMNS) throw excess(lastLine + 1, `${MAX_COLUMNS} columns`);
        rows.push({ line: lastLine + 1, cells: record.map(tidy) });
        lastLine = lines;
        return null;
      },
    });
  } catch (error) {
    const message = `The map can't be read from here on (${messageOf(error).split(':')[0]}). Check its quotes.`;
    if (!lenient) throw error instanceof ProfileError ? error : new ProfileError([{ line: lastLine + 1, message }]);
  }
  return rows;
}

/** Spreadsheets keep leading zeros by writing ="0010" or '0010. */
function tidy(cell: string): string {
  const text = cell
    .slice(0, MAX_CELL)
    .replace(/[\0\u200b\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  return /^=?"(.*)"$/.exec(text)?.[1]?.trim() ?? text.replace(/^'(?=\d)/, '');
}
