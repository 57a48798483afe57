import assert from 'node:assert/strict';
import fc from 'fast-check';
import { profileFromText } from '../../lib/loading/load';
import { importRegisterMap } from '../../lib/loading/register-map/import';
import { describeFault } from '../../lib/profile/faults';
import { sheetData, workbook } from '../support/workbook';

/** Each point as "table address type", then whatever else changes its value. */
const brief = (points) =>
  Object.values(points).map(({ table, address, type, title: _title, ...rest }) =>
    [table, address, type, ...Object.entries(rest).map((field) => field.join('='))]
      .filter((each) => each !== undefined)
      .join(' '),
  );
function imported(input, options?, fileName?) {
  const { faults, document } = importRegisterMap(input, options, { fileName });
  assert.deepEqual(faults, []);
  return document.modbus.points;
}
const faultsOf = (input, options?) => importRegisterMap(input, options).faults.map(describeFault).join('\n');

describe('importing a register map', () => {
  const SETTLED = {
    'a Modicon number beside the address on the wire': [
      'PLC address,PDU address,Name\n30005,4,a\n40021,20,b\n10003,2,c',
      'input 4 uint16',
      'holding 20 uint16',
      'discrete 2',
    ],
    'numbers from 1 beside numbers from 0': [
      'Register address,Frame address,Name\n8,7,a\n21,20,b',
      'holding 7 uint16',
      'holding 20 uint16',
    ],
    'hex from 1 beside decimal from 0': [
      'Address (hex),Register,Name\n11,16,a\n21,32,b',
      'holding 16 uint16',
      'holding 32 uint16',
    ],
    'hex beside decimal': ['Hex,Decimal,Name\n0010,16,a\n0021,33,b', 'holding 16 uint16', 'holding 33 uint16'],
    'a 4xxxx that its hex shows to be on the wire': ['Address,Register,Name\n40070,0x9C86,a', 'holding 40070 uint16'],
    'the wire address in brackets': ['Register;Name;Type\n30021 (20) 30022 (21);a;s32', 'input 20 int32'],
    'the type in brackets': ['Address;Name\n7 (S16);a\n0x10 (U32);b', 'holding 7 int16', 'holding 16 uint32'],
    'a range with a tilde, and a list': [
      'Address;Name;Type\n8~11;a;ASCII\n12, 13;b;float',
      'holding 8 string length=4',
      'holding 12 float32',
    ],
    'an end address that fits': ['Name,Start address,End address,Type\na,4.0,5.0,u32', 'holding 4 uint32'],
    'halves of a register': ['Address,Name\n9_H,a\n9_L,b', 'holding 9 uint8 byte=high', 'holding 9 uint8'],
    'addresses under "ID"': ['Title,ID,Type\na,40016,u16', 'holding 15 uint16'],
    'full-width digits and letters': ['Name,Address,Type,Scale\na,１２,ｓ１６,０．１', 'holding 12 int16 scale=0.1'],
    'a section of discrete outputs': ['Name,Address\nDiscrete outputs,\na,3', 'coil 3'],
    'tables under an unknown heading': ['Name,Address,Bank\na,3,input\nb,3,coil', 'input 3 uint16', 'coil 3'],
    'types under "size"': ['Name,Address,Size\na,3,s32', 'holding 3 int32'],
    'access under "type"': ['Name,Address,Type\na,3,R/W\nb,4,R', 'holding 3 uint16 writable=true', 'holding 4 uint16'],
    'a second "type" column of flags': ['Name,Address,Type,Keep data type\na,3,Short,1', 'holding 3 int16'],
    'a coil with a byte’s type': ['Name,Address,Table,Type\na,3,coil,u8', 'coil 3'],
    'other words for types': [
      'Name,Address,Type\na,0,S_WORD\nb,1,int32sw\nc,3,>H\nd,4,>h',
      'holding 0 int16',
      'holding 1 int32 order=CDAB',
      'holding 3 uint16',
      'holding 4 int16',
    ],
    'a step in the unit': [
      'Name,Address,Unit,Decimals\na,0,100ms,\nb,1,1/min,\nc,2,2.5 W,2',
      'holding 0 uint16 scale=100 unit=ms',
      'holding 1 uint16 unit=1/min',
      'holding 2 uint16 scale=2.5 unit=W',
    ],
    'a step beside a scale of 1': ['Name,Address,Unit,Scale\na,0,0.1V,1', 'holding 0 uint16 scale=0.1 unit=V'],
    'codes in place of a unit': ['Name,Address,Unit\na,0,0=Off;1=On', 'holding 0 uint16'],
    'a negative limit and no type': ['Name,Address,Min\na,0,-50\nb,1,0', 'holding 0 int16', 'holding 1 uint16'],
    'limits of 0 and 0': ['Name,Address,Access,Min,Max\na,0,RW,0,0', 'holding 0 uint16 writable=true'],
    'limits with fractions': [
      'Name,Address,Access,Scale,Max\na,0,RW,0.1,7.5',
      'holding 0 uint16 scale=0.1 writable=true max=7.5',
    ],
    'a heading that says "multiplier"': ['Name,Address,Multiplier\na,0,10', 'holding 0 uint16 scale=10'],
    'a string that the next row shows to count bytes': [
      'Name,Address,Type\na,0,STRING[8]\nb,4,WORD',
      'holding 0 string length=4',
      'holding 4 uint16',
    ],
    'a row given twice, and a reserved one': [
      'Block name,Description,Address\nA,a,1\nA,a,1\nA,Reserved,2-9\nA,b,10',
      'holding 1 uint16',
      'holding 10 uint16',
    ],
    'a PDF’s text with single spaces': [
      'Address Description Data type Unit\n30001 Voltage L1 Float V\nPage 2 of 9\n30003 Hours run Unsigned int -',
      'input 0 float32 unit=V',
      'input 2 uint16',
    ],
    'a PDF’s text in aligned columns': [
      'Input registers\nAddress  Name        Scale\n0x10     Phase 1 A   0.1',
      'input 16 uint16 scale=0.1',
    ],
    'Chinese in GBK': [
      Buffer.from('b5d8d6b72cc3fbb3c62cb2d9d7f70a352cb5e7d1b92cb6c1d0b4', 'hex'),
      'holding 5 uint16 writable=true',
    ],
    'numbers in notes that are no scale': [
      'Name,Address,Notes\nAux10,0,0x10 resets it\nb,1,3x100 V\nc,2,(0.1-5.0)\nd,3,1/10/100 Mbit\ne,4,unsigned',
      ...[0, 1, 2, 3, 4].map((at) => `holding ${at} uint16`),
    ],
    'a byte order in one row': [
      'Name,Address,Type,Order\na,0,u32,CDAB\nb,2,u32,',
      'holding 0 uint32 order=CDAB',
      'holding 2 uint32',
    ],
    'two rows of headings': ['Name;Address;;Value;\n;Dec;Hex;Type;Unit\na;17;0011;s16;V', 'holding 17 int16 unit=V'],
    'Markdown tables among prose': [
      '[Home](a.md)\n\n# Kiln\n\n## Input registers\n\n### Heat\n\n| Name | Address |\n|-|-|\n| **a** | `0x10` |\n\nMore, on the next page:\n\n| b | 0x11 |\n|-|-|\n\n' +
        '## Codes\n\n| Meaning | Code |\n|-|-|\n| Hot | 7 |\n\n## Coils\n\nAddress | Name\n--- | ---\n0x02 | c \\| d',
      'input 16 uint16',
      'input 17 uint16',
      'coil 2',
    ],
  };
  for (const [kind, [text, ...points]] of Object.entries(SETTLED)) {
    it(`needs no question for ${kind}`, () => assert.deepEqual(brief(imported(text)), points));
  }

  const noted = (note, type = 'int16') => `Name,Address,Type,Unit,Notes\na,0,${type},K,"${note}"`;
  it('asks nothing about codes, labels, defaults and plain ranges in notes', () => {
    for (const note of [
      '0 = off, 1 = on',
      'Sensor 2, see note 3',
      'Default: 20',
      '-40 to 125',
      'PT1000',
      'every 200 ms',
    ])
      assert.deepEqual(brief(imported(noted(note))), ['holding 0 int16 unit=K'], note);
  });

  it('asks about a note that it does not understand, in any language, unless told to ignore notes', () => {
    for (const note of [
      'pomnożona przez 10',
      '0...10000 is 0...100',
      '-40.0 to 125.0',
      'Q8.8',
      '实际值的十倍',
      'times the scale',
    ]) {
      assert.match(faultsOf(noted(note)), /may change the value/, note);
      assert.deepEqual(brief(imported(noted(note), { [`note:${note}`]: 'x0.5' })), [
        'holding 0 int16 scale=0.5 unit=K',
      ]);
      for (const answer of [{ notes: 'ignore' }, { 'column:Notes': 'unused' }, { [`note:${note}`]: 'none' }])
        assert.deepEqual(brief(imported(noted(note), answer)), ['holding 0 int16 unit=K']);
    }
    assert.match(faultsOf(noted('Q8.8'), { 'note:Q8.8': 'perhaps' }), /must be none, omit/);
  });

  const ASKED = {
    'an offset in a note': [
      'Name,Address,Unit,Notes\na,0,0.1K,shifted by 1000',
      { 'note:shifted by 1000': '-1000' },
      'holding 0 uint16 scale=0.1 offset=-100 unit=K',
    ],
    'a sign beside an unsigned type': [
      noted('sign in bit 15', 'u16'),
      { 'note:sign in bit 15': 'int16' },
      'holding 0 int16 unit=K',
    ],
    'a row that no answer fits': [
      'Name,Address,Notes\na,0,scaled by register 9\nb,1,plain',
      { 'note:scaled by register 9': 'omit' },
      'holding 1 uint16',
    ],
    'a note that is printed once for several rows': [
      'Name,Address,Unit,Notes\na,0,V,\nb,1,V,Volt*10\nc,2,V,\nd,3,A,',
      { 'scale:*10': '0.1', 'note:0 a': 'x0.1', 'note:2 c': 'none' },
      'holding 0 uint16 scale=0.1 unit=V',
      'holding 1 uint16 scale=0.1 unit=V',
      'holding 2 uint16 unit=V',
      'holding 3 uint16 unit=A',
    ],
    'a footnote of one row': [
      'Name,Address\na 1),0\nb,1\n1) One decimal place,',
      { 'note:One decimal place': 'x0.1' },
      'holding 0 uint16 scale=0.1',
      'holding 1 uint16',
    ],
    'a scale in a section’s title': [
      'Name,Address,Scale\na,0,0.5\nHeat (x10),,\nb,1,\nStates,,\nc,2,',
      { 'note:Heat (x10)': 'x0.1' },
      'holding 0 uint16 scale=0.5',
      'holding 1 uint16 scale=0.1',
      'holding 2 uint16',
    ],
    'prose that shifts the addresses': [
      'The address in the frame is one less\nAddress,Quantity\n5,Humidity',
      { addressing: 'decimalFrom1' },
      'holding 4 uint16',
    ],
    'an order that is not plainly ABCD': [
      noted('words in reverse order', 'u32'),
      { order: 'CDAB' },
      'holding 0 uint32 order=CDAB unit=K',
    ],
    'a table in a row’s note': [
      noted('it is among the input registers of the unit'),
      { table: 'input' },
      'input 0 int16 unit=K',
    ],
    'a factor that may divide': ['Name,Address,Factor\na,0,100', { scaleIs: 'divisor' }, 'holding 0 uint16 scale=0.01'],
    '"times ten"': ['Name,Address,Scale\na,0,x10', { scaleIs: 'divisor' }, 'holding 0 uint16 scale=0.1'],
    '"times ten" among plain factors': [
      'Name,Address,Scale\na,0,x10\nb,1,0.5',
      { 'scale:x10': '0.1' },
      'holding 0 uint16 scale=0.1',
      'holding 1 uint16 scale=0.5',
    ],
    'limits that may be raw': [
      'Name,Address,Divisor,Min,Max,Access\na,0,10,50,305,RW',
      { limits: 'raw' },
      'holding 0 uint16 scale=0.1 writable=true min=5 max=30.5',
    ],
    'a 3xxxx that may be on the wire': ['Name,Address\na,32016', { addressing: 'decimal' }, 'holding 32016 uint16'],
    'SunSpec’s 4xxxx': ['Name,Address\nW_SF,40085', { addressing: 'decimalFrom1' }, 'holding 40084 uint16'],
    'an unused column of scales': [
      'Name,Address,Kerroin\na,0,0.01',
      { 'column:Kerroin': 'scale' },
      'holding 0 uint16 scale=0.01',
    ],
    'an unused column of functions': ['Name,Address,Cmd\na,0,04', { 'column:Cmd': 'table' }, 'input 0 uint16'],
    'a column of formulas': ['Name,Address,Formula\na,0,x/2', { 'column:Formula': 'unused' }, 'holding 0 uint16'],
    'two address columns that are unrelated': [
      'Name,Address,Register\na,1,70\nb,2,95',
      { 'column:Register': 'address' },
      'holding 70 uint16',
      'holding 95 uint16',
    ],
    'INT beside SHORT': [
      'Name,Address,Type\na,0,SHORT\nb,1,UINT',
      { 'type:UINT': 'uint32' },
      'holding 0 int16',
      'holding 1 uint32',
    ],
    'the one UINT among untyped rows': [
      'Name,Address,Type\na,0,\nb,1,\nc,2,\nd,3,\ne,4,\nf,5,UINT',
      { 'type:UINT': 'uint32' },
      ...[0, 1, 2, 3, 4].map((at) => `holding ${at} uint16`),
      'holding 5 uint32',
    ],
    'a unit with a minus': ['Name,Address,Unit\na,0,-1W', { 'unit:-1W': '-1 W' }, 'holding 0 uint16 scale=-1 unit=W'],
    'scales in names and notes': [
      'Name,Address,Notes\nHeat (x10),0,\nb,1,Divide by 100\nc,2,в десятых долях\nd,3,扩大10倍\ne [0.01 A],4,',
      {
        'scale:x10': '0.1',
        'scale:Divide by 100': '0.01',
        'scale:десятых': '0.1',
        'scale:扩大10': '1',
        'scale:0.01': '0.01',
      },
      'holding 0 uint16 scale=0.1',
      'holding 1 uint16 scale=0.01',
      'holding 2 uint16 scale=0.1',
      'holding 3 uint16',
      'holding 4 uint16 scale=0.01',
    ],
    'a scale in a footnote': [
      'Name,Address\na,0\nAll values are multiplied by 10,',
      { 'scale:multiplied by 10': '0.1' },
      'holding 0 uint16 scale=0.1',
    ],
    'a sign in a note': ['Name,Address,Notes\na,0,it is signed', { 'type:signed': 'int16' }, 'holding 0 int16'],
    'a byte order in a note': [
      'Name,Address,Type,Notes\na,0,u32,Low word first',
      { order: 'CDAB' },
      'holding 0 uint32 order=CDAB',
    ],
    'a heading that counts from 1': [
      'Name,Register (1-based)\na,1',
      { addressing: 'decimalFrom1' },
      'holding 0 uint16',
    ],
    'a table in a footnote': ['Name,Address\na,0\n* Read with function 04,', { table: 'input' }, 'input 0 uint16'],
    'an unknown type': ['Name,Address,Type\na,0,T7', { 'type:T7': 'int16 x0.1' }, 'holding 0 int16 scale=0.1'],
    'a little-endian type': [
      'Name,Address,Type\na,0,floatle',
      { 'type:floatle': 'float32 DCBA' },
      'holding 0 float32 order=DCBA',
    ],
    'a scale hidden in a unit': [
      'Name,Address,Unit\na,0,V/10',
      { 'unit:V/10': '0.1 V' },
      'holding 0 uint16 scale=0.1 unit=V',
    ],
    'a string’s length': ['Name,Address,Type\na,0,string[6]', { lengthIn: 'registers' }, 'holding 0 string length=6'],
    'rows two apart with no type': [
      'Name,Address\na,0\nb,2\nc,4',
      { type: 'float32' },
      'holding 0 float32',
      'holding 2 float32',
      'holding 4 float32',
    ],
    'low and high words': [
      'Name,Address,Unit\nYield L,6,0.1kWh\nYield H,7,',
      { 'halves:h': 'joined' },
      'holding 6 uint32 order=CDAB scale=0.1 unit=kWh',
    ],
    'prose that speaks of a table': [
      'The alarms of this unit can also be read as a coil\nName,Address\na,0',
      { table: 'holding' },
      'holding 0 uint16',
    ],
    'prose that speaks of a byte order': [
      'Values come low word first\nName,Address,Type\na,0,float',
      { order: 'CDAB' },
      'holding 0 float32 order=CDAB',
    ],
    'a Markdown title that ends a table’s section': [
      '## Input registers\n|Name|Address|\n|-|-|\n|a|0|\n## Settings\n|Name|Address|\n|-|-|\n|b|0|',
      { table: 'holding' },
      'input 0 uint16',
      'holding 0 uint16',
    ],
    'headings in another language': [
      'Nimi;Osoite;Tyyppi\nPaine;12;s16\nVirta;13;u16',
      { 'column:Osoite': 'address' },
      'holding 12 int16',
      'holding 13 uint16',
    ],
    'no headings': [
      'Level,7,int16,m\nFlow,8,uint32,l/s',
      { 'column:2': 'address', headings: 'none' },
      'holding 7 int16 unit=m',
      'holding 8 uint32 unit=l/s',
    ],
    'a workbook with two maps': [
      workbook({
        Old: sheetData([
          ['Name', 'Address'],
          ['a', 1],
        ]),
        'Input registers': sheetData([
          ['Name', 'Address'],
          ['a', 2],
        ]),
      }),
      { sheet: '*' },
      'holding 1 uint16',
      'input 2 uint16',
    ],
  };
  for (const [kind, [input, answers, ...points]] of Object.entries(ASKED)) {
    it(`asks about ${kind}`, () => {
      const { faults, profile, usable } = importRegisterMap(input);
      assert.deepEqual(faults.map(({ question }) => question?.option).sort(), Object.keys(answers).sort());
      for (const { question } of faults) assert.match(question.doubt.ru, /[а-я]{3}/);
      assert.equal(profile, undefined);
      const spared = points.length + Object.values(answers).filter((answer) => answer === 'omit').length;
      assert.equal(usable, faults[0].question.skippable === true && spared > faults.length);
      assert.deepEqual(brief(imported(input, answers)), points);
    });
  }

  const WRONG = [
    ['Name,Start address,End address,Type\na,0,3,u32\nb,4,5,u32', /^line 2: A uint32 takes 4 bytes[^\n]*$/],
    ['Address Name Type Scale Unit\n0 Power factor INT16 0.01\n1 Volts INT16 0.1 V', /^line 2: Spaces do not show/],
    ['Address Name Unit\n0 Power factor', /^line 1: Only spaces part these columns/],
    [
      'Name,Address,Register\na,0,40001\nb,1,40002\nc,7,40003',
      /^line 4: The row's two addresses, 7 and 40003, disagree/,
    ],
    ['Name,Address,Type,Min\na,0,u16,-5', /^line 2: .*never negative/],
    ['Name,Address,Unit,Scale\na,0,0.1V,0.01', /^line 2: The unit has a step of 0.1, but the scale is 0.01/],
    ['Name,Address,Scale\na,0,#DIV/0!', /^line 2: The scale is #DIV\/0!, a spreadsheet's error/],
    [Buffer.from('%PDF-1.7\n'), /PDF file/],
    [Buffer.from('PK\x03\x04 and no more'), /no xlsx workbook, or a damaged one/],
  ];
  for (const [input, message] of WRONG) it(`names the fault ${message}`, () => assert.match(faultsOf(input), message));

  it('takes the user’s word for the row of headings and for any column, and refuses one that the map lacks', () => {
    const text = 'Name,Address\nA,B,C\n5,Heat,9';
    assert.deepEqual(brief(imported(text, { headings: 2, 'column:c': 'address', 'column:1': 'divisor' })), [
      'holding 9 uint16 scale=0.2',
    ]);
    assert.match(faultsOf('Name,Address\na,1', { 'column:Adress': 'unused' }), /no column "Adress"/);
  });

  it('asks for the table that only the file’s name gives, and calls the profile after the file or its title', () => {
    const { faults, document } = importRegisterMap(
      'Name,Address\na,1',
      {},
      { fileName: 'maps/KX 20 input-registers.csv' },
    );
    assert.deepEqual([faults[0].question.option, document.id], ['table', 'kx-20-input-registers']);
    assert.equal(importRegisterMap('Котёл К5\nName,Address\na,1').document.id, 'котёл-к5');
  });

  it('names points by the column that tells them apart, or by their place', () => {
    const named = (text) => Object.entries(imported(text)).map(([name, { title }]) => `${name} ${title}`);
    assert.deepEqual(named('Group name,Description,Address\nPV,Volts,1\nPV,Amps,2'), ['volts Volts', 'amps Amps']);
    assert.deepEqual(named('Function,Address\nOUT_1,1\nOUT_2,2'), ['out1 OUT_1', 'out2 OUT_2']);
    assert.deepEqual(named('名称,地址\nA相电压,1\nA相电流,2'), ['holding1 A相电压', 'holding2 A相电流']);
  });

  it('leaves a sound profile without its faulty rows, and neither of two that overlap', () => {
    const { usable, yaml } = importRegisterMap('Name,Address,Type\na,0,REAL\nb,1,INT\nc,70000,INT\nd,5,QUAD\ne,6,INT');
    assert.equal(usable, true);
    assert.deepEqual(Object.keys(profileFromText(yaml).document.modbus.points), ['e']);
  });

  it('gives up both halves of a number when one is faulty', () => {
    const { document } = importRegisterMap('Name,Address\nSum H,0\nSum L,1,stray\nb,2', { 'halves:h': 'joined' });
    assert.deepEqual(Object.keys(document.modbus.points), ['b']);
  });

  it('never throws, and makes no profile while a question is open, whatever the headings and cells', () => {
    const cell = fc.constantFrom(
      '',
      'Name',
      'Address',
      'Register',
      'Type',
      'Scale',
      'Unit',
      'Min',
      'R/W',
      '---',
      '# a',
      '1',
      '10',
      '40001 (0)',
      '5_H',
      'u32',
      '-1',
      'a H',
      'a L',
      '10mA',
      'coil',
    );
    const property = fc.property(
      fc.array(fc.array(cell, { maxLength: 5 }), { maxLength: 6 }),
      fc.constantFrom(';', '|'),
      (rows, separator) => {
        const { profile, faults, assumptions } = importRegisterMap(rows.map((row) => row.join(separator)).join('\n'));
        assert.equal(profile === undefined, faults.length > 0);
        for (const { option } of assumptions.filter(({ ambiguous }) => ambiguous))
          assert.ok(faults.some(({ question }) => question?.option === option));
      },
    );
    fc.assert(property, { seed: 15, numRuns: 500 });
  });
});

describe('a scale that a map gives in passing', () => {
  const ranged = (range) => `Name,Address,Range\nSetpoint,4,"${range}"`;
  for (const range of ['100~450 (10,0~45,0 °C)', '0..1000 (0..100 %)', '0-4000 = 0-10 V', '200 is 20,0 °C'])
    it(`is asked about in ${range}`, () => assert.match(faultsOf(ranged(range)), /may change the value/));

  it('is not seen in ranges of codes', () => {
    for (const range of ['0~80 °C', '1-20, 101-105', '0-3 (0 = off)']) assert.equal(faultsOf(ranged(range)), '');
  });

  it('is read from a scale with its unit', () => {
    const map = 'Name,Address,Scale\na,0,0.1 V\nb,1,÷100 A\nc,2,1 %\nd,3,×0.5 °C';
    assert.deepEqual(brief(imported(map)), [
      'holding 0 uint16 scale=0.1 unit=V',
      'holding 1 uint16 scale=0.01 unit=A',
      'holding 2 uint16 unit=%',
      'holding 3 uint16 scale=0.5 unit=°C',
    ]);
    assert.match(faultsOf('Name,Address,Scale\na,0,10 W\nb,1,1'), /scaleIs/);
    assert.match(faultsOf('Name,Address,Scale,Unit\na,0,0.1 kW,W\nb,1,1,W'), /not a number/);
  });

  it('does not hide an offset in the same title', () => {
    const map = '## Probes, sent as (°C + 50) × 10\n\n| Address | Name |\n|---|---|\n| 1 | a |';
    const options = { 'scale:× 10': '0.1' };
    const question = importRegisterMap(map, options).faults[0]?.question;
    assert.ok(question?.choices.includes('-500'));
    assert.deepEqual(brief(imported(map, { ...options, [question!.option]: '-500' })), [
      'holding 1 uint16 scale=0.1 offset=-50',
    ]);
  });

  it('holds only under the Markdown title that gives it', () => {
    const part = (title, row) => `## ${title}\n\n| Address | Name |\n|---|---|\n| ${row} |\n\n`;
    const map = part('Energy (0.1 kWh)', '1 | a') + part('Power', '2 | b') + part('Current (0.01 A)', '3 | c');
    assert.match(faultsOf(map, { 'scale:0.1': '0.1' }), /scale:0\.01/);
    assert.deepEqual(brief(imported(map, { 'scale:0.1': '0.1', 'scale:0.01': '0.01' })), [
      'holding 1 uint16 scale=0.1',
      'holding 2 uint16',
      'holding 3 uint16 scale=0.01',
    ]);
  });
});

describe('a Markdown table with unknown headings', () => {
  it('is read if it begins as the first one does', () => {
    const map = '| Ref | Name | Seen |\n|-|-|-|\n| 7 | a | May |\n\n## More\n\n| Ref | Name |\n|-|-|\n| 9 | b |';
    assert.deepEqual(brief(imported(map, { 'column:Ref': 'address' })), ['holding 7 uint16', 'holding 9 uint16']);
  });
});

describe('a workbook', () => {
  const HEADINGS =
    '<row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c><c t="s"><v>3</v></c></row>';
  const texts = [
    '<t>Name</t>',
    '<r><t>Add</t></r><r><t>ress</t></r>',
    '<t>Table</t>',
    '<t>Scale</t>',
    '<t>L &amp; R</t>',
    '<t>input</t>',
  ];
  const parts = {
    sharedStrings: `<sst>${texts.map((text) => `<si>${text}</si>`).join('')}</sst>`,
    styles: '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="16"/></cellXfs></styleSheet>',
  };
  const row = (line, rest) => `<row r="${line}"><c r="B${line}" t="s"><v>4</v></c><c><v>${line}</v></c>${rest}</row>`;
  const book = (rows, after = '') =>
    workbook(
      { Notes: sheetData([['Issue', 'Date']]), Map: `<sheetData>${HEADINGS}${rows}</sheetData>${after}` },
      parts,
    );

  it('is read with its shared texts, formulas’ results and merged cells, by a deploy too', () => {
    const rows = row(3, '<c t="s"><v>5</v></c><c><f>1/10</f><v>0.10000000000000001</v></c>') + row(4, '');
    const bytes = book(rows, '<mergeCells><mergeCell ref="D3:D4"/></mergeCells>');
    const { points } = profileFromText(bytes).document.modbus;
    assert.deepEqual(brief(points), ['input 3 uint16 scale=0.1', 'input 4 uint16']);
    assert.equal(points.lR.title, 'L & R');
    assert.deepEqual(imported(importRegisterMap(bytes).text), points);
  });

  it('names a cell’s error, and a number that has become a date', () => {
    const bytes = book(row(3, '<c r="E3" t="e"><v>#DIV/0!</v></c>') + row(4, '<c r="E4" s="1"><v>46032</v></c>'));
    assert.match(
      faultsOf(bytes),
      /^line 3: The scale is #DIV\/0!.*\nline 4: The spreadsheet has made a date of the scale/,
    );
  });

  it('is refused past its limits, even when it lies about its size', () => {
    const bomb = workbook({ Map: ' '.repeat(33 * 1024 * 1024) });
    assert.match(faultsOf(bomb), /more than 32 MB when unpacked/);
    // In the zip's directory, an entry's unpacked size stands 22 bytes before its name.
    bomb.writeUInt32LE(1000, bomb.lastIndexOf('xl/worksheets/0.xml') - 22);
    assert.match(faultsOf(bomb), /damaged/);
    assert.match(faultsOf(book(row(1_000_000, ''))), /at most 100000 lines/);
    const wide = Array.from({ length: 70 }, (_, at) => row(at + 3, `<c r="XFD${at + 3}"><v>1</v></c>`));
    assert.match(faultsOf(book(wide.join(''))), /more than 1000000 cells/);
  });
});

// The expected points and names are those that release 0.1.0 gives, unless a test says that it corrects them.
describe('a register map that a flow was deployed with', () => {
  const load = (text, settings?) => {
    const { document, warnings } = profileFromText(text, settings);
    return {
      id: document.id,
      names: Object.keys(document.modbus.points),
      points: brief(document.modbus.points),
      warnings: warnings.map(describeFault).join('\n'),
    };
  };

  it('goes on loading, with a warning for each question, until it is answered', () => {
    const text = 'Name,Address,Factor\nLevel,0,10';
    const { id, points, warnings } = load(text);
    assert.deepEqual([id, points], ['register-map', ['holding 0 uint16 scale=10']]);
    assert.match(warnings, /^line 2: A factor of 10 may multiply or divide. Set scaleIs/);
    assert.equal(load(text, { scaleIs: 'multiplier' }).warnings, '');
  });

  it('goes on loading with a note in question, or an end address that does not fit', () => {
    const { points, warnings } = load('Name,Address,End address,Notes\na,0,0,Q8.8\nb,1,2,plain');
    assert.deepEqual(points, ['holding 0 uint16', 'holding 1 uint16']);
    assert.match(warnings, /may change the value.*\n.*does not fit/);
  });

  it('is refused for a question if it never loaded before, or if the form stored it as a new import', () => {
    assert.throws(() => load('Name,Address,Factor,Type\na,0,10,S_WORD'), /scaleIs/);
    assert.throws(() => load('Name,Address,Factor\na,0,10', { id: 'new' }), /scaleIs/);
  });

  it('takes the n of STRING[n] as registers once lengthIn says so, which corrects that release', () => {
    assert.deepEqual(load('Name,Address,Type\na,0,STRING[8]', { lengthIn: 'registers' }).points, [
      'holding 0 string length=8',
    ]);
  });

  it('keeps its names, its steps and its access', () => {
    const { names, points } = load(
      'Group name,Description,Address,Unit,Rights\nPV,Amps,1,10mA,R/W\nPV,Volts,2,V,R\nPV,Reserved,3,,R',
    );
    assert.deepEqual(names, ['pv', 'pv2', 'pv3']);
    assert.deepEqual(points, ['holding 1 uint16 unit=10mA', 'holding 2 uint16 unit=V', 'holding 3 uint16']);
  });

  it('has a wrong table corrected, or is told of it while a question is open', () => {
    assert.deepEqual(load('PLC address,Protocol address,Name\n30001,0,a').points, ['input 0 uint16']);
    const { points, warnings } = load('PLC address,Protocol address,Name,Factor\n30001,0,a,10');
    assert.deepEqual(points, ['holding 0 uint16 scale=10']);
    assert.match(warnings, /looks like input 0/);
  });
});

describe('a profile that copying has damaged', () => {
  const YAML = 'format: 1\nid: a\nmodbus:\n  points:\n    level: {table: input, address: 0}\n';
  const JSON_TEXT = '{\n"format": 1, "id": "a",\n"modbus": {"points": {}}\n}';
  const DAMAGED = [
    [`Here it is:\n\`\`\`yaml\n${YAML}\`\`\``, /line 2: .*Markdown code fence/],
    [`\`\`\`json\n${JSON_TEXT}\n\`\`\``, /line 1: .*Markdown code fence/],
    [`// A tank\n${JSON_TEXT}`, /line 1: JSON has no comments/],
    [JSON_TEXT.replace('"a",', '"a", /* the model */'), /line 2: JSON has no comments/],
    [YAML.replace('  points', '\u00a0\u00a0points'), /line 4: .*no-break space/],
    [YAML.replaceAll(' ', '\u00a0'), /line 1: .*no-break space/],
  ];
  for (const [text, cause] of DAMAGED) it(`gets ${cause}`, () => assert.throws(() => profileFromText(text), cause));
});

describe('addresses with their types in brackets', () => {
  const page = (energy) =>
    `# Input registers\n\n| Address | Name | Type |\n|---|---|---|\n| 16 | power | S16 |\n\n## Energy\n\n${energy}`;

  it('are found in a table with unknown headings, and a second column of them is named', () => {
    const map = page('| Value | Today | Total |\n|---|---|---|\n| yield | 301 (U16) | 302 (U32) |');
    assert.match(
      faultsOf(map),
      /"Today" may hold the addresses.*\n.*"Total" has more registers, such as "302 \(U32\)"/,
    );
    assert.deepEqual(brief(imported(map, { 'column:Total': 'address', 'column:Today': 'unused' })), [
      'input 16 int16',
      'input 302 uint32',
    ]);
  });

  it('must agree with a column of types', () => {
    assert.match(faultsOf('Name,Address,Type\na,1 (U16),WORD\nb,2 (U16),float'), /^line 3: The row has two types/);
  });
});

describe('a file that the form stores as text, as it has a fault', () => {
  const rows = (name, address) =>
    sheetData([
      ['Name', 'Address'],
      [name, address],
      ['faulty', 'x?'],
    ]);
  /** The points once the user has taken the faulty rows out. */
  function mended(bytes, options = {}) {
    const { text, textOptions } = importRegisterMap(bytes, options);
    return profileFromText(text.replace(/^.*faulty.*$/gm, ''), { id: 'meter', ...textOptions }).document.modbus.points;
  }

  it('keeps the tables that its sheets’ names give, and its row of headings', () => {
    const one = workbook({ 'Input registers': rows('a', 1) });
    assert.deepEqual(brief(mended(one, { headings: '1' })), ['input 1 uint16']);
    const two = workbook({ Input: rows('a', 1), Settings: rows('b', 2) });
    assert.deepEqual(brief(mended(two, { sheet: '*', table: 'holding' })), ['input 1 uint16', 'holding 2 uint16']);
  });

  it('keeps a Markdown page’s titles', () => {
    const table = (row) => `| Name | Address |\n|---|---|\n| ${row} |\n| faulty | x? |\n`;
    const bytes = Buffer.from(`# Input\n${table('a | 1')}# Settings\n${table('b | 2')}`);
    assert.deepEqual(brief(mended(bytes, { table: 'holding' })), ['input 1 uint16', 'holding 2 uint16']);
  });

  it('keeps the letters of text from a PDF in Windows-1251', () => {
    const bytes = Buffer.from('Name  Address  Type\n\xd2\xee\xea  1  WORD\nfaulty  2', 'latin1');
    assert.equal(mended(bytes, { encoding: 'windows-1251' }).tok.title, 'Ток');
  });
});
