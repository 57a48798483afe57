// Makes rows of a map in whichever format it comes.
import { decodeFile, detectEncoding } from '../file-text';
import { ProfileError } from '../../profile/faults';
import type { Findings } from './assumptions';
import { readCsv } from './csv';
import { hasMarkdownTable, isWorkbook } from './formats';
import { excess, MAX_ROWS, type Row } from './grid';
import { readHeadings } from './headings';
import { readMarkdown } from './markdown';
import { REASONS } from './reasons';
import { sheetsAsText, sheetTitle, withSheetTitles } from './sheet-text';
import { readWorkbook, type Worksheet } from './workbook';

const ALL_SHEETS = '*';
const OTHER_FORMATS = [
  ['%PDF', 'This is a PDF file. Copy its table into a spreadsheet, and save that as xlsx or CSV.'],
  ['\xd0\xcf\x11\xe0', 'This is an xls or doc file, or a workbook with a password. Save it as xlsx or CSV, with none.'],
] as const;

export function readRows(input: Buffer | string, findings: Findings): Row[] {
  if (findings.thorough && isWorkbook(input)) return chooseSheet(readWorkbook(input), findings);
  const text = typeof input === 'string' ? input : textOf(input, findings);
  if (!findings.thorough) return readCsv(text, findings);
  const isMarkdown = (findings.chosen('separator') ?? 'bar') === 'bar' && hasMarkdownTable(text);
  return isMarkdown ? readMarkdown(text) : withSheetTitles(readCsv(text, findings));
}

/** Text that reads as these rows of the file did, given `optionsForText`. Empty if the file gave none. */
export function asText(input: Buffer | string, rows: readonly Row[], findings: Findings): string {
  if (rows.length === 0) return '';
  if (isWorkbook(input)) return sheetsAsText(rows);
  return typeof input === 'string' ? input : textOf(input, findings);
}

export function optionsForText(input: Buffer | string, options: Record<string, unknown>): Record<string, unknown> {
  const kept = Object.entries(options).filter(([option]) => option !== 'encoding' && option !== 'sheet');
  const headings = Number(options.headings);
  return { ...Object.fromEntries(kept), ...(isWorkbook(input) && headings > 0 && { headings: String(headings + 1) }) };
}

function textOf(bytes: Buffer, findings: Findings): string {
  const other = OTHER_FORMATS.find(([start]) => bytes.subarray(0, 4).toString('latin1') === start);
  if (other) throw new ProfileError([{ message: other[1] }]);
  const guess = detectEncoding(bytes);
  // Any bytes pass for GBK, so only a map's own words show it.
  const isChinese = findings.thorough && guess.startsWith('windows') && /地址|寄存器/.test(decodeFile(bytes, 'gbk'));
  return decodeFile(bytes, findings.assume('encoding', isChinese ? 'gbk' : guess));
}

function chooseSheet(all: Worksheet[], findings: Findings): Row[] {
  const sheets = all.filter(({ rows }) => rows.length > 0);
  const headed = sheets.filter(({ rows }) => rows.slice(0, 200).some(({ cells }) => readHeadings(cells, true)));
  const likely = (headed.length > 0 ? headed : sheets).map(({ name }) => name);
  const names = sheets.map(({ name }) => name);
  const doubt = { reason: REASONS.severalSheets, likely: [...likely, ALL_SHEETS] };
  const choices = names.length > 1 ? [...names, ALL_SHEETS] : names;
  const choice = findings.ask('sheet', choices, likely[0] ?? ALL_SHEETS, likely.length > 1 ? doubt : undefined);
  const chosen = sheets.filter(({ name }) => choice === ALL_SHEETS || name === choice);
  if (chosen.length === 0) {
    const message =
      sheets.length === 0 ? 'The workbook is empty.' : `There is no sheet "${choice}". It has ${names.join(', ')}.`;
    throw new ProfileError([{ message }]);
  }
  // The lines of a later sheet count on from those before it.
  let before = 0;
  return chosen.flatMap(({ name, rows }, index): Row[] => {
    const top = index === 0 ? 0 : before + 1;
    before = top + (rows.at(-1)?.line ?? 0);
    if (before > MAX_ROWS) throw excess(MAX_ROWS + 1, `${MAX_ROWS} lines`);
    return [sheetTitle(name, top), ...rows.map((row) => ({ ...row, line: top + row.line }))];
  });
}
