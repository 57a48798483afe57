import assert from 'node:assert/strict';
import fc from 'fast-check';
import { shortestFloat32 } from '../../lib/profile/float32';

/** By the language's own conversion to text. */
function byText(value) {
  const texts = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return texts.find((number) => Math.fround(number) === value);
}

describe('a float32 as a decimal', () => {
  it('has the digits that rounding as text gives', () => {
    const floats = fc.float({ noNaN: true, noDefaultInfinity: true }).filter((value) => !Number.isInteger(value));
    const large = fc.integer({ min: 2 ** 24 + 2, max: 2 ** 45 }).map(Math.fround);
    const check = (value) => assert.equal(shortestFloat32(value), byText(value));
    fc.assert(fc.property(fc.oneof(floats, large), check), { seed: 1, numRuns: 20_000 });
  });

  it('is right on both sides of each power of ten', () => {
    for (let power = -6; power < 15; power++) {
      for (let step = -40; step <= 40; step++) {
        const value = Math.fround(10 ** power * (1 + step * 2 ** -24));
        if (value > 2 ** 24 || !Number.isInteger(value)) assert.equal(shortestFloat32(value), byText(value));
      }
    }
  });
});
