// A float32 as the decimal number that a device means by it.

const POWERS_OF_TEN = Array.from({ length: 13 }, (_, power) => Number(`1e${power}`));

/** The shortest decimal that gives this float32: 7.63 rather than 7.630000114440918. */
export function shortestFloat32(value: number): number {
  const size = Math.abs(value);
  if (!Number.isFinite(value) || (Number.isInteger(value) && size <= 2 ** 24)) return value;
  // In this range arithmetic rounds exactly as text does, and is several times quicker.
  const wholeDigits = size >= 1e-4 && size < 1e12 ? Math.floor(Math.log10(size)) + 1 : undefined;
  for (let digits = 6; ; digits++) {
    const shorter = wholeDigits === undefined ? Number(size.toPrecision(digits)) : round(size, digits - wholeDigits);
    if (digits === 9 || Math.fround(shorter) === size) return value < 0 ? -shorter : shorter;
  }
}

function round(size: number, decimals: number): number {
  const power = POWERS_OF_TEN[Math.abs(decimals)] as number;
  return decimals < 0 ? Math.round(size / power) * power : Math.round(size * power) / power;
}

/** The float32 next above or below this one. */
export function nextFloat32(value: number, up: boolean): number {
  const size = Float32Array.of(Math.abs(value));
  const bits = new Uint32Array(size.buffer);
  const sign = value === 0 ? (up ? 1 : -1) : Math.sign(value);
  bits[0] = (bits[0] ?? 0) + (up === sign > 0 ? 1 : -1);
  return shortestFloat32(sign * (size[0] ?? 0));
}
