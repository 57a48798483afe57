// Follows what a map's titles and prose say of the rows below them.
import type { Table } from '../../protocols/modbus/section';
import type { Doubt } from './assumptions';
import { filledCells, type Row } from './grid';
import { simplify } from './headings';
import { REASONS } from './reasons';
import { FROM_ONE, leavesOrderOpen, OTHER_ORDER, shiftsAddresses } from './remarks';
import type { Entry } from './sheet';
import { tableInWords } from './words';

const MAX_TITLE_WORDS = 6;

function tableNamedIn(text: string): Table | undefined {
  const words = simplify(text);
  if (/discrete outputs?|дискретны. выход/.test(words)) return 'coil';
  // Whatever the language, 04 or 3x among words is the function that reads inputs.
  const hasCode = /(?<![\d.:/-])\b(0x04|04h?|3x+)\b(?![.:/-]\d)/i.test(text) && !/\b(0x)?03h?\b|\b4x/i.test(text);
  return (
    tableInWords(text) ?? (hasCode && /read|command|code|les|lect|чтен|чита|码|读|3x/.test(words) ? 'input' : undefined)
  );
}

/** For a row's notes, and the heading of its address. */
export function tableDoubtIn(line: number, texts: (string | undefined)[]): Doubt | undefined {
  const text = texts.find((each) => each && tableNamedIn(each) === 'input');
  return text ? { line, reason: REASONS.noteOfTable(text.slice(0, 100)) } : undefined;
}

export class Sections {
  private table: Table | undefined;
  /** Of the Markdown title that named the table. */
  private level = Infinity;
  private doubt: Doubt | undefined;
  /** Where the text speaks of a byte order other than ABCD. */
  orderDoubt: Doubt | undefined;
  countingDoubt: Doubt | undefined;
  /** Text that names a table, with no register below it so far. */
  footnote: Doubt | undefined;

  constructor(fileName: string) {
    const named = tableNamedIn(fileName) ?? (/\binput\b|eingang/.test(simplify(fileName)) ? 'input' : 'holding');
    if (named !== 'holding') this.doubt = { reason: REASONS.tableInName(named) };
  }

  get current(): Pick<Entry, 'sectionTable' | 'tableDoubt'> {
    return { sectionTable: this.table, tableDoubt: this.doubt };
  }

  /** For any row, as a heading or a register's note may speak of the whole map. */
  listen({ line, cells }: Row): void {
    const words = simplify(cells.join(' '));
    if (OTHER_ORDER.test(words) || cells.some((cell) => cell.length > 4 && leavesOrderOpen(simplify(cell))))
      this.orderDoubt ??= { line, reason: REASONS.textOfOrder };
    if (FROM_ONE.test(words) || cells.some(shiftsAddresses))
      this.countingDoubt ??= { line, reason: REASONS.textOfCounting, likely: ['decimal', 'decimalFrom1'] };
  }

  read(row: Row): void {
    const { line, mark } = row;
    const text = filledCells(row)[0] ?? '';
    const words = simplify(text);
    const named = tableNamedIn(text) ?? (mark?.kind === 'title' && words === 'input' ? 'input' : undefined);
    const namesSeveral = (words.match(/\b(holding|(?<!discrete )input|coil|discrete)/g) ?? []).some(
      (word, _, all) => word !== all[0],
    );
    const isTitle =
      mark?.kind === 'title' ||
      words.split(' ').length <= MAX_TITLE_WORDS ||
      tableInWords(words.split(' ', 3).join(' '));
    if (named && named !== 'holding' && mark?.kind !== 'title')
      this.footnote ??= { line, reason: REASONS.footnoteOfTable };
    if (named && isTitle && !namesSeveral) {
      const level = mark?.kind === 'title' ? mark.level : named === this.table ? this.level : Infinity;
      [this.table, this.level, this.doubt] = [named, level, undefined];
    } else if (
      named &&
      (isTitle || (!this.table && named !== 'holding') || (!mark && this.table && named !== this.table))
    ) {
      this.leave({ line, reason: REASONS.textOfTable });
    } else if (mark?.kind === 'title' && this.table && mark.level <= this.level) {
      this.leave({ line, reason: REASONS.titleWithoutTable(text.slice(0, 40)) });
    }
  }

  private leave(doubt: Doubt): void {
    [this.table, this.level, this.doubt] = [undefined, Infinity, doubt];
  }
}
