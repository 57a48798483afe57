// Cuts CSV, or rows copied from a spreadsheet, into cells.
import { parse } from 'csv-parse/sync';
import { messageOf } from '../../base/errors';
import { ProfileError } from '../../profile/faults';
import { type Choice, type Findings, OPTIONS } from './assumptions';
import { cleanText, excess, filledCells, isWholeNumber, MAX_COLUMNS, type Row, tidy } from './grid';
import { noHeadings, readHeadings } from './headings';
import { readSpaced } from './spaced';

const SEPARATORS = { comma: ',', semicolon: ';', tab: '\t', bar: '|' };
const LINES_SAMPLED = 200;

export function readCsv(text: string, findings: Findings): Row[] {
  const clean = cleanText(text).replace(/^"?sep=.*/i, '');
  const separator = chooseSeparator(clean, findings);
  if (separator) return split(clean, separator);
  const spaced = findings.thorough ? readSpaced(clean) : undefined;
  if (spaced) return spaced;
  findings.assume('separator', 'comma');
  throw noHeadings();
}

/** The separator that gives the fullest row of headings, or else the most rows that have a number in a cell. */
function chooseSeparator(text: string, findings: Findings): Choice<'separator'> | undefined {
  const top = text.slice(0, 100_000).split('\n', LINES_SAMPLED).join('\n');
  const chosen = findings.chosen('separator');
  const scored = (chosen ? [chosen] : OPTIONS.separator).map((name) => {
    const rows = split(top, name, true);
    const known = rows.map(({ cells }) => Object.keys(readHeadings(cells, findings.thorough) ?? {}).length);
    const numbered = rows.filter((row) => filledCells(row).length > 1 && row.cells.some(isWholeNumber));
    // A decimal comma cuts each row once, which a true separator outdoes.
    return { name, headings: Math.max(0, ...known), cells: numbered.flatMap(filledCells).length };
  });
  const [best] = scored.sort((a, b) => b.headings - a.headings || (a.headings ? 0 : b.cells - a.cells));
  if (best && (best.headings || (best.cells && findings.thorough))) return findings.assume('separator', best.name);
  return undefined;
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
