// A map's file as rows of cells, and the limits of that.
import { MAX_POINTS } from '../../profile/expand';
import { ProfileError } from '../../profile/faults';

export const MAX_ROWS = 5 * MAX_POINTS;
/** As many as a spreadsheet has. */
export const MAX_COLUMNS = 16_384;
const MAX_CELL = 1000;

export interface Row {
  line: number;
  cells: string[];
  /** What the file's own format says of the row. A sheet's name is a title of level 0. */
  mark?: { kind: 'title'; level: number } | { kind: 'prose' | 'tableStart' };
  /** Why its cells may be in the wrong columns. */
  fault?: string;
}

export function excess(line: number, limit: string): ProfileError {
  return new ProfileError([{ line, message: `A map may have at most ${limit}. Remove the empty ones.` }]);
}

/** With plain line ends. Throws if there are too many. */
export function cleanText(text: string): string {
  const clean = text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  // Counted first, as the CSV parser is slow over each line that has fewer cells than the first.
  if (clean.replace(/\n$/, '').split('\n', MAX_ROWS + 1).length > MAX_ROWS)
    throw excess(MAX_ROWS + 1, `${MAX_ROWS} lines`);
  return clean;
}

/** Spreadsheets keep leading zeros by writing ="0010" or '0010. */
export function tidy(cell: string): string {
  const text = cell
    .slice(0, MAX_CELL)
    .replace(/[\0\u200b\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  return /^=?"(.*)"$/.exec(text)?.[1]?.trim() ?? text.replace(/^'(?=\d)/, '');
}

export function filledCells({ cells }: Row): string[] {
  return cells.filter((cell) => cell !== '');
}

/** Empty, or only a ruled line. */
export function isBlank({ cells }: Row): boolean {
  return cells.every((cell) => /^[-:=_*]*$/.test(cell));
}

/** In decimal or hex. No heading is one. */
export function isWholeNumber(cell: string): boolean {
  return /^(0x)?\d[\da-f]*h?$/i.test(cell);
}

export function blankIfNone(cell = ''): string | undefined {
  return /^([-–—]*|n\/?a|none|null)$/i.test(cell) ? undefined : cell;
}
