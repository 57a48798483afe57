// Asks about a row's text that was not understood and could change its number, and applies the answer.
import { badInput } from '../../base/errors';
import { blankIfNone } from './grid';
import {
  hasStrayNumber,
  numbersIn,
  showsAnExample,
  speaksOfArithmetic,
  speaksOfCoding,
  speaksOfOffset,
  speaksOfScale,
  speaksOfSign,
} from './note-text';
import { type Reason, REASONS } from './reasons';
import { scaleRemark, typeRemark } from './remarks';
import { type Entry, hasScale, type RowReport } from './sheet';
import { findType } from './words';

const MAX_NOTE = 1000;
const MAX_KEY = 100;
const MARK = String.raw`\*{1,3}|[¹²³⁴†‡]|[(\[]?\^?\d[)\]]`;
const FOOTNOTE = new RegExp(String.raw`^(${MARK})[ :]*(\S.*)`);
const MARKED = new RegExp(String.raw`(?:${MARK})$`);
const DITTO = /^(?:["″〃»]|-+ ?(?:"|\/\/|«|») ?-+|ditto|idem|(?:same )?as above|see above|то же|同上)\.?$/i;
const ANSWER = /^(?:([a-z]{3}\w*) ?)?(?:x?(\d+(?:\.\d+)?(?:e-\d+)?) ?)?([-+]\d+(?:\.\d+)?)?$/;

export interface NoteQuestion {
  entry: Entry;
  option: string;
  choices: string[];
  reason: Reason;
}

const typeOf = ({ cells }: Entry): string => findType(cells.type ?? 'uint16')?.type ?? '';
const isWhole = (entry: Entry): boolean =>
  /int|bcd/.test(typeOf(entry)) &&
  !entry.cells.bit &&
  !/coil|discrete/.test(`${entry.sectionTable} ${entry.cells.table}`);
const cellOf = (entry: Entry, index: number): string =>
  blankIfNone(entry.report.cells[index])?.slice(0, MAX_NOTE) ?? '';
const proseOf = ({ cells }: RowReport): string => cells.join(' ').trim().slice(0, MAX_NOTE);
const labelOf = ({ cells }: Entry): string => `${cells.address} ${cells.name ?? cells.title ?? ''}`.trim();
const optionFor = (text: string): string => `note:${text.replaceAll('=', '→').replace(/\s+/g, ' ')}`;

/** `rows` are all of the map's, for its footnotes and prose. */
export function noteQuestions(entries: Entry[], rows: RowReport[]): NoteQuestion[] {
  const prose = rows.filter(({ kind }) => kind === 'title' || kind === 'section').map(proseOf);
  const footnotes = new Map<string, string>();
  for (const text of prose) {
    const [, mark, words] = FOOTNOTE.exec(text) ?? [];
    if (mark && words) footnotes.set(plainMark(mark), words);
  }
  const open = entries.filter((entry) => entry.report.kind === 'point' && !entry.fault && isWhole(entry));
  const marked = new Set(open.flatMap((entry) => footnotesOf(entry, footnotes)));
  // Prose is taken to speak of every row only where no row speaks for itself.
  const general = entries.some(hasScale)
    ? undefined
    : prose.find(
        (text) =>
          !marked.has(FOOTNOTE.exec(text)?.[2] ?? '') &&
          !scaleRemark(text) &&
          (speaksOfScale(text) || showsAnExample(text)),
      );
  const ofSign = prose.find((text) => speaksOfSign(text) && !marked.has(FOOTNOTE.exec(text)?.[2] ?? ''));
  const titles = titlesThat(speaksOfScale, rows);
  const titlesOfOffset = titlesThat(speaksOfOffset, rows);
  const shared = sharedNotes(entries);
  return open.flatMap((entry) => {
    const own = ownNote(entry, footnotesOf(entry, footnotes));
    const ofScale = hasScale(entry) ? undefined : (shared.get(entry) ?? titles.get(entry.report) ?? general);
    const ofOffset = entry.cells.offset === undefined ? titlesOfOffset.get(entry.report) : undefined;
    const text = own ?? ofScale ?? ofOffset ?? (entry.cells.type === undefined ? ofSign : undefined);
    if (text === undefined) return [];
    const isShared = own === undefined && text === shared.get(entry);
    const option = optionFor(isShared || (own && text.length > MAX_KEY) ? labelOf(entry) : text);
    const reason = (isShared ? REASONS.sharedNote : REASONS.note)(text.slice(0, 200));
    return { entry, option, reason, choices: choicesFor(entry, text) };
  });
}

/** For each row, the title right above its section, if that `speaks`. */
function titlesThat(speaks: (text: string) => boolean, rows: RowReport[]): Map<RowReport, string> {
  const titles = new Map<RowReport, string>();
  let title: string | undefined;
  for (const row of rows) {
    if (row.kind === 'title' || row.kind === 'section') title = speaks(proseOf(row)) ? proseOf(row) : undefined;
    else if (title) titles.set(row, title);
  }
  return titles;
}

function plainMark(mark: string): string {
  return mark.normalize('NFKC').replace(/[^\d*†‡]/g, '');
}

function footnotesOf({ report }: Entry, footnotes: Map<string, string>): string[] {
  // The ³ of m³ is no mark.
  const marks = report.cells.flatMap((cell) => (/\bm[²³]$/.test(cell) ? [] : (MARKED.exec(cell.slice(-5)) ?? [])));
  return marks.flatMap((mark) => footnotes.get(plainMark(mark)) ?? []);
}

/** The first of the row's texts that speaks of something which its columns do not give. */
function ownNote(entry: Entry, footnotes: string[]): string | undefined {
  const { cells, columns, noteColumns = [] } = entry;
  const notes = [...noteColumns.map((index) => cellOf(entry, index)), cells.range ?? '', ...footnotes];
  const unit = columns.unit ? cellOf(entry, columns.unit.index) : '';
  const labels = [cells.name ?? '', cells.title ?? '', unit].map((text) => text.slice(0, MAX_NOTE));
  const lacksScale = !hasScale(entry);
  const type = typeOf(entry);
  const changesValue = (text: string): boolean =>
    (lacksScale && (speaksOfScale(text) || showsAnExample(text))) ||
    (cells.offset === undefined && speaksOfOffset(text)) ||
    (type.startsWith('uint') && speaksOfSign(text) && !(entry.typeIsAnswered && typeRemark(text))) ||
    (!type.includes('bcd') && speaksOfCoding(text));
  const isMeasured = cells.unit !== undefined || /\d\.\d+\D+\d+\.\d/.test(cells.range ?? '');
  const named = numbersIn(cells.name ?? '');
  const repeatsName = (text: string): boolean => numbersIn(text).every((each) => named.includes(each));
  // Not for names, which are full of numbers.
  const isUnexplained = (text: string): boolean =>
    lacksScale && (speaksOfArithmetic(text) || (hasStrayNumber(text, isMeasured) && !repeatsName(text)));
  return [...notes, ...labels].find(changesValue) ?? notes.find(isUnexplained);
}

/** A PDF prints a merged cell once, at its top or in its middle, and leaves the other rows empty. */
function sharedNotes(entries: Entry[]): Map<Entry, string> {
  const shared = new Map<Entry, string>();
  for (const order of [entries, entries.toReversed()]) {
    let source: { entry: Entry; index: number; text: string } | undefined;
    for (const entry of order) {
      const index = entry.noteColumns?.find(
        (at) => speaksOfScale(cellOf(entry, at)) || showsAnExample(cellOf(entry, at)),
      );
      if (index !== undefined) source = { entry, index, text: cellOf(entry, index) };
      if (!source || source.entry === entry) continue;
      const cell = cellOf(entry, source.index);
      const isAlike =
        [undefined, source.entry.cells.unit].includes(entry.cells.unit) && typeOf(entry) === typeOf(source.entry);
      const isCovered = DITTO.test(cell) ? order === entries : cell === '' && isAlike;
      if (!isCovered || entry.columns !== source.entry.columns) source = undefined;
      else if (!shared.has(entry)) shared.set(entry, source.text);
    }
  }
  return shared;
}

function choicesFor(entry: Entry, text: string): string[] {
  const numbers = numbersIn(text);
  const fractions = numbers.flatMap((each) =>
    each < 1 ? each : Number.isInteger(1e6 / each) && each > 1 ? 1 / each : [],
  );
  const bits = /(?:q\d+\.|2\^-?)(\d\d?)/i.exec(text)?.[1];
  const binary = bits ? [2 ** -Number(bits)] : [];
  const scales = hasScale(entry) ? [] : [0.1, 0.01, 0.001, ...fractions, ...binary].map((scale) => `x${scale}`);
  // In (°C + 50) × 10 the register is 500 too high.
  const [, sign, added, times] = /([-−+]) ?(\d+)\) ?[×*x] ?(\d+)/.exec(text) ?? [];
  const amounts = numbers.filter(Number.isInteger).map((each) => `-${each}`);
  const product = `${sign === '+' ? '-' : '+'}${Number(added) * Number(times)}`;
  const shifts = speaksOfOffset(text) ? (sign ? [product] : amounts) : [];
  const types = [
    ...(speaksOfSign(text) ? [typeOf(entry).replace(/^u/, '')] : []),
    ...(speaksOfCoding(text) ? [typeOf(entry).includes('32') ? 'bcd32' : 'bcd16'] : []),
  ];
  return [...new Set(['none', ...types, ...shifts, ...scales, 'omit'])];
}

/** An answer is `none`, `omit`, or any of a type, a multiplier and what to add to the register: `int16 x0.1 -400`. */
export function applyNote(entry: Entry, option: string, answer: string): void {
  if (answer === 'omit') entry.report.kind = 'reserved';
  if (answer === 'none' || answer === 'omit') return;
  const [fits, type, scale, shift] = ANSWER.exec(answer) ?? [];
  if (!fits || (type && !findType(type)))
    throw badInput(`${option} must be none, omit, or like int16, x0.1 or -40, not "${answer}".`);
  if (type) entry.cells.type = type;
  if (scale) entry.cells.scale = `x${scale}`;
  if (shift) entry.shift = Number(shift);
}
