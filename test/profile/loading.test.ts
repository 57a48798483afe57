import assert from 'node:assert/strict';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { builtinText } from '../../lib/devices/catalogue';
import { ProfileError } from '../../lib/profile/faults';
import { profileFromFile, profileFromText } from '../../lib/loading/load';
import { encodeText } from '../../lib/base/text';
import { tempDir } from '../support/programs';

const withPoint = (point) =>
  `format: 1\nid: test\nmodbus:\n  points:\n    good: {table: input, address: 0}\n    ${point}\n`;

describe('a faulty profile', () => {
  const CASES = [
    ['x: {table: input, adress: 1}', /^line 6, point x: There is no field "adress". Did you mean "address"\?$/],
    ['x: {table: inputs, address: 1}', /line 6, point x: table can't be "inputs". Did you mean "input"/],
    ['x: {table: input}', /line 6, point x: It needs an address/],
    ['x: {table: input, address: 70000}', /line 6, point x: address must be from 0 to 65535/],
    ['x: {table: input, address: "70000"}', /line 6, point x: address must be from 0 to 65535/],
    ['x: {table: input, address: 65535, type: uint32}', /past the last register/],
    ['x: {table: input, address: 1, writable: true}', /input table can't be written/],
    ['x: {table: input, address: 1, type: string}', /needs its length/],
    ['x: {table: input, address: 1, bit: 16}', /only bits 0 to 15/],
    ['x: {table: input, address: 1, scale: 0}', /scale of 0/],
    ['x: {table: input, address: 1, status: {point: goo}}', /no readable point "goo". Did you mean "good"/],
    ['x: {formula: x + 1}', /depends on itself/],
    ['x: {formula: process.exit(1)}', /the only functions are/],
    ['x: {formula: good.constructor}', /use only numbers/],
    ['x: {table: input, address: =base}', /line 6, point x: There is no setting "base"/],
    ['x: {table: input, address: 0, repeat: {count: =1000000}}', /at most 20000 points/],
    ['good: {table: input, address: 1}', /line 6: "good" comes twice/],
    ['__proto__: {table: input, address: 1}', /only English letters/],
    ['x: !!js/function "f"', /line 6: Unresolved tag/],
    ['x: {table: input', /line \d: .*brackets/],
  ];
  for (const [point, message] of CASES) {
    it(`is refused with line, point and cure: ${point}`, () => {
      assert.throws(() => profileFromText(withPoint(point)), { code: 'BAD_INPUT', message });
    });
  }

  it('is refused when it is of a later format', () => {
    assert.throws(() => profileFromText('format: 2\nid: a\nmodbus: {}'), /line 1: .*update Fieldline/);
  });

  it('is refused when its aliases expand without bound', () => {
    const levels = Array.from({ length: 11 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
    assert.throws(() => profileFromText(`a0: &a0 [x]\n${levels.join('\n')}`), /expands too far/);
    assert.throws(() => profileFromText('a: &a [*a]'), /expands too far/);
    assert.throws(() => profileFromText(`a: ${'['.repeat(50_000)}`), ProfileError);
  });

  it('is refused when it is over 5 MB, or no file', () => {
    const path = join(tempDir(), 'big.yaml');
    writeFileSync(path, '');
    truncateSync(path, 5 * 1024 * 1024 + 1);
    assert.throws(() => profileFromFile(path), /limit is 5 MB/);
    assert.throws(() => profileFromText('#'.repeat(5 * 1024 * 1024 + 1)), /limit is 5 MB/);
    assert.throws(() => profileFromFile(tempDir()), /not a regular file/);
  });

  it('gives only a ProfileError, however it is damaged', () => {
    const text = builtinText('reference-plc');
    const junk = fc.constantFrom('', '=', '$n', '[', '{}', 'null', '-1', '1e99', ': ', '*a', '"', '\n', '0.5');
    const property = fc.property(fc.nat(text.length), fc.nat(12), junk, (at, cut, put) => {
      try {
        profileFromText(text.slice(0, at) + put + text.slice(at + cut));
      } catch (error) {
        assert.ok(error instanceof ProfileError, error);
      }
    });
    fc.assert(property, { seed: 7, numRuns: 100 });
  });
});

describe('a profile’s settings and repeats', () => {
  const text = `
format: 1
id: meter
settings:
  channels: {type: integer, default: 2, min: 1, max: 4}
  ratio: {type: number, default: 1}
modbus:
  groups:
    - table: input
      repeat: {count: =channels, step: 4}
      points:
        current$n: {address: 0x10, scale: =ratio * 0.1, title: Channel $n}
        extra: {address: 0x11, when: n > 2}
`;
  const summary = (settings) =>
    profileFromText(text, settings).modbus.points.all.map(({ name, spec }) => [
      name,
      spec.address,
      spec.scale,
      spec.title,
    ]);

  it('expands channels by their defaults', () => {
    assert.deepEqual(summary({}), [
      ['current1', 16, 0.1, 'Channel 1'],
      ['current2', 20, 0.1, 'Channel 2'],
    ]);
  });

  it('takes the user’s values, also as text', () => {
    assert.deepEqual(summary({ channels: '3', ratio: 3 }).slice(2), [
      ['current3', 24, 0.3, 'Channel 3'],
      ['extra3', 25, undefined, undefined],
    ]);
  });

  it('refuses a value out of range and a misspelt name', () => {
    assert.throws(() => summary({ channels: 5 }), /line 5: The setting channels must be a whole number from 1 to 4/);
    assert.throws(() => summary({ ration: 5 }), /no setting "ration". Did you mean "ratio"/);
  });
});

describe('a profile file', () => {
  const text = withPoint('x: {table: input, address: 1, unit: °C, title: Температура подачи}');
  const FILES = {
    'UTF-8 with a mark and CRLF': Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
    'UTF-16LE': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE without a mark': encodeText(text, 'utf-16be'),
    'Windows-1251': encodeText(text, 'windows-1251'),
  };
  for (const [form, content] of Object.entries(FILES)) {
    it(`reads the same in ${form}`, () => {
      const path = join(tempDir(), 'profile.yaml');
      writeFileSync(path, content);
      const { unit, title } = profileFromFile(path).modbus.points.get('x').spec;
      assert.deepEqual([unit, title], ['°C', 'Температура подачи']);
    });
  }
});
