// A table as a CSV file that Excel and LibreOffice open with a double click.
import { oneLine } from '../../base/errors';

export type Cell = string | number | undefined;

/** Without it, Excel reads the file in the computer's old code page. */
const BYTE_ORDER_MARK = '\ufeff';
const FORMULA = /^\s*[=+\-@＝＋－＠]/;
/** Text that a spreadsheet would turn into a number, a date, a time or a truth value. */
const NOT_TEXT = /^\s*(?:(?=\D*\d)[\d\s.,:/%$€₽()e+-]+|true|false|истина|ложь)\s*$/i;

/** Where numbers have a decimal comma, Excel expects semicolons between the cells. */
export function spreadsheetCsv(rows: Cell[][], decimalComma: boolean): string {
  const textOf = (cell: Cell): string => {
    if (typeof cell === 'number') return decimalComma ? String(cell).replace('.', ',') : String(cell);
    const text = oneLine(cell ?? '');
    return FORMULA.test(text) || NOT_TEXT.test(text) ? `'${text}` : text;
  };
  // LibreOffice parts cells at both separators unless it is told otherwise.
  const quoted = (text: string): string => (/[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const lines = rows.map((row) => row.map((cell) => quoted(textOf(cell))).join(decimalComma ? ';' : ','));
  return `${BYTE_ORDER_MARK}${lines.join('\r\n')}\r\n`;
}
