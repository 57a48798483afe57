// Reads the cells of an xlsx file. A profile loads synchronously and within limits, which rules out the libraries that
// read a whole workbook: they unpack all of it, and fill in every cell up to the farthest one.
import { posix } from 'node:path';
import { messageOf } from '../../base/errors';
import { ProfileError } from '../../profile/faults';
import { fifteenDigits } from '../../profile/scaling';
import { excess, MAX_COLUMNS, MAX_ROWS, type Row, tidy } from './grid';
import { xmlParser, Zip } from './workbook-libraries';

const MAX_UNPACKED_MB = 32;
const MAX_SHEETS = 100;
/** With the empty cells before a filled one, and those that a merged cell covers. */
const MAX_CELLS = 1_000_000;
/** Many cells can share one long text. */
const MAX_CHARACTERS = 10_000_000;
/** Stands for a number that is shown as a date, which is what a spreadsheet makes of 1/10 or 10-11. */
export const DATE_CELL = '#DATE!';

export interface Worksheet {
  name: string;
  rows: Row[];
}

type Attributes = Partial<Record<string, string>>;

interface Visitor {
  open?(tag: string, attributes: Attributes): void;
  /** `text` is what an element without children holds. */
  close?(tag: string, text: string): void;
}

/** The sheets that are not hidden. */
export function readWorkbook(bytes: Buffer): Worksheet[] {
  try {
    return new Workbook(bytes).sheets();
  } catch (error) {
    if (error instanceof ProfileError) throw error;
    const cause = messageOf(error).split('\n')[0] ?? '';
    throw refusal(`This is no xlsx workbook, or a damaged one (${cause}). Save it as xlsx or CSV.`);
  }
}

function refusal(message: string): ProfileError {
  return new ProfileError([{ message }]);
}

function tooLarge(limit: string): ProfileError {
  return refusal(`The workbook has more than ${limit}. Copy the map alone into a new one.`);
}

/** "C7" as row 7, and column 2 from 0. */
function placeOf(reference: string): { line: number; column: number } {
  const letters = /^[A-Z]*/.exec(reference)?.[0] ?? '';
  const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
  return { line: Number(reference.slice(letters.length)), column };
}

class Workbook {
  private readonly zip: Zip;
  private unpacked = 0;
  private cells = 0;
  private characters = 0;

  constructor(bytes: Buffer) {
    this.zip = new Zip(bytes);
  }

  sheets(): Worksheet[] {
    const parts = this.elements('xl/_rels/workbook.xml.rels', 'Relationship');
    const pathOf = (part: Attributes | undefined): string => posix.resolve('/xl', part?.Target ?? '').slice(1);
    const ofType = (type: string): string => pathOf(parts.find(({ Type }) => Type?.endsWith(`/${type}`)));
    const sheets = this.elements('xl/workbook.xml', 'sheet').filter(({ state = 'visible' }) => state === 'visible');
    if (sheets.length === 0) throw new Error('it has no sheets');
    if (sheets.length > MAX_SHEETS) throw tooLarge(`${MAX_SHEETS} sheets`);
    const texts = this.sharedTexts(ofType('sharedStrings'));
    const dates = this.dateStyles(ofType('styles'));
    return sheets.map((sheet) => {
      const id = Object.entries(sheet).find(([name]) => name.endsWith(':id'))?.[1];
      return { name: tidy(sheet.name ?? ''), rows: this.rows(pathOf(parts.find(({ Id }) => Id === id)), texts, dates) };
    });
  }

  private sharedTexts(path: string): string[] {
    const texts: string[] = [];
    let [whole, beforeRuby] = ['', ''];
    this.visit(path, {
      open: (tag) => void (tag === 'rPh' && (beforeRuby = whole)),
      close(tag, text) {
        if (tag === 't') whole += text;
        // The pronunciation of Japanese text is no part of it.
        if (tag === 'rPh') whole = beforeRuby;
        if (tag !== 'si') return;
        texts.push(tidy(whole.replaceAll('_x000D_', ' ')));
        whole = '';
      },
    });
    return texts;
  }

  /** For each style, whether it shows a number as a date or a time. */
  private dateStyles(path: string): boolean[] {
    const builtIn = [14, 15, 16, 17, 18, 19, 20, 21, 22, 45, 46, 47, 56, 57, 58];
    const dateFormats = new Set<string | undefined>(builtIn.map(String));
    const styles: boolean[] = [];
    let ofCells = false;
    this.visit(path, {
      open(tag, { numFmtId, formatCode = '' }) {
        const letters = formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|\\./g, '');
        if (tag === 'numFmt' && /[dmy]/i.test(letters)) dateFormats.add(numFmtId);
        if (tag === 'xf' && ofCells) styles.push(dateFormats.has(numFmtId));
        ofCells ||= tag === 'cellXfs';
      },
    });
    return styles;
  }

  private rows(path: string, texts: string[], dates: boolean[]): Row[] {
    const lines = new Map<number, string[]>();
    let [line, column, value] = [0, 0, ''];
    let cell: Attributes = {};
    const put = (at: number, index: number, text: string): void => {
      if (!(at >= 1 && at <= MAX_ROWS)) throw excess(MAX_ROWS + 1, `${MAX_ROWS} lines`);
      if (!(index >= 0 && index < MAX_COLUMNS)) throw excess(at, `${MAX_COLUMNS} columns`);
      const cells = lines.get(at) ?? [];
      if ((this.cells += Math.max(1, index + 1 - cells.length)) > MAX_CELLS) throw tooLarge(`${MAX_CELLS} cells`);
      if ((this.characters += text.length) > MAX_CHARACTERS) throw tooLarge(`${MAX_CHARACTERS} characters`);
      while (cells.length < index) cells.push('');
      cells[index] = text;
      lines.set(at, cells);
    };
    const textOfCell = (): string => {
      if (cell.t === 's') return texts[Number(value)] ?? '';
      if (cell.t === 'b') return value === '1' ? 'true' : 'false';
      if (cell.t === 'd') return DATE_CELL;
      if ((cell.t ?? 'n') !== 'n') return tidy(value);
      // A spreadsheet keeps 17 digits and shows 15.
      return dates[Number(cell.s)] ? DATE_CELL : String(fifteenDigits(Number(value)));
    };
    this.visit(path, {
      open(tag, attributes) {
        if (tag === 'row') [line, column] = [Number(attributes.r ?? line + 1), -1];
        if (tag === 'c')
          [cell, value, column] = [attributes, '', attributes.r ? placeOf(attributes.r).column : column + 1];
        if (tag !== 'mergeCell') return;
        // A cell that is merged downwards holds for each of its rows.
        const [first, last] = (attributes.ref ?? '').split(':').map(placeOf);
        const text = first && lines.get(first.line)?.[first.column];
        if (!text || !last) return;
        for (let below = first.line + 1; below <= last.line; below++) put(below, first.column, text);
      },
      close(tag, text) {
        if (tag === 'v' || tag === 't') value += text;
        if (tag === 'c' && value !== '') put(line, column, textOfCell());
      },
    });
    return [...lines].map(([at, cells]) => ({ line: at, cells })).sort((a, b) => a.line - b.line);
  }

  private elements(path: string, wanted: string): Attributes[] {
    const found: Attributes[] = [];
    this.visit(path, { open: (tag, attributes) => void (tag === wanted && found.push(attributes)) });
    return found;
  }

  /** A part that is absent has no elements. */
  private visit(path: string, visitor: Visitor): void {
    const entry = this.zip.getEntry(path);
    // The library unpacks no more than the size that the zip states, unless that is 0.
    if (!entry?.header.size) return;
    if ((this.unpacked += Math.max(entry.header.size, entry.header.compressedSize)) > MAX_UNPACKED_MB * 1024 * 1024)
      throw tooLarge(`${MAX_UNPACKED_MB} MB when unpacked`);
    const parser = xmlParser(true, { position: false });
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    let [text, depth] = ['', 0];
    parser.onerror = (error) => {
      throw error;
    };
    parser.ontext = parser.oncdata = (more) => (text += more);
    parser.onopentag = ({ name, attributes }) => {
      if (++depth > 100) throw new Error('its XML nests too deeply');
      text = '';
      visitor.open?.(local(name), attributes as Attributes);
    };
    parser.onclosetag = (name) => {
      depth--;
      visitor.close?.(local(name), text);
    };
    parser.write(entry.getData().toString('utf8')).close();
  }
}
