// How an existing file is written. A spreadsheet may have saved it again, in its own way.
import { isUtf8 } from 'node:buffer';
import { badInput } from '../../base/errors';
import { show } from '../../base/input';
import type { Layout } from './rows';

const SEPARATORS = [',', ';', '\t'];
/** A title may stand above the column names. */
const HEAD_LINES = 20;

export function plainLayout(columns: string[]): Layout {
  return { columns, separator: ',', decimalMark: '.' };
}

/** That of a file that begins with `head` and has the wanted columns. Nothing if no line of names is there yet. */
export function layoutOf(path: string, head: string, wanted: string[]): Layout | undefined {
  // UTF-16 has zero bytes from its first letters on.
  if (head.slice(0, 10).includes('\0')) throw notUtf8(path);
  const lines = head.split('\n', HEAD_LINES);
  const asWanted = (name: string): string =>
    wanted.includes(name) ? name : (wanted.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name);
  const guesses = lines.flatMap((line) =>
    SEPARATORS.map((separator) => {
      const columns = cellsOf(line, separator).map(asWanted);
      return { line: line.trim(), separator, columns, lacking: wanted.filter((name) => !columns.includes(name)) };
    }),
  );
  const [best] = guesses.filter(({ line }) => line).sort((a, b) => a.lacking.length - b.lacking.length);
  if (best?.lacking.length === 0) {
    const { columns, separator } = best;
    // Spreadsheets use semicolons where the comma is the decimal mark.
    const hasComma = separator !== ',' && /[;\t]-?\d+,\d+[;\t\r\n]/.test(head);
    const hasPoint = /[;\t]-?\d+\.\d+[;\t\r\n]/.test(head);
    const decimalMark = hasComma || (separator === ';' && !hasPoint) ? ',' : '.';
    return { columns, separator, decimalMark };
  }
  if (!best || !head.trimStart().includes('\n')) return undefined;
  const cure = 'Name the columns as the file has them, with commas between, or begin a new file.';
  throw badInput(`${path} has no column ${show(best.lacking[0])}: it begins with ${show(best.line)}. ${cure}`);
}

/** Which code page a file is in can only be guessed, so nothing but ASCII is added to it. */
export function checkEncoding(path: string, present: Buffer, added: string): void {
  const beyondAscii = /[\x80-\ufffc]/;
  if (!isUtf8(present) && !beyondAscii.test(present.toString()) && beyondAscii.test(added)) throw notUtf8(path);
}

function notUtf8(path: string): Error {
  return badInput(`${path} is not in UTF-8. Save it as "CSV UTF-8", or move it away.`);
}

function cellsOf(line: string, delimiter: string): string[] {
  // Loaded only here, as most flows write no CSV file.
  const { parse } = require('csv-parse/sync') as typeof import('csv-parse/sync');
  try {
    return (parse(line.trimEnd(), { delimiter, bom: true, relax_quotes: true })[0] ?? []).map((cell) => cell.trim());
  } catch {
    return [];
  }
}
