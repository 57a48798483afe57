import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { profileFromFile, profileFromText } from '../../lib/loading/load';
import { importRegisterMap } from '../../lib/loading/register-map/import';
import { encodeText } from '../../lib/base/text';
import expected from '../fixtures/maps/expected.json';

const MAPS = join(__dirname, '..', 'fixtures', 'maps');
const pointsOf = (input, settings?) => profileFromText(input, settings).document.modbus.points;
const rowsOf = (points) => Object.values(points).map((p) => [p.table, p.address, p.type, p.scale ?? 1, p.unit ?? '']);
const only = (text, settings?) => Object.values(pointsOf(text, settings))[0];

describe('a register map', () => {
  for (const [file, rows] of Object.entries(expected)) {
    it(`gives the right points from ${file}, and the same from its YAML`, () => {
      const { points } = profileFromFile(join(MAPS, file)).document.modbus;
      assert.deepEqual(rowsOf(points), rows);
      assert.deepEqual(pointsOf(importRegisterMap(readFileSync(join(MAPS, file))).yaml), points);
    });
  }

  it('names its points in Latin letters, keeps the originals as titles, and accounts for every row', () => {
    const { document, rows, assumptions } = importRegisterMap(readFileSync(join(MAPS, 'excel-ru.csv')));
    assert.deepEqual(
      Object.entries(document.modbus.points).map(([name, { title, writable }]) => [name, title, writable]),
      [
        ['temperaturaPodachi', 'Температура подачи', undefined],
        ['ustavka', 'Уставка', true],
      ],
    );
    assert.deepEqual(
      rows.map(({ line, kind }) => `${line} ${kind}`),
      ['1 title', '3 heading', '4 point', '6 section', '7 point'],
    );
    assert.equal(assumptions.find(({ option }) => option === 'encoding').value, 'windows-1251');
  });

  const clean = 'name,address,type,scale,unit\nTempérature,16,INT,0.1,°C\n';
  const FORMS = {
    'Latin-1': Buffer.from(clean, 'latin1'),
    'UTF-16 with tabs': encodeText(`\ufeff${clean.replaceAll(',', '\t')}`, 'utf-16le'),
    'a sep= line and decimal commas': 'sep=;\r\nNAME;ADDRESS;TYPE;SCALE;UNIT\r\nTempérature;16;int;0,1;°C\r\n',
    'other column order and a divisor': 'Units,Divisor,Data Type,Address (hex),Parameter\n°C,10,s16,10,Température',
    'a title with a colon': 'Model: X1\n\nname,address,type,scale,unit\nTempérature,0х10,signed 16-bit,1/10,°С',
    'a sum row, and an address in powers of ten':
      'name,address,type,scale,unit\nTempérature,1.60E+01,INT,0.1,°C\nTotal,16,,0.1,',
    'a stray byte in UTF-8': Buffer.concat([Buffer.from('Map '), Buffer.of(0x92), Buffer.from(`\n${clean}`)]),
    'a Markdown table':
      '| name | address | type | scale | unit |\n|---|---|---|---|---|\n| Température | 16.0 | int16_t | x0.1 | °C |',
  };
  for (const [form, content] of Object.entries(FORMS)) {
    it(`reads the same with ${form}`, () => {
      const point = { title: 'Température', table: 'holding', address: 16, type: 'int16', scale: 0.1, unit: '°C' };
      assert.deepEqual(pointsOf(content), { temperature: point });
    });
  }

  it('takes tables from section rows, bits from addresses, and coils whose zeros a spreadsheet dropped', () => {
    const sections = pointsOf('name,address,type\nInput registers,,\na,5.3,BOOL\nCoils,,\nb,5,BOOL');
    assert.deepEqual(
      Object.values(sections).map(({ table, bit }) => [table, bit]),
      [
        ['input', 3],
        ['coil', undefined],
      ],
    );
    assert.deepEqual(
      rowsOf(pointsOf('name,register,type\na,1,BOOL\nb,10002,BOOL\nc,40003,WORD')).map((row) => row.slice(0, 2)),
      [
        ['coil', 0],
        ['discrete', 1],
        ['holding', 2],
      ],
    );
  });

  it('keeps rows with one name apart, and a name that looks like a formula as text', () => {
    const points = pointsOf('name,address\nU,0\nU,1\n=1+1,2\n%,3\nReserved,4');
    assert.deepEqual(Object.keys(points), ['u', 'u2', 'point11', 'holding3']);
    assert.equal(profileFromText('name,address\n=1+1,2').modbus.points.all[0].spec.title.trim(), '=1+1');
  });

  it('is not seen in YAML with comments', () => {
    assert.equal(profileFromText('format: 1 # fixed, always\nid: a\nmodbus: # the map\n  points: {}').id, 'a');
  });

  const MAKERS = [
    ['name,address,offset\na,40001,1\nb,40002,2', { address: 1, offset: undefined }],
    ['name,register,offset\na,40001,0000\nb,40017,0010', { address: 16, offset: undefined }],
    ['name,address,offset\na,0,-40\nb,1,-40', { address: 1, offset: -40 }],
    ['name,slave address,register\na,1,5\nb,1,6', { address: 6 }],
    ['name,PLC address,protocol address\na,1,0', { address: 0 }],
    ['name,address\nInput registers,\na,0\nНастройки (функция 03),\nb,0', { table: 'holding' }],
    ['name,address,type\nMinute (low byte),5,BYTE\nHour (high byte),5,BYTE', { byte: 'high' }],
    ['name,address,type,description\nTotal,6,,Total count', { address: 6 }],
    ['name,address,read function,write function\na,0,3,16', { writable: true }],
    ['name,address,unit\na,0,0.1V', { scale: 0.1, unit: 'V' }],
  ];
  for (const [text, fields] of MAKERS) {
    it(`reads the last row of ${JSON.stringify(text)}`, () => {
      const point = Object.values(pointsOf(text)).at(-1);
      for (const [field, value] of Object.entries(fields)) assert.equal(point[field], value, field);
    });
  }

  const AMBIGUOUS = [
    ['name,address\na,10001', /line 2: .*discrete input/, { addressing: 'modicon' }, { table: 'discrete', address: 0 }],
    ['name,address,size\na,0,2', /line 2: .*registers or bytes/, { lengthIn: 'bytes' }, { type: 'uint16' }],
    ['name,address\na,0010', /line 2: The address 0010 may be decimal or hex/, { addressing: 'hex' }, { address: 16 }],
    ['name,address,function\na,30001,3', /line 2: .*Modicon/, { addressing: 'decimal' }, { address: 30001 }],
    ['name;address;scale\na;0;1,000', /line 2: .*thousands/, { decimalMark: 'point' }, { scale: 1000 }],
    ['name,address,gain\na,0,10', /line 2: .*multiply or divide/, { scaleIs: 'divisor' }, { scale: 0.1 }],
    ['name,address,type,size\na,0,string,8', /line 2: .*registers or bytes/, { lengthIn: 'bytes' }, { length: 4 }],
  ];
  for (const [text, message, settings, fields] of AMBIGUOUS) {
    it(`asks rather than guesses: ${JSON.stringify(text)}`, () => {
      assert.throws(() => pointsOf(text), message);
      assert.deepEqual(only(text, settings), { ...only(text, settings), ...fields });
    });
  }

  const WRONG = [
    ['name,address,length\na,0,2\nb,2,1', /line 2: .*does not fit/],
    ['name,address,scale factor\na,0,-2', /line 2: .*Write 0.01/],
    ['name,address\na,1\nb,1', /line 3, point b: It is the same register as a/],
    ['name,address,type\n\na,0,QUAD', /line 3: "QUAD" is no type/],
    ['name,address,type\n"a\nb",0,INT\nc,,INT', /line 4: The row has no address/],
    ['name,address,scale\na,0,0,1', /line 2: .*more cells/],
    ['name,address,type\na,0,REAL\nb,1,REAL', /line 3, point b: It begins inside a/],
    ['name,address,type,registers\na,0,INT,2', /line 2: .*does not fit/],
    ['name,address\na,70000', /line 2, point a: address must be/],
    ['name,address,access\na,30001,R/W', /line 2: .*can't be written/],
    ['name,address\n"a,0\nb,1', /line 2: .*quotes/],
    ['a,0\nb,1', /line 1: .*row of headings/],
  ];
  for (const [text, message] of WRONG) {
    it(`names the line of the fault in ${JSON.stringify(text)}`, () => assert.throws(() => pointsOf(text), message));
  }

  it('never throws, and accounts for each row, whatever its cells hold', () => {
    const cell = fc.oneof(
      fc.string({ maxLength: 6 }).map((text) => text.replace(/[;"]/g, '')),
      fc.constantFrom('1', '40001', '0x1F', 'REAL', 'string', '0,1', 'R/W', '3', '1-2'),
    );
    const property = fc.property(
      fc.array(fc.array(cell, { minLength: 7, maxLength: 7 }), { maxLength: 5 }),
      (table) => {
        const lines = table.map((cells) => ['row', ...cells].join(';'));
        const { rows, faults, profile } = importRegisterMap(
          ['name;address;type;function;scale;access;size;bit', ...lines].join('\n'),
        );
        assert.equal(rows.length, lines.length + 1);
        assert.equal(profile === undefined, faults.length > 0);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 300 });
  });
});

describe('a register map past its limits', () => {
  const CASES = [
    ['\n'.repeat(2_000_000), 100_001, /at most 100000 lines. Remove/],
    [`${','.repeat(20_000)}\n`, 3, /at most 16384 columns. Remove/],
  ];
  for (const [rest, line, message] of CASES) {
    it(`is refused with ${message}`, () => {
      const [fault] = importRegisterMap(`name,address\nlevel,1\n${rest}`).faults;
      assert.equal(fault.line, line);
      assert.match(fault.message, message);
    });
  }
});
