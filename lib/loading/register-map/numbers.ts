import { fifteenDigits } from '../../profile/scaling';
import type { Choice, Findings } from './assumptions';
import { REASONS } from './reasons';

const GROUPED_OR_DECIMAL = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

/** Reads the numbers of one map, which has one decimal mark. */
export class Numbers {
  private readonly mark: Choice<'decimalMark'> | undefined;

  constructor(
    cells: readonly string[],
    private readonly findings: Findings,
  ) {
    const telling = cells.filter((cell) => !GROUPED_OR_DECIMAL.test(cell));
    const marks = new Set(telling.map((cell) => /\d([.,])\d+(e[+-]?\d+)?$/i.exec(cell)?.[1]).filter(Boolean));
    this.mark = marks.size === 1 ? (marks.has(',') ? 'comma' : 'point') : undefined;
  }

  read(text: string, line: number): number {
    let plain = text
      .replace(/[−–]/g, '-')
      .replace(/(?<=\d)[ '’](?=\d{3})/g, '')
      .replace(/^\((.*)\)$/, '-$1');
    if (GROUPED_OR_DECIMAL.test(plain)) {
      const doubt = { line, reason: REASONS.decimalMark(text) };
      const mark = this.findings.assume('decimalMark', this.mark ?? 'point', this.mark ? undefined : doubt);
      plain = plain.replace(mark === 'comma' ? '.' : ',', '');
    }
    // With both marks, or one twice, all but a last different one group thousands.
    if (/[.,].*[.,]/.test(plain)) plain = plain.replace(new RegExp(`[${/[.,]/.exec(plain)?.[0]}](?=\\d{3})`, 'g'), '');
    plain = plain.replace(',', '.').replace(/^10 ?(?:\^|\*\*) ?\(?([+-]?\d+)\)?$/, '1e$1');
    if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$|^0x[\da-f]+$/i.test(plain) && Number.isFinite(Number(plain)))
      return Number(plain);
    throw new Error(`"${text}" is not a number. Write it like 0.1, or leave the cell empty.`);
  }

  /** A scale cell: 0.1, x0.1, 1/10 or /10. `divides` is what a bare number does. */
  readScale(text: string, line: number, divides: (factor: number) => boolean): number {
    const [, top, sign, bottom = ''] = /^(?:(.*?) ?([/÷:]|^[x×х*]) ?)?(.+)$/i.exec(text) ?? [];
    const number = this.read(bottom, line);
    if (number === 0) throw new Error('A scale of 0 makes every value the same. Write 1, or leave the cell empty.');
    if (sign === undefined && Number.isInteger(number) && number < 0 && number > -10) {
      throw new Error(
        `A scale of ${number} may be a power of ten. Write ${Number(`1e${number}`)}, or x${number} to multiply.`,
      );
    }
    const dividing = sign === undefined ? number !== 1 && divides(number) : '/÷:'.includes(sign);
    return dividing ? fifteenDigits((top ? this.read(top, line) : 1) / number) : number;
  }
}
