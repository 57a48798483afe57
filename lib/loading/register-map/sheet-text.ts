// A workbook's rows as text with tabs. A sheet's name has a line of its own, as it may give the table of its rows.
import type { Row } from './grid';

const SHEET = '# Sheet: ';

export function sheetTitle(name: string, line: number): Row {
  return { line, cells: [name], mark: { kind: 'title', level: 0 } };
}

/** The first sheet's name is of line 0, so each row comes one line lower. */
export function sheetsAsText(rows: readonly Row[]): string {
  const quoted = (cell: string): string => (cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell);
  const lines = Array<string>((rows.at(-1)?.line ?? -1) + 1).fill('');
  for (const { line, cells, mark } of rows) lines[line] = mark ? SHEET + cells.join() : cells.map(quoted).join('\t');
  return lines.join('\n');
}

/** For the rows that such text is cut into. */
export function withSheetTitles(rows: Row[]): Row[] {
  return rows.map((row) =>
    row.cells[0]?.startsWith(SHEET) ? sheetTitle(row.cells[0].slice(SHEET.length), row.line) : row,
  );
}
