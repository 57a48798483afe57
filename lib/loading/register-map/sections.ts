// Follows what a map's titles and prose say of the rows below them.
import type { Table } from '../../protocols/modbus/section';
import type { Doubt } from './assumptions';
import { filledCells, type Row } from './grid';
import { simplify } from './headings';
import type { Entry } from './sheet';
import { tableInWords } from './words';

const MAX_TITLE_WORDS = 6;
const OTHER_ORDER =
  /little endian|(word|byte)s? (are )?swap|swapped|(low|least significant) (word|register) first|\b(cdab|dcba|badc)\b|младш\S+ (слово|регистр)\S* (перв|вперед)/;

function tableNamedIn(text: string): Table | undefined {
  return /discrete outputs?|дискретны. выход/.test(simplify(text)) ? 'coil' : tableInWords(text);
}

export class Sections {
  private table: Table | undefined;
  /** Of the Markdown title that named the table. */
  private level = Infinity;
  private doubt: Doubt | undefined;
  /** Where the text speaks of a byte order other than ABCD. */
  orderDoubt: Doubt | undefined;

  constructor(fileName: string) {
    const named = tableNamedIn(fileName) ?? (/\binput\b|eingang/.test(simplify(fileName)) ? 'input' : 'holding');
    if (named !== 'holding') this.doubt = { message: `The map gives no table, but its name suggests ${named}.` };
  }

  get current(): Pick<Entry, 'sectionTable' | 'tableDoubt'> {
    return { sectionTable: this.table, tableDoubt: this.doubt };
  }

  read(row: Row): void {
    const { line, mark } = row;
    const text = filledCells(row)[0] ?? '';
    const words = simplify(text);
    if (OTHER_ORDER.test(simplify(filledCells(row).join(' '))))
      this.orderDoubt ??= { line, message: 'The text here speaks of a byte order.' };
    const named = tableNamedIn(text) ?? (mark?.kind === 'title' && words === 'input' ? 'input' : undefined);
    const namesSeveral = (words.match(/\b(holding|(?<!discrete )input|coil|discrete)/g) ?? []).some(
      (word, _, all) => word !== all[0],
    );
    const isTitle =
      mark?.kind === 'title' ||
      words.split(' ').length <= MAX_TITLE_WORDS ||
      tableInWords(words.split(' ', 3).join(' '));
    if (named && isTitle && !namesSeveral) {
      const level = mark?.kind === 'title' ? mark.level : named === this.table ? this.level : Infinity;
      [this.table, this.level, this.doubt] = [named, level, undefined];
    } else if (
      named &&
      (isTitle || (!this.table && named !== 'holding') || (!mark && this.table && named !== this.table))
    ) {
      this.leave({ line, message: 'The text here may or may not give the table of the rows below.' });
    } else if (mark?.kind === 'title' && this.table && mark.level <= this.level) {
      this.leave({ line, message: `The title "${text.slice(0, 40)}" names no table, though an earlier one does.` });
    }
  }

  private leave(doubt: Doubt): void {
    [this.table, this.level, this.doubt] = [undefined, Infinity, doubt];
  }
}
