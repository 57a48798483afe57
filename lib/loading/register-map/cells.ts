// Puts each cell into words that the reader of rows knows, and asks what an unknown word means.
import { badInput } from '../../base/errors';
import { readChoice } from '../../base/input';
import { TABLES } from '../../protocols/modbus/section';
import { type Findings, OPTIONS } from './assumptions';
import type { Field } from './headings';
import { applyNote, noteQuestions } from './notes';
import { type Reason, REASONS } from './reasons';
import { scaleRemark, typeRemark } from './remarks';
import { type Entry, gapBetween, hasScale, isReserved, type RowReport } from './sheet';
import { KNOWS, namesTable, plainAddress, plainType, typedAddress } from './spellings';
import { findType } from './words';
import { DATE_CELL } from './workbook';

/** Past these, a row with an unknown word is a fault like any other. */
const MAX_QUESTIONS = 50;
const SPREADSHEET_ERROR =
  /^#(DIV\/0!|N\/A|NAME\?|NULL!|NUM!|REF!|VALUE!|ДЕЛ\/0!|Н\/Д|ИМЯ\?|ЧИСЛО!|ССЫЛКА!|ЗНАЧ!|#+)$|^Err:\d+$/i;
const BARE_INT = /^(u|(un)?signed )?int(eger)?$/i;
const SCALE_WITH_UNIT = /^((?:[x×*÷]|1?\/)? ?[\d.,]+) ?([kMm]?(?:V|Hz|Pa|bar|(?:A|W|VA|var)h?)|°[CF]|%|m?s|rpm)$/;
const NUMBER_TYPES = ['uint16', 'int16', 'uint32', 'int32', 'float32', 'float64', 'uint64', 'int64', 'uint8', 'int8'];

const WORDS = {
  type: { choices: [...NUMBER_TYPES, 'boolean', 'string'], likely: OPTIONS.type },
  table: { choices: TABLES, likely: TABLES },
  access: { choices: ['R', 'R/W', 'W'], likely: ['R', 'R/W', 'W'] },
  order: { choices: OPTIONS.order, likely: OPTIONS.order },
};

export class CellReader {
  private readonly asked = new Set<string>();
  private readonly known = new Map<string, boolean>();

  private mayMeanC = false;

  constructor(private readonly findings: Findings) {}

  read(entries: Entry[]): void {
    for (const entry of entries) {
      narrowLetters(entry.cells);
      this.readAddress(entry);
    }
    const hasBareFactor = entries.some(
      ({ cells }) => /^[\d.,]+$/.test(cells.scale ?? '1') && (cells.scale ?? '1') !== '1',
    );
    const accesses = new Set(entries.map(({ cells }) => cells.access?.toUpperCase()));
    // Some maps write W for whatever can be written, and read too.
    const hasOnlyW = accesses.has('W') && ![...accesses].some((word) => /R.*W|W.*R/.test(word ?? ''));

    this.mayMeanC = mayMeanC(entries);
    for (const entry of entries) {
      const { cells, report } = entry;
      if (isReserved(entry)) report.kind = 'reserved';
      else entry.fault ??= errorIn(cells);
      if (report.kind === 'reserved' || entry.fault) continue;
      if (hasOnlyW && cells.access?.toUpperCase() === 'W')
        cells.access = this.findings.ask(`access:${cells.access}`, WORDS.access.choices, 'W');
      for (const field of ['type', 'table', 'access', 'order'] as const) this.readWord(entry, field);
      if (cells.type) cells.type = plainType(cells.type) ?? cells.type;
      this.readScale(entry, hasBareFactor);
      this.readUnit(entry);
      this.readRemarks(entry);
      // Exporters write 0 and 0 for no limits.
      if ([cells.min, cells.max].every((limit) => /^0([.,]0+)?$/.test(limit ?? ''))) cells.min = cells.max = undefined;
    }
  }

  private readAddress(entry: Entry): void {
    const { cells, columns } = entry;
    if (cells.address === undefined) return;
    const typed = typedAddress(cells.address);
    if (typed) takeType(entry, typed.type);
    const { address, second, byte } = plainAddress(typed?.address ?? cells.address);
    const last = cells.lastAddress && plainAddress(cells.lastAddress).address;
    // An export may write 4 as 4.0.
    cells.address = last ? `${address}-${last}`.replace(/\.0+(?=-|$)/g, '') : address;
    cells.register ??= second;
    if (byte) [entry.byte, cells.type] = [byte, cells.type ?? 'uint8'];
    if (/hex|шестн/.test(columns.address?.heading ?? '')) entry.addressing = 'hex';
  }

  private readWord(entry: Entry, field: keyof typeof WORDS): void {
    const word = entry.cells[field];
    if (word === undefined || (field === 'type' && namesTable(word))) return;
    const option = `${field}:${word}`;
    const isKnown = this.known.get(option) ?? KNOWS[field](word);
    this.known.set(option, isKnown);
    const mayBeWide = this.mayMeanC && BARE_INT.test(word) && entry.cells.length === undefined;
    if (isKnown && !mayBeWide && this.findings.answer(option) === undefined) return;
    const { choices, likely } = WORDS[field];
    const reason = mayBeWide ? REASONS.width(word) : REASONS.unknown[field](word);
    const answer = this.ask(entry, option, choices, reason, likely);
    if (answer === undefined) return;
    // A maker's code may stand for a scale too: int16 x0.1.
    const [, meaning = answer, scale] = (field === 'type' && /^(.+?) ?[ *×]x?([\d.]+)$/.exec(answer)) || [];
    const [plain, step] = KNOWS[field](answer) && scale === undefined ? [answer] : [meaning, scale];
    if (!KNOWS[field](plain)) throw badInput(`${option} must be one of ${choices.join(', ')}, not "${answer}".`);
    entry.cells[field] = plain;
    entry.step = step ?? entry.step;
  }

  /** A scale that is no plain number. */
  private readScale(entry: Entry, hasBareFactor: boolean): void {
    const { cells, report } = entry;
    if (cells.scale === undefined) return;
    const [, factor, unit] = SCALE_WITH_UNIT.exec(cells.scale) ?? [];
    if (factor && unit === (cells.unit ?? unit)) [cells.scale, cells.unit] = [factor, unit];
    const answer = this.findings.answer(`scale:${cells.scale}`);
    const [, named] = /^(?:scale|mul\w*)\((.+)\)$/i.exec(cells.scale) ?? [];
    const [, times] = /^[x×х*] ?(\d+)$/i.exec(cells.scale) ?? [];
    const reason = REASONS.times(cells.scale, times);
    if (answer === undefined && (times === undefined || times === '1')) {
      cells.scale = named ?? cells.scale;
    } else if (answer === undefined && !hasBareFactor) {
      const divides = this.findings.assume('scaleIs', 'multiplier', { line: report.line, reason }) === 'divisor';
      if (divides) cells.scale = `1/${times}`;
    } else {
      const choices = times ? [times, String(1 / Number(times))] : [];
      setScale(entry, this.ask(entry, `scale:${cells.scale}`, choices, reason));
    }
  }

  /** A unit may begin with its step, as 10mA does, or be no unit but a list of codes. */
  private readUnit(entry: Entry): void {
    const { cells } = entry;
    if (cells.unit === undefined) return;
    const option = `unit:${cells.unit}`;
    const isLegend = /\d ?[=:] ?\p{L}|=.*[;,].*=/u.test(cells.unit) || cells.unit.length > 100;
    const hiddenStep = /(?<![\d.,])(0[.,]0*1|10+|(?<=^-)1)(?![\d.,])/.exec(cells.unit)?.[0].replace(',', '.');
    const isDoubtful = !isLegend && hiddenStep && !splitUnit(cells.unit) && !/\d ?(-|~|to|\.\.) ?-?\d/.test(cells.unit);
    let unit: string | undefined = isLegend ? undefined : cells.unit;
    if (isDoubtful || this.findings.answer(option) !== undefined) {
      const symbol = cells.unit.replace(/[ (]*[-x×*/]? ?[\d.,]+\)? ?/g, '');
      const size = Number(hiddenStep);
      const steps = hiddenStep ? [size, cells.unit.startsWith('-') ? -size : 1 / size].sort((a, b) => a - b) : [];
      const choices = [...steps.map((step) => `${step} ${symbol}`.trim()), symbol || cells.unit];
      unit = this.ask(entry, option, choices, REASONS.scaleInUnit(cells.unit));
    }
    // Only an answer may turn the sign.
    const isNegative = this.findings.answer(option)?.startsWith('-') === true;
    const split = unit === undefined ? undefined : splitUnit(unit.slice(Number(isNegative)));
    if (split) entry.step = isNegative ? `x-${split.step}` : split.step;
    cells.unit = split ? split.symbol : unit;
  }

  /** A row that lacks a type or a scale may give it in its name, its unit or a column of notes. */
  private readRemarks(entry: Entry): void {
    const { cells, columns, report } = entry;
    if (report.kind === 'fault' || /^(bool|str)/.test(findType(cells.type ?? '')?.type ?? '')) return;
    const read = Object.entries(columns).flatMap(([field, { index }]) => (/name|title/.test(field) ? [] : index));
    const text = [...report.cells.filter((_, index) => !read.includes(index)), cells.unit].join('\n');
    const words = cells.type === undefined ? typeRemark(text) : undefined;
    if (words) {
      const { choices, likely } = WORDS.type;
      const option = `type:${words}`;
      const answer = this.ask(entry, option, choices, REASONS.remarkOfType(words), likely);
      if (answer !== undefined) [cells.type, entry.typeIsAnswered] = [readChoice(option, answer, choices), true];
    }
    const remark = hasScale(entry) ? undefined : scaleRemark(text);
    if (remark)
      setScale(entry, this.ask(entry, `scale:${remark.words}`, remark.choices, REASONS.remarkOfScale(remark.words)));
  }

  /** In a map without scales, a title, a heading or a footnote may give one for all; a Markdown title, for its part. */
  readProse(entries: Entry[], rows: RowReport[], partEnds: ReadonlyMap<number, number>): void {
    const numbers = entries.filter(
      ({ cells, sectionTable }) =>
        !/bool|str|coil|discrete/.test(`${findType(cells.type ?? '')?.type} ${sectionTable}`),
    );
    if (numbers.length === 0 || numbers.some((entry) => hasScale(entry) || entry.report.kind === 'fault')) return;
    const remarks = rows.flatMap(({ kind, line, cells }) => {
      const remark = /title|section|heading/.test(kind) ? scaleRemark(cells.join('\n')) : undefined;
      return remark ? { line, ...remark } : [];
    });
    for (const { line, words, choices } of remarks.slice(0, MAX_QUESTIONS)) {
      const end = partEnds.get(line) ?? line;
      const part = numbers.filter(({ report }) => report.line > line && report.line < end);
      const covered = part.length > 0 ? part : numbers.filter((entry) => !hasScale(entry));
      if (covered.length === 0) continue;
      const factor = this.findings.ask(`scale:${words}`, choices, '1', { line, reason: REASONS.textOfScale(words) });
      for (const entry of covered) setScale(entry, factor);
    }
  }

  /** Comes last, for the text that nothing else has made sense of. */
  readNotes(entries: Entry[], rows: RowReport[]): void {
    for (const { entry, option, choices, reason } of noteQuestions(entries, rows)) {
      if (this.findings.assume('notes', 'ask') === 'ignore' && this.findings.answer(option) === undefined) continue;
      const answer = this.ask(entry, option, choices, reason);
      if (answer !== undefined) applyNote(entry, option, answer);
    }
  }

  /** Without an answer nothing is guessed, and the row is left out. */
  private ask(
    entry: Entry,
    option: string,
    choices: readonly string[],
    reason: Reason,
    likely = choices,
  ): string | undefined {
    const isAnswered = this.findings.answer(option) !== undefined;
    if (!isAnswered && (option.includes('=') || (!this.asked.has(option) && this.asked.size >= MAX_QUESTIONS))) {
      entry.fault ??= `${reason.en} Correct the cell.`;
      return undefined;
    }
    const answer = this.findings.ask(option, choices, '', {
      line: entry.report.line,
      reason,
      likely,
      skippable: true,
    });
    if (isAnswered) return answer;
    this.asked.add(option);
    entry.report.kind = 'fault';
    return undefined;
  }
}

/** The type that stood beside the address must agree with the row's own. */
function takeType(entry: Entry, type: string): void {
  const own = (entry.cells.type ??= type);
  const [one, other] = [own, type].map((word) => findType(plainType(word) ?? '')?.type);
  if (one !== other) entry.fault ??= `The row has two types, ${type} and ${own}. Leave one of them.`;
}

/** With an x, a factor is past the question whether it divides. */
function setScale({ cells }: Entry, factor: string | undefined): void {
  if (factor !== undefined) cells.scale = /^[\d.]+$/.test(factor) ? `x${factor}` : factor;
}

/** INT has 16 bits in a PLC and 32 in C. Beside SHORT, or with room after it among untyped rows, it may be C's. */
function mayMeanC(entries: Entry[]): boolean {
  const types = entries.map(({ cells }) => cells.type ?? '');
  const untyped = types.filter((type) => type === '').length;
  const isRoomy = (gap: number): boolean => (untyped > 0 && gap === 2) || (untyped > 0.8 * types.length && gap !== 1);
  const takesTwo = (entry: Entry, index: number): boolean =>
    BARE_INT.test(types[index] ?? '') && isRoomy(gapBetween(entry, entries[index + 1]));
  return types.some((type) => /short/i.test(type)) || entries.some(takesTwo);
}

/** 0.1°C, 10 mA, x0.01 kWh, 1/10 V or a bare 0.01, but not 1/min or 16 bit. */
function splitUnit(text: string): { step: string; symbol: string | undefined } | undefined {
  const [, step, symbol] =
    /^(1\/10+|(?:[x×*] ?(?=0[.,]))?\d+(?:[.,]\d+)?) ?((?:[\p{L}°º%‰℃]\D*[23]?\D*)?)$/u.exec(text) ?? [];
  if (step === undefined || !/[1-9]/.test(step) || /^(bit|byte|char|word|reg|to\b)/i.test(symbol ?? ''))
    return undefined;
  return { step, symbol: symbol || undefined };
}

/** Chinese and Japanese manuals have full-width digits and letters. */
function narrowLetters(cells: Entry['cells']): void {
  for (const field of Object.keys(cells) as Field[]) {
    if (field !== 'name' && field !== 'title')
      cells[field] = cells[field]?.replace(/[\uff01-\uff5e]+/g, (wide) => wide.normalize('NFKC'));
  }
}

function errorIn(cells: Entry['cells']): string | undefined {
  for (const [field, cell = ''] of Object.entries(cells) as [Field, string | undefined][]) {
    if (field === 'range') continue;
    if (cell === DATE_CELL)
      return `The spreadsheet has made a date of the ${field}. Format the cell as text, and type it again.`;
    if (SPREADSHEET_ERROR.test(cell))
      return `The ${field} is ${cell}, a spreadsheet's error. Mend the cell or its formula.`;
  }
  return undefined;
}
