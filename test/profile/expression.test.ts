import assert from 'node:assert/strict';
import { parseExpression } from '../../lib/profile/expression';

// 2^53 + 1 and 2^53, which are one and the same as numbers.
const VALUES = { odd: '9007199254740993', even: '9007199254740992' };

describe('an expression on 64-bit values', () => {
  for (const [text, expected] of [
    ['odd + 2', '9007199254740995'],
    ['odd - even', 1],
    ['odd % 10', 3],
    ['odd % 0', NaN],
    ['odd & 1', 1],
    ['even | 1', '9007199254740993'],
    ['odd >> 52', 2],
    ['even < odd', true],
    ['odd < odd', false],
    ['odd <= even', false],
    ['odd <= odd', true],
    ['odd > even', true],
    ['odd > odd', false],
    ['even >= odd', false],
    ['odd >= odd', true],
    ['odd == even', false],
    ['odd != even', true],
    ['odd == 0x20000000000001', true],
    ['odd > 0.5', true],
  ]) {
    it(`gives ${expected} for ${text}`, () => {
      assert.equal(
        parseExpression(text).evaluate((name) => VALUES[name]),
        expected,
      );
    });
  }
});
