// Finds the tables of a map: each row of headings, and the rows under it.
import { ProfileError } from '../../profile/faults';
import type { Findings } from './assumptions';
import { filledCells, isWholeNumber, type Row } from './grid';
import { type Columns, fieldOf, noHeadings, readHeadings, simplify } from './headings';
import { looksLikeAddress } from './looks';
import { REASONS } from './reasons';
import { KNOWS, typedAddress } from './spellings';

const LINES_OFFERED = 30;

/** Tables with the same headings, as on the pages of a manual, are one. */
export interface MapTable {
  /** Of line 0, and empty, where the map has none. */
  headings: Row;
  rows: Row[];
}

export interface Tables {
  all: MapTable[];
  /** For each row of headings, the table that it begins. The lower of two such rows begins none. */
  headed: Map<Row, MapTable | undefined>;
}

const isText = (row: Row): boolean => row.mark?.kind === 'prose' || row.mark?.kind === 'title';
const hasNumbers = (row: Row): boolean =>
  !isText(row) && filledCells(row).length > 1 && (row.cells.some(isWholeNumber) || row.cells.some(typedAddress));
const mayHead = (row: Row): boolean =>
  !isText(row) && filledCells(row).length > 1 && !row.cells.some((cell) => /^\d|^0?x\d/i.test(cell));
const looksLikeRegister = (row: Row): boolean =>
  hasNumbers(row) && ((filledCells(row).length > 2 && row.cells.some(KNOWS.type)) || row.cells.some(typedAddress));
const knownIn = (row: Row): Columns | undefined => (isText(row) ? undefined : readHeadings(row.cells, true));

export function findTables(grid: readonly Row[], findings: Findings): Tables {
  const first = firstHeadings(grid, findings);
  const byHeadings = new Map<string, MapTable>();
  const headed: Tables['headed'] = new Map();
  const open = (headings: Row): MapTable => {
    const key = headings.cells.join('\t').trimEnd().toLowerCase();
    const table = byHeadings.get(key) ?? { headings, rows: [] };
    byHeadings.set(key, table);
    return table;
  };
  const width = grid.reduce((most, { cells }) => Math.max(most, cells.findLastIndex((cell) => cell !== '') + 1), 0);
  let table = first ? undefined : open({ line: 0, cells: Array<string>(width).fill('') });
  const firstText = first?.cells.join('\t');
  let columns: Columns | undefined;
  const hasAddress = ({ cells }: Row): boolean =>
    table !== undefined && looksLikeAddress(cells[(columns?.address ?? columns?.register)?.index ?? 0] ?? '');
  grid.forEach((row, index) => {
    if (headed.has(row) || row.line < (first?.line ?? 0)) return;
    const below = grid[index + 1];
    const startsTable = row.mark?.kind === 'tableStart' && mayHead(row);
    const isUnknown = (startsTable || (!table && mayHead(row))) && below !== undefined && looksLikeRegister(below);
    const repeatsFirst = row.cells.join('\t') === firstText;
    const beginsAsFirst =
      startsTable && below && hasNumbers(below) && [0, 1].every((at) => row.cells[at] === first?.cells[at]);
    if (repeatsFirst || beginsAsFirst || isUnknown || (knownIn(row) && !hasAddress(row))) {
      const isDouble = below !== undefined && continuesHeadings(row, below);
      const headings = isDouble ? joined(row, below) : row;
      [table, columns] = [open(headings), readHeadings(headings.cells, true)];
      headed.set(row, table);
      if (isDouble) headed.set(below, undefined);
    } else if (startsTable || (row.mark?.kind === 'title' && row.mark.level === 0 && first)) {
      // A table of something else, such as codes, or another sheet.
      table = undefined;
    } else if (!isText(row)) {
      table?.rows.push(row);
    }
  });
  return { all: [...byHeadings.values()], headed };
}

/** The user's choice, else the first row with known headings, else the row of words above the first numbers. */
function firstHeadings(grid: readonly Row[], findings: Findings): Row | undefined {
  const known = grid.findIndex(knownIn);
  const numbered = grid.findIndex(known < 0 ? hasNumbers : looksLikeRegister);
  const start = numbered >= 0 && (known < 0 || numbered < known) ? numbered : undefined;
  const firstData = start === undefined ? undefined : grid[start];
  const isWideEnough = (row: Row): boolean =>
    firstData !== undefined && filledCells(row).length * 2 > filledCells(firstData).length;
  let guess = firstData ? grid.slice(0, start).findLast((row) => mayHead(row) && isWideEnough(row)) : grid[known];
  const above = guess && grid[grid.indexOf(guess) - 1];
  if (guess && above && isUpperHeadings(above, guess)) guess = above;
  if (!guess && !firstData && findings.answer('headings') === undefined) throw noHeadings();

  const offered = grid.filter((row) => !isText(row)).slice(0, LINES_OFFERED);
  const choices = ['none', ...new Set([...offered, ...(guess ? [guess] : [])].map(({ line }) => String(line)))];
  const doubt = guess ? undefined : { line: firstData?.line, reason: REASONS.noHeadings, likely: ['none'] };
  const choice = findings.ask('headings', choices, guess ? String(guess.line) : 'none', doubt);
  const chosen = grid.find((row) => String(row.line) === choice && !isText(row));
  if (chosen || choice === 'none') return chosen;
  throw new ProfileError([{ message: `headings must be none or the line of a row, not "${choice}".` }]);
}

/** The upper row has the headings that span both, so the lower one has gaps. */
function isUpperHeadings(upper: Row, lower: Row): boolean {
  const fillsGap = upper.cells.some((cell, index) => !lower.cells[index] && fieldOf(simplify(cell), true));
  return mayHead(upper) && upper.line === lower.line - 1 && fillsGap && continuesHeadings(upper, lower);
}

/** "Dec" and "Hex" under "Address". */
function continuesHeadings(upper: Row, lower: Row): boolean {
  if (lower.mark || !mayHead(lower) || lower.cells.join() === upper.cells.join()) return false;
  const known = filledCells(lower).filter((cell) => fieldOf(simplify(cell), true));
  return known.length >= 2 && known.length * 2 >= filledCells(lower).length;
}

function joined(upper: Row, lower: Row): Row {
  const cells = Array.from({ length: Math.max(upper.cells.length, lower.cells.length) }, (_, index) => {
    const [above = '', below = ''] = [upper.cells[index], lower.cells[index]];
    return fieldOf(simplify(below), true) || above === below ? below : `${above} ${below}`.trim();
  });
  return { line: upper.line, cells };
}
