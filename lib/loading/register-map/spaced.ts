// Cuts a table that was copied from a PDF, which has only spaces between its cells.
import { ProfileError } from '../../profile/faults';
import { type Row, tidy } from './grid';
import { type Columns, readHeadings } from './headings';
import { looksLikeAddress } from './looks';
import { KNOWS } from './spellings';

const WIDE_GAP = /\s{2,}/;
const LINES_SAMPLED = 200;
/** The spaces that do not part two headings. */
const BETWEEN_HEADINGS =
  /(?<!\b(?:data|modbus|start|scale(?= factor)|register(?= (?:addr|name))|parameter(?= name))|ед\.) (?!\(|данных|регистра|параметра)/i;

const cut = (line: string, gap: RegExp): string[] => line.trim().split(gap).map(tidy);

/** Nothing if no line has a map's headings. A row whose cells can't be told apart gets a fault, never a guess. */
export function readSpaced(text: string): Row[] | undefined {
  const lines = text.split('\n').map((line) => line.slice(0, 2000));
  const headingsIn = (line: string, gap: RegExp): Columns | undefined => {
    const cells = cut(line, gap);
    const columns = readHeadings(cells, true);
    return columns && Object.keys(columns).length * 3 >= cells.length * 2 ? columns : undefined;
  };
  for (const gap of [WIDE_GAP, BETWEEN_HEADINGS]) {
    const top = lines.slice(0, LINES_SAMPLED).findIndex((line) => headingsIn(line, gap));
    const columns = headingsIn(lines[top] ?? '', gap);
    if (!columns) continue;
    const headings = cut(lines[top] ?? '', gap);
    const cellsOf = gap === WIDE_GAP ? (line: string) => cut(line, gap) : aroundTheType(columns, top + 1);
    return lines.map((content, index): Row => {
      const line = index + 1;
      if (cut(content, gap).join() === headings.join()) return { line, cells: headings };
      const cells = cellsOf(content);
      const isData =
        index > top && (cells.some(KNOWS.type) || (/\S\s+\S/.test(content) && cells.some(looksLikeAddress)));
      if (!isData || /^\s*(page|table|стр|таблица)\S* \d/i.test(content))
        return { line, cells: [tidy(content)], mark: { kind: 'prose' } };
      const fits = cells.length === headings.length && (gap === WIDE_GAP || cells.some(KNOWS.type));
      const fault = 'Spaces do not show which cell of the row is which. Write - for each empty cell.';
      return fits ? { line, cells } : { line, cells, fault };
    });
  }
  return undefined;
}

/** With single spaces, only a type shows where a name of several words ends. */
function aroundTheType({ name, title, type }: Columns, line: number): (text: string) => string[] {
  const start = (name ?? title)?.index;
  if (start === undefined || type?.index !== start + 1) {
    const message =
      'Only spaces part these columns, as in text from a PDF. Put tabs or semicolons between the cells, or paste the table into a spreadsheet first.';
    throw new ProfileError([{ line, message }]);
  }
  return (text) => {
    const words = cut(text, /\s+/);
    const last = words.findLastIndex((word, at) => at > start && KNOWS.type(word));
    // "Unsigned int" is one type.
    const end = last > start + 1 && KNOWS.type(words.slice(last - 1, last + 1).join(' ')) ? last - 1 : last;
    if (end < 0) return words;
    const joined = [words.slice(start, end), words.slice(end, last + 1)].map((part) => part.join(' '));
    return [...words.slice(0, start), ...joined, ...words.slice(last + 1)];
  };
}
