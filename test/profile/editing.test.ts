import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parse } from 'yaml';
import { builtinText, MODELS } from '../../lib/devices/catalogue';
import { PointsText } from '../../lib/loading/editing/points-text';
import { typedNumber } from '../../lib/loading/editing/typed-number';
import { readingsOf } from '../../lib/protocols/modbus/register-number';

const DATA = {
  format: 1,
  id: 'own',
  modbus: { points: { a: { table: 'input', address: 1 }, b: { address: 2, enum: { 0: 'off' } } }, maxGap: 2 },
};
const TEXTS = {
  mixed: `# c1
format: 1
definitions:
  base: &base {table: input, scale: 0.1}
modbus:
  points: # c2
    # c3
    a:   {table: holding, address: 0x6B, source: meter/a}   # c4
    b:
      table: input # c5
      # c6
      unit:
      enum:
        0: "off"
        1: "on" # c7

    c: {<<: *base, address: 3,
        unit: V}
    d: {
      address: 4, # c8
      unit: A # c9
    }
    e:
      address: 5
  groups:
    - table: coil
      points: {f$n: {address: 1}, g: {}}
iec101:
  points:
    a: {address: 1} # c10`,
  json: JSON.stringify(DATA),
  indentedJson: JSON.stringify(DATA, null, 2),
  tabbedJson: JSON.stringify(DATA, null, '\t'),
  jsonWithoutSection: '{"format": 1}',
  empty: 'format: 1\nmodbus:\n  points: {} # c1\nid: own\n',
  nothing: 'format: 1\nmodbus:\n  points: # c1\n',
  withoutList: 'format: 1\nmodbus:\n  groups:\n    - points:\n        a: {address: 1}\n',
  withoutSection: 'format: 1\r\niec101:\r\n  points:\r\n    a: {address: 1} # c1\r\n',
};

const comments = (text) => text.match(/# c\d+/g)?.sort() ?? [];
const value = fc.oneof(
  fc.constantFrom(undefined, undefined, true, 0.1, 1e-7, 107, '°C', '%', 'm³/h', 'true', '12', 'a: b', 'x #y', '', '{'),
  fc.string({ unit: 'grapheme', maxLength: 4 }),
);
const edit = fc.record({
  kind: fc.constantFrom('set', 'set', 'set', 'rename', 'add', 'remove'),
  index: fc.nat(),
  field: fc.constantFrom('table', 'address', 'unit', 'scale'),
  value,
});

describe('editing the points in a profile’s text', () => {
  for (const [style, text] of Object.entries(TEXTS)) {
    it(`changes only what was asked, in the style ${style}`, () => {
      const property = fc.property(fc.array(edit, { maxLength: 14, size: 'max' }), (edits) => {
        const read = text.startsWith('{') ? JSON.parse : parse;
        const expected = read(text);
        const points = PointsText.read(text, 'modbus');
        for (const [step, { kind, index, field, value }] of edits.entries()) {
          const point = points.points[index % points.points.length];
          const name = `new${step}`;
          if (kind === 'add' || !point) {
            points.add(name, { address: step });
            ((expected.modbus ??= {}).points ??= {})[name] = { address: step };
            continue;
          }
          const list = [expected.modbus, ...(expected.modbus.groups ?? [])].find((each) => each.points?.[point.name]);
          if (kind === 'set') {
            points.set(point, field, value);
            if (value === undefined) delete list.points[point.name][field];
            else list.points[point.name][field] = value;
            continue;
          }
          if (kind === 'rename') list.points[name] = list.points[point.name];
          delete list.points[point.name];
          if (kind === 'rename') points.rename(point, name);
          else points.remove(point);
        }
        assert.deepEqual(read(points.text), expected);
        const kept = comments(points.text);
        // Those within a point go with it.
        const mayGo = edits.some(({ kind }) => kind === 'remove') ? /c[5-9]/ : /^$/;
        for (const comment of comments(text)) assert.ok(kept.includes(comment) || mayGo.test(comment), comment);
      });
      fc.assert(property, { seed: 15, numRuns: 60 });
    });
  }

  it('keeps the layout and the spelling of what it does not change', () => {
    const points = PointsText.read(TEXTS.mixed, 'modbus');
    const [a, b] = points.points;
    points.set(a, 'unit', 'kW');
    points.set(b, 'table', 'holding');
    const expected = TEXTS.mixed.replace('meter/a}', 'meter/a, unit: kW}').replace('input # c5', 'holding # c5');
    assert.equal(points.text, expected);
    assert.equal(a.spelling, '0x6B');
  });

  it('shows what a point inherits, and leaves alone what others share', () => {
    const text = 'modbus:\n  points:\n    a: &a {address: 1, unit: V}\n    b: *a\n    c: {<<: *a, scale: &s 2}\n';
    const points = PointsText.read(text, 'modbus');
    const [a, b, c] = points.points;
    assert.deepEqual([b.own, c.inherited], [a.own, { address: 1, unit: 'V' }]);
    for (const point of [a, b, c]) points.set(point, 'scale', 3);
    for (const point of [a, c]) points.remove(point);
    assert.equal(points.text, text);
  });

  it('shows no points of text that is no profile, or has a name twice', () => {
    for (const text of ['Name,Address\nLevel,1', 'modbus: {points: {a: {}', 'modbus: {points: {a: {}, a: {}}}']) {
      assert.equal(PointsText.read(text, 'modbus'), undefined, text);
    }
  });

  it('reads the built-in models', () => {
    for (const model of MODELS) assert.ok(PointsText.read(builtinText(model), 'modbus'), model);
  });
});

describe('what is typed from a manual', () => {
  const said = ({ table, address, bit }) => `${table} ${address}${bit === undefined ? '' : `.${bit}`}`;

  // The Modbus specification's own example: register 108 is address 0x6B.
  it('takes a register for its likeliest reading, and offers the others', () => {
    for (const [printed, first, ...others] of [
      ['40108', 'holding 107', 'holding 40108', 'holding 40107'],
      ['400108', 'holding 107'],
      ['4x0108', 'holding 107'],
      ['holding register 40 108', 'holding 107'],
      ['0x6B', 'holding 107', 'input 107'],
      ['006Bh', 'holding 107'],
      ['108', 'holding 108', 'holding 107', 'input 108', 'holding 264'],
      ['input 8', 'input 8', 'input 7'],
      ['30009', 'input 8', 'holding 30009'],
      ['00020', 'coil 19'],
      ['10197', 'discrete 196', 'holding 10197'],
      ['40000', 'holding 40000'],
      ['40108.3', 'holding 107.3'],
    ]) {
      const readings = readingsOf(printed).map(said);
      assert.equal(readings[0], first, printed);
      for (const other of others) assert.ok(readings.includes(other), `${printed}: ${other}`);
    }
    for (const printed of ['', 'power', '70000', '40.108', '-1', '4x0']) assert.deepEqual(readingsOf(printed), []);
  });

  it('takes a factor however it is written, and guesses at none', () => {
    for (const typed of ['0.1', '0,1', '× 0.1', 'x0,1', '/10', '1/10', '÷ 10', '1e-1']) {
      assert.equal(typedNumber(typed), 0.1, typed);
    }
    for (const typed of ['1,000', '/0', 'x', '0.1 V', '1/2/3', '=ratio/10']) assert.equal(typedNumber(typed), typed);
  });
});

describe('a register that was copied from a PDF', () => {
  it('may be a range, or have full-width digits or Cyrillic letters', () => {
    for (const printed of ['40108-40109', '0x6B ~ 0x6C', '４０１０８', '0х6В'])
      assert.equal(readingsOf(printed)[0]?.address, 107, printed);
    assert.deepEqual(readingsOf('108-1'), []);
  });
});
