// Decides what each column of a table holds: by the user's word, by its cells, and by its heading.
import { readChoice } from '../../base/input';
import { ProfileError } from '../../profile/faults';
import type { Findings } from './assumptions';
import { blankIfNone, type Row } from './grid';
import { type Columns, type Field, fieldOf, FIELDS, namesTheWire, simplify } from './headings';
import { Sample } from './looks';
import { type Reason, REASONS } from './reasons';
import { compareAddresses } from './second-address';
import type { ColumnReport } from './sheet';
import { KNOWS } from './spellings';
import { suspicionOf } from './unused-columns';

export const COLUMN_CHOICES = ['unused', ...FIELDS] as const;
const KNOWN_BY_CELLS = ['type', 'table', 'access', 'order'] as const;
/** A column with more different words than this, most of them unknown, is prose. */
const MAX_WORDS = 8;
const OF_THE_END = /\b(end|ending|last|stop)\b|конеч|结束/;

interface Candidate {
  index: number;
  /** As it is written, or the column's number. */
  label: string;
  heading: string;
  option: string;
  sample: Sample;
  /** What its heading says. */
  named: Field | undefined;
  field?: Field | 'unused';
  byUser?: boolean;
  isAsked?: boolean;
}

export interface ChosenColumns {
  columns: Columns;
  reports: ColumnReport[];
  noteColumns: number[];
}

export function chooseColumns(headings: Row, rows: readonly Row[], findings: Findings): ChosenColumns {
  const chooser = new ColumnChooser(headings, rows, findings);
  chooser.takeAnswers();
  chooser.takeByCells();
  chooser.takeAddresses();
  chooser.takeNames();
  chooser.takeByHeadings();
  chooser.askOfTheRest();
  return chooser.chosen;
}

function candidatesOf(headings: Row, rows: readonly Row[]): Candidate[] {
  const width = headings.cells.findLastIndex((cell) => cell !== '') + 1 || headings.cells.length;
  const labels = headings.cells.slice(0, width);
  const uses = new Map<string, number>();
  for (const label of labels) uses.set(label.toLowerCase(), (uses.get(label.toLowerCase()) ?? 0) + 1);
  const candidates = labels.map((label, index): Candidate => {
    const heading = simplify(label);
    const isKey = /^[^=]{1,40}$/.test(label) && uses.get(label.toLowerCase()) === 1;
    const option = `column:${isKey ? label : index + 1}`;
    return {
      index,
      label: label || String(index + 1),
      heading,
      option,
      sample: new Sample(),
      named: fieldOf(heading, true),
    };
  });
  for (const { cells } of rows)
    cells.forEach((cell, index) => blankIfNone(cell) && candidates[index]?.sample.add(cell));
  // A quantity is a count, or what is measured.
  for (const column of candidates)
    if (column.heading === 'quantity' && column.sample.share((cell) => /^\D{3}/.test(cell)) > 0.5)
      column.named = 'name';
  return candidates;
}

class ColumnChooser {
  private readonly all: Candidate[];
  private readonly taken = new Map<Field, Candidate>();

  constructor(
    private readonly headings: Row,
    private readonly rows: readonly Row[],
    private readonly findings: Findings,
  ) {
    this.all = candidatesOf(headings, rows);
  }

  get chosen(): ChosenColumns {
    return {
      columns: Object.fromEntries([...this.taken].map(([field, { index, heading }]) => [field, { index, heading }])),
      reports: this.all.map(({ option, field = 'unused' }) => ({ option, field })),
      noteColumns: this.all.flatMap(({ index, field = 'unused', byUser, isAsked }) =>
        field === 'unused' && !byUser && !isAsked ? index : [],
      ),
    };
  }

  /** Those with cells in them come first. */
  private get free(): Candidate[] {
    const free = this.all.filter(({ field }) => field === undefined);
    return [...free.filter(({ sample }) => sample.filled), ...free.filter(({ sample }) => !sample.filled)];
  }

  private take(field: Field, column: Candidate | undefined): void {
    if (!column || column.field || this.taken.has(field)) return;
    column.field = field;
    this.taken.set(field, column);
  }

  private ask(column: Candidate, guess: Field | 'unused', reason: Reason, likely: Field[]): void {
    const { line } = this.headings;
    column.isAsked = true;
    this.findings.ask(column.option, COLUMN_CHOICES, guess, {
      line: line || undefined,
      reason,
      likely: [...likely, 'unused'],
    });
    if (guess !== 'unused') this.take(guess, column);
  }

  takeAnswers(): void {
    for (const column of this.all) {
      const option = [column.option, `column:${column.index + 1}`].find((each) => this.findings.answer(each));
      if (option === undefined) continue;
      const field = readChoice(option, this.findings.ask(option, COLUMN_CHOICES, ''), COLUMN_CHOICES);
      const other = field === 'unused' ? undefined : this.taken.get(field);
      if (other) {
        const message = `The columns "${other.label}" and "${column.label}" are both set to ${field}. Change one.`;
        throw new ProfileError([{ message }]);
      }
      if (field !== 'unused') this.take(field, column);
      Object.assign(column, { option, field, byUser: true });
    }
  }

  /** A column headed "size" may hold the types, and one headed "type" the tables or the access. */
  takeByCells(): void {
    for (const field of KNOWN_BY_CELLS)
      this.take(
        field,
        this.free.find(({ named, sample }) => named === field && sample.share(KNOWS[field]) >= 0.5),
      );
    const kept: (Field | undefined)[] = ['name', 'title', 'unit', 'readOnly', 'writeFunction', 'bit'];
    for (const field of KNOWN_BY_CELLS) {
      // A column of nothing but W holds watts.
      const fits = ({ named, sample }: Candidate): boolean =>
        !kept.includes(named) &&
        sample.share(field) >= 0.8 &&
        sample.filled * 2 >= this.rows.length &&
        sample.share((cell) => cell === 'W') < 1;
      this.take(field, this.free.find(fits));
    }
  }

  takeAddresses(): void {
    const numeric = this.free.filter(({ sample }) => sample.share('address') >= 0.5);
    const named = (field: Field, among = numeric): Candidate[] => among.filter((each) => each.named === field);
    const numbers = [...named('address'), ...named('register')];
    const headed = numbers.filter(({ heading }) => !OF_THE_END.test(heading));
    this.take(
      'address',
      named('address').findLast((each) => headed.includes(each) && namesTheWire(each.heading)),
    );
    this.take('address', headed[0] ?? named('address', this.free)[0] ?? named('offset')[0]);
    this.take(
      'address',
      numeric.find(({ heading, sample }) => heading === 'id' && sample.share('modicon') === 1),
    );
    this.take('address', named('register', this.free)[0]);
    const address = this.taken.get('address');
    if (!address) return this.askForAddress(numeric);
    // With two ways to count, it is not known which the end goes by.
    const ends = numeric.filter((each) =>
      numbers.includes(each) ? !headed.includes(each) : /^(end|to)$/.test(each.heading),
    );
    if (headed.length <= 1 && ends.length === 1) this.take('lastAddress', ends[0]);
    if (address.byUser) return;

    const mayRepeatIt = numeric.filter(
      (each) => headed.includes(each) || /offset|смещ|^(dec|decimal|hex)\b/.test(each.heading),
    );
    for (const other of mayRepeatIt.filter((each) => each !== address).slice(0, MAX_WORDS)) {
      const pairs = this.rows.map(({ cells }) => [cells[address.index], cells[other.index]] as const);
      const match = compareAddresses(pairs, address.heading, other.heading);
      // An offset that is added to values may equal an address by chance, but not in most of several rows.
      if (match && (headed.includes(other) || other.sample.different > Math.max(1, this.rows.length / 2))) {
        this.take('register', other);
        other.field ??= 'unused';
      } else if (headed.includes(other) && other.sample.different > other.sample.filled / 2) {
        this.ask(other, 'unused', REASONS.otherAddresses(other.label, address.label), ['address']);
        other.field = 'unused';
      }
    }
  }

  private askForAddress(numeric: Candidate[]): void {
    const countsRows = ({ index }: Candidate): boolean =>
      this.rows.every(({ cells }, at) => cells[index] === String(at + 1));
    const [best] = numeric
      .filter(({ named }) => named === undefined)
      .map((column) => ({ column, score: countsRows(column) ? 0 : column.sample.different }))
      .sort((a, b) => b.score - a.score);
    if (best) this.ask(best.column, 'address', REASONS.addressColumn(best.column.label), ['address']);
  }

  /** A "group name" that many rows share names none of them. */
  takeNames(): void {
    const mostVaried = (columns: Candidate[]): Candidate | undefined =>
      columns.reduce<Candidate | undefined>(
        (best, each) => (best && best.sample.different * 2 > each.sample.different ? best : each),
        undefined,
      );
    const filled = this.free.filter(({ sample }) => sample.filled);
    const title = this.taken.get('title') ?? filled.find(({ named }) => named === 'title');
    const name = mostVaried(filled.filter(({ named }) => named === 'name'));
    const isShared = name && title && name.sample.different * 2 <= Math.min(title.sample.different, name.sample.filled);
    if (!isShared) this.take('name', name);
    this.take(
      'title',
      title ??
        mostVaried(
          this.free.filter(
            ({ named, sample }) => named === 'name' && sample.different > Math.max(1, sample.filled / 2),
          ),
        ),
    );
    const isText = ({ named, sample }: Candidate): boolean =>
      (named === undefined || named === 'table' || named === 'register') &&
      sample.share('words') > 0.5 &&
      sample.share('unit') < 0.5 &&
      sample.different > this.rows.length / 2;
    // Beside an address, a column headed "register" may hold the name.
    this.take(
      'name',
      this.free.find((each) => isText(each) && (each.named === 'register' || !title)),
    );
    for (const column of this.free) if (column.named === 'name' || column.named === 'register') column.field = 'unused';
  }

  takeByHeadings(): void {
    for (const column of this.free) {
      const { named, sample } = column;
      if (named === undefined || named === 'address' || (named === 'table' && !sample.filled)) continue;
      const isProse =
        (named === 'table' || named === 'access' || named === 'order') &&
        sample.different > MAX_WORDS &&
        sample.share(KNOWS[named]) < 0.5;
      // "Is scaled" holds yes or no.
      const isSwitch = named === 'scale' && sample.share((cell) => /^(true|false|yes|no)$/i.test(cell)) === 1;
      if (!isProse && !isSwitch && !(named === 'length' && this.mayHoldTypeCodes(column))) this.take(named, column);
    }
    this.take(
      'unit',
      this.free.find(({ named, sample }) => named === undefined && sample.share('unit') >= 0.6),
    );
  }

  /** No number takes 3, 5 or 6 registers or bytes. */
  private mayHoldTypeCodes(column: Candidate): boolean {
    if (this.taken.has('type') || this.taken.has('length') || !column.sample.find((cell) => /^[356]$/.test(cell)))
      return false;
    this.ask(column, 'length', REASONS.sizesOrTypes(column.label), ['length', 'type']);
    return true;
  }

  askOfTheRest(): void {
    if (!this.taken.has('address')) return;
    for (const column of this.free) {
      const suspicion = suspicionOf(column, (field) => (this.taken.get(field)?.sample.filled ?? 0) > 0);
      if (suspicion) this.ask(column, 'unused', suspicion.reason, suspicion.likely);
    }
  }
}
