// The thorough reading of a map's rows: its tables, their columns, and then each cell.
import { ProfileError } from '../../profile/faults';
import type { Findings } from './assumptions';
import { CellReader } from './cells';
import { chooseColumns, type ChosenColumns } from './columns';
import { filledCells, isBlank, type Row } from './grid';
import { checkSecondAddresses } from './second-address';
import { Sections, tableDoubtIn } from './sections';
import { checkAgainstItself } from './self-checks';
import { type Entry, entryOf, isNote, reportOf, type RowReport, type Sheet } from './sheet';
import { findTables, type MapTable } from './tables';

const MAX_TABLES = 200;

type ReadTable = MapTable & ChosenColumns & { entries: Entry[] };

/** Fills `sheet` as it goes, so that the rows can be shown whatever is thrown. */
export function readThoroughly(sheet: Sheet, all: readonly Row[], fileName: string, findings: Findings): void {
  const grid = all.filter((row) => !isBlank(row));
  sheet.rows = grid.filter(({ line }) => line > 0).map((row) => reportOf(row, 'title'));
  const { all: tables, headed } = findTables(grid, findings);
  const tooMany = tables[MAX_TABLES]?.headings.line;
  if (tooMany)
    throw new ProfileError([
      { line: tooMany, message: `A map may have at most ${MAX_TABLES} different rows of headings.` },
    ]);
  const readTables = new Map<MapTable | undefined, ReadTable>();
  const tableOf = new Map<Row, ReadTable>();
  for (const table of tables) {
    const data = table.rows.filter((row) => filledCells(row).length > 1);
    const read = { ...table, ...chooseColumns(table.headings, data, findings), entries: [] };
    readTables.set(table, read);
    if (read.columns.address) for (const row of table.rows) tableOf.set(row, read);
  }

  const sections = new Sections(fileName);
  const rows = [...readTables.values()]
    .filter(({ headings }) => headings.line === 0)
    .map((each) => headingReport(each.headings, each));
  for (const row of grid) {
    const table = tableOf.get(row);
    // A row's own type and order say nothing of the others.
    const own = filledCells(row).length === 1 ? [] : [table?.columns.type?.index, table?.columns.order?.index];
    sections.listen({ line: row.line, cells: row.cells.filter((_, index) => !own.includes(index)) });
    if (headed.has(row)) {
      rows.push(headingReport(row, readTables.get(headed.get(row))));
    } else if (!table || (!row.fault && isNote(row.cells, table.columns))) {
      // The cells of another Markdown table say nothing of this one.
      if (table || row.mark || sheet.entries.length === 0) sections.read(row);
      if (row.line > 0) rows.push(reportOf(row, table ? 'section' : 'title'));
    } else {
      const entry = {
        ...entryOf(row, table.columns, table.reports.length),
        ...sections.current,
        noteColumns: table.noteColumns,
      };
      entry.tableDoubt ??= tableDoubtIn(row.line, [
        table.headings.cells[table.columns.address?.index ?? -1],
        ...table.noteColumns.map((index) => row.cells[index]),
      ]);
      sections.footnote = undefined;
      rows.push(entry.report);
      table.entries.push(entry);
      sheet.entries.push(entry);
    }
  }
  sheet.rows = rows;
  if (![...readTables.values()].some(({ columns }) => columns.address)) {
    const message = 'No column holds the addresses. Say which does.';
    throw new ProfileError([{ line: tables[0]?.headings.line || undefined, message }]);
  }
  for (const entry of sheet.entries) {
    entry.tableDoubt ??= sections.footnote;
    entry.countingDoubt = sections.countingDoubt;
  }
  const reader = new CellReader(findings);
  reader.read(sheet.entries);
  reader.readProse(sheet.entries, rows, partEnds(grid));
  reader.readNotes(sheet.entries, rows);
  for (const { entries } of readTables.values()) checkSecondAddresses(entries, findings);
  checkAgainstItself(sheet.entries, sections.orderDoubt, findings);
}

/** For each title's line, that of the next title of its level or above. */
function partEnds(grid: readonly Row[]): Map<number, number> {
  const ends = new Map<number, number>();
  const nextOfLevel: number[] = [];
  for (const { line, mark } of grid.toReversed()) {
    if (mark?.kind !== 'title') continue;
    ends.set(line, Math.min(...Object.values(nextOfLevel.slice(0, mark.level + 1))));
    nextOfLevel[mark.level] = line;
  }
  return ends;
}

function headingReport(row: Row, table: ReadTable | undefined): RowReport {
  const unused = table?.headings.cells.filter((cell, index) => cell !== '' && table.reports[index]?.field === 'unused');
  return { ...reportOf(row, 'heading'), columns: table?.reports, unused };
}
