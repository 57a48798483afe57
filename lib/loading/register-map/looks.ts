// What a column's cells look like, whatever its heading says.
import { KNOWS, namesTable } from './spellings';

const DIFFERENT_CELLS_SAMPLED = 300;
const UNIT =
  /^[\d.,]* ?([mkMGµ]?(V|A|W|Wh|VA|VAh|var|varh|Hz|Pa|bar|g|m|s|l|Ah|Ohm)|°[CF]?|%|K|h|min|rpm|ppm|m[3³])(\/\w+)?$/i;

const LOOKS = {
  type: KNOWS.type,
  table: (cell: string): boolean => cell.length <= 30 && namesTable(cell),
  access: (cell: string): boolean => /^[rwчз]/i.test(cell) && KNOWS.access(cell),
  order: KNOWS.order,
  address: (cell: string): boolean =>
    /^(0?[xх]|\$|16#|&h|#)[\da-f]|^\d[\da-f]*h?(?![\da-z=%°])|^[a-f][\da-f]{3}h?$/i.test(cell),
  modicon: (cell: string): boolean => /^[0134]\d{4,5}$/.test(cell),
  functionCode: (cell: string): boolean => /^(0x|fc ?)?0?[1-4]h?([ ,/]+(0x)?(0?[3-6]|1[056])h?)*$/i.test(cell),
  // 0.1, 100, x10, 1/10, scale(0.01)
  scale: (cell: string): boolean => /^([a-z_]*\(|[x×*/÷] ?|1 ?\/ ?)?(0[.,]0*[1-9]\d?|10*)\)?$/i.test(cell),
  unit: (cell: string): boolean => UNIT.test(cell) || /^\d+ ?=/.test(cell),
  words: (cell: string): boolean => /\p{L}{2}/u.test(cell),
};

export const looksLikeAddress = LOOKS.address;

export type Look = keyof typeof LOOKS;

/** The cells of one column that are not empty. */
export class Sample {
  private readonly counts = new Map<string, number>();
  filled = 0;

  add(cell: string): void {
    this.filled++;
    this.counts.set(cell, (this.counts.get(cell) ?? 0) + 1);
  }

  get different(): number {
    return this.counts.size;
  }

  /** The part of the cells, from 0 to 1, that look so. */
  share(look: Look | ((cell: string) => boolean)): number {
    const test = typeof look === 'string' ? LOOKS[look] : look;
    let [seen, fitting, left] = [0, 0, DIFFERENT_CELLS_SAMPLED];
    for (const [cell, count] of this.counts) {
      if (left-- === 0) break;
      seen += count;
      if (test(cell)) fitting += count;
    }
    return seen && fitting / seen;
  }

  find(test: (cell: string) => boolean): string | undefined {
    for (const cell of this.counts.keys()) if (test(cell)) return cell;
    return undefined;
  }
}
