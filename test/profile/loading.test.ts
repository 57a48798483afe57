import assert from 'node:assert/strict';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { builtinText } from '../../lib/devices/catalogue';
import { ProfileError } from '../../lib/profile/faults';
import { profileFromFile, profileFromText } from '../../lib/loading/load';
import { findExcess } from '../../lib/loading/yaml-size';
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
    ['x: {address: 1}', /It needs a table/],
    ['x: {table: coil, address: 1, type: int16}', /A coil is one bit/],
    ['x: {table: input, address: 1, type: uint32, length: 3}', /takes 2 registers, not 3/],
    ['x: {table: input, address: 1, width: 2}', /Add bit/],
    ['x: {table: input, address: 1, type: float32, bit: 2}', /has no bits to pick/],
    ['x: {table: input, address: 1, min: 2, max: 1}', /min is above max/],
    ['x: {table: holding, address: 1, writable: true, formula: raw * 2}', /A formula can’t be written/],
    ['x: {table: holding, address: 1, writable: true, decimals: 1}', /would round this setting/],
    ['x: {table: input, address: 1, type: float32, flags: {0: a}}', /Only an integer has flags/],
    ['x: {table: input, address: 1, enum: {0: a}, flags: {0: a}}', /either enum or flags/],
    ['x: {table: input, address: 1, enum: {0: a}, scale: 2}', /Only a plain number can have a scale/],
    ['x: {table: input, address: 1, enum: {zero: a}}', /keys of enum must be numbers/],
    ['x: {table: input, address: 1, type: string, length: 2, exponentFrom: good}', /Only a plain number/],
    ['x: {table: input, address: 1, type: datetime, layout: "week:16"}', /"week:16" is no part of a layout/],
    ['x: {table: input, address: 1, type: datetime, layout: "unix:31"}', /31 bits/],
    ['x: {table: input, address: 1, source: boiler/}', /A source is <topic>\/<point>/],
    ['x: {table: holding, address: 1, writable: true, qualityOf: good}', /names a point that holds a value/],
    ['x: {table: input, address: =1/0}', /finite number/],
    ['x: {formula: good ^ 1}', /no operator \^/],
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

  for (const [text, message] of [
    [' \n', /is empty/],
    ['format: 1\nid: a', /describes no protocol/],
    [`timeZone: Europe/Mins\n${withPoint('')}`, /line 1: Unknown time zone/],
    [`${withPoint('')}  clock: good`, /clock must name a point of type datetime/],
    [`${withPoint('')}  writeLock: {point: good, open: 1, closed: 0}`, /good is not writable/],
    [`${withPoint('x: {table: input, address: 1, type: uint64}')}  maxRead: 2`, /maxRead is 2/],
    [
      withPoint('x1: {table: input, address: 1}\n    x$n: {table: input, address: 2, repeat: {count: 2}}'),
      /x1 is used twice/,
    ],
    [withPoint(`x: {formula: ${'1 + '.repeat(250)}1}`), /1000 characters/],
  ]) {
    it(`is refused as a whole: ${message.source}`, () => {
      assert.throws(() => profileFromText(text), { code: 'BAD_INPUT', message });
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

describe('a large profile', () => {
  const table = (suffix = '') =>
    `{${Array.from({ length: 500 }, (_, code) => `${code}: state${code}${suffix}`).join(', ')}}`;
  const repeated = (fields, count) =>
    withPoint(`x$n: {table: input, address: 1, repeat: {count: ${count}}, ${fields}}`);

  it('has one table for all copies of a point, unless they differ', () => {
    const { points } = profileFromText(repeated(`enum: ${table()}`, 3)).modbus;
    assert.equal(points.get('x1').spec.enum, points.get('x3').spec.enum);
    assert.equal(
      profileFromText(repeated(`enum: ${table('_$n')}`, 3))
        .modbus.points.get('x3')
        .interpret(7).value,
      'state7_3',
    );
  });

  it('is refused when its copies expand too far', () => {
    const formula = `formula: ${'raw+'.repeat(240)}$n`;
    assert.throws(() => profileFromText(repeated(formula, 19_000)), /line 6, point x\$n: The profile expands too far/);
  });

  it('is refused before it is parsed when the heap has no room for that', () => {
    const MB = 1024 * 1024;
    const list = `a: [${'1,'.repeat(50_000)}]`;
    assert.match(findExcess(list, 160 * MB).message, /too large to read.*max-old-space-size/);
    assert.equal(findExcess(list, 304 * MB), undefined);
    assert.throws(() => profileFromText('['.repeat(500_000)), /line 1: The YAML nests too deeply/);
    assert.throws(
      () => profileFromText(`format: 1\na: ${']'.repeat(500_000)}`),
      /line 2: These brackets close nothing/,
    );
  });

  it('has a limited list of faults when a typo is repeated', () => {
    const text = repeated('status: {point: xx$n}', 1500);
    assert.throws(
      () => profileFromText(text),
      ({ faults }) => faults.length === 1000 && /no readable point "xx1". Did you mean "x1"/.test(faults[0].message),
    );
  });
});

describe('a YAML anchor that is set twice', () => {
  it('means what it was last set to before each alias', () => {
    const { points } = profileFromText(`
format: 1
id: test
definitions:
  - &volts {table: input, scale: &step 0.1}
  - &usual {table: input, scale: *step}
  - &step 0.001
modbus:
  points:
    a: {<<: *usual, address: 0}
    b: {<<: *volts, address: 1}
    c: {table: input, address: 2, scale: *step}
`).modbus;
    assert.deepEqual(
      points.all.map(({ spec }) => spec.scale),
      [0.1, 0.1, 0.001],
    );
  });
});

describe('a doubtful expression', () => {
  const warningsOf = (fields) => profileFromText(withPoint(`x: {${fields}}`)).warnings;
  const CASES = [
    ['formula: good & 4 == 4', /Write \(x & 4\) == 4/],
    ['formula: "abs(0 != good | 0x10)"', /comparison comes before \|/],
    ['formula: -2**2', /Write -\(2\*\*2\)/],
    ['table: input, address: 1, scale: =-2 ** 2', /minus comes before/],
  ];
  for (const [fields, message] of CASES) {
    it(`loads with a warning: ${fields}`, () => {
      const [warning, ...others] = warningsOf(fields);
      assert.deepEqual([warning.line, warning.point, others], [6, 'x', []]);
      assert.match(warning.message, message);
    });
  }

  it('has none once brackets say what is meant', () => {
    for (const formula of [
      '(good & 4) == 4',
      'good & (4 == 4)',
      '-(2**2)',
      '(-2)**2',
      '2 ** -2',
      'good > 1 & good < 5',
    ]) {
      assert.deepEqual(warningsOf(`formula: "${formula}"`), [], formula);
    }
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

  it('refuses a megabyte of digits that end in a letter', () => {
    assert.throws(() => summary({ ratio: `${'1'.repeat(1_000_000)}x` }), /ratio must be a number/);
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
