// raw × scale + offset as it is done on paper, without binary noise.

/** Drops the digits that arithmetic on numbers of this size leaves uncertain. */
export function denoise(value: number, size = Math.abs(value)): number {
  if (!Number.isFinite(value) || Number.isInteger(value)) return value + 0;
  const decimals = 14 - Math.floor(Math.log10(Math.max(size, Math.abs(value))));
  return Number(decimals >= 0 && decimals <= 100 ? value.toFixed(decimals) : value.toPrecision(15)) + 0;
}

/** To the 15 digits that a number always holds, as a spreadsheet shows it: 0.1 × 3 is 0.3. */
export function fifteenDigits(value: number): number {
  return Number(value.toPrecision(15));
}

/** An integer as a number while that is exact. */
export function narrow(value: bigint): number | bigint {
  return value <= 2n ** 53n && value >= -(2n ** 53n) ? Number(value) : value;
}

/** A decimal as `digits` × 10^-`places`. */
function decimalOf(value: number | string): { digits: bigint; places: number } {
  const [mantissa = '0', exponent = '0'] = String(value).split('e');
  const [whole = '0', fraction = ''] = mantissa.split('.');
  const places = fraction.length - Number(exponent);
  return { digits: BigInt(whole + fraction) * 10n ** BigInt(Math.max(0, -places)), places: Math.max(0, places) };
}

/** Moves the decimal point. Decimal text, which stands for a number beyond 2^53, keeps all its digits. */
export function timesPowerOfTen(value: number | string, exponent: number): number | string {
  if (exponent === 0 || !Number.isFinite(Number(value))) return value;
  const { digits, places } = decimalOf(value);
  if (typeof value === 'number') return Number(`${digits}e${exponent - places}`);
  return new Scaling(Number(`1e${exponent - places}`)).apply(digits);
}

export class Scaling {
  readonly isIdentity: boolean;
  // The scale and the offset as integers over one power of ten.
  private readonly places: number;
  private readonly factor: bigint;
  private readonly addend: bigint;
  private readonly small: { factor: number; addend: number; divisor: number };

  constructor(
    readonly scale = 1,
    readonly offset = 0,
  ) {
    this.isIdentity = scale === 1 && offset === 0;
    const [a, b] = [decimalOf(scale), decimalOf(offset)];
    this.places = Math.max(a.places, b.places);
    this.factor = a.digits * 10n ** BigInt(this.places - a.places);
    this.addend = b.digits * 10n ** BigInt(this.places - b.places);
    this.small = { factor: Number(this.factor), addend: Number(this.addend), divisor: Number(`1e${this.places}`) };
  }

  /** A result beyond 2^53 from a 64-bit integer is a decimal string. */
  apply(raw: number | bigint): number | string {
    if (typeof raw === 'bigint') return this.applyExactly(raw);
    if (this.isIdentity) return raw + 0;
    const { factor, addend, divisor } = this.small;
    if (Number.isInteger(raw) && this.places <= 22) {
      if (Math.abs(raw * factor) + Math.abs(addend) < 2 ** 53) return (raw * factor + addend) / divisor + 0;
      if (this.places === 0 && Number.isSafeInteger(raw)) return this.applyExactly(BigInt(raw));
    }
    return denoise(raw * this.scale + this.offset, Math.abs(this.offset));
  }

  /** The raw value, unrounded. */
  invert(value: number): number {
    return this.isIdentity ? value : denoise((value - this.offset) / this.scale, Math.abs(this.offset / this.scale));
  }

  /** The raw integer for decimal text, or nothing if none gives it exactly. */
  invertExactly(text: string): bigint | undefined {
    const { digits, places } = decimalOf(text);
    const top = digits * 10n ** BigInt(this.places) - this.addend * 10n ** BigInt(places);
    const bottom = this.factor * 10n ** BigInt(places);
    return top % bottom === 0n ? top / bottom : undefined;
  }

  private applyExactly(raw: bigint): number | string {
    const scaled = raw * this.factor + this.addend;
    if (typeof narrow(scaled) === 'number') return Number(scaled) / this.small.divisor;
    const digits = (scaled < 0n ? -scaled : scaled).toString().padStart(this.places + 1, '0');
    const cut = digits.length - this.places;
    const fraction = digits.slice(cut).replace(/0+$/, '');
    return `${scaled < 0n ? '-' : ''}${digits.slice(0, cut)}${fraction ? `.${fraction}` : ''}`;
  }
}
