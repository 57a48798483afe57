import assert from 'node:assert/strict';
import { parse as parseCsv } from 'csv-parse/sync';
import { parse as parseYaml } from 'yaml';
import { TimeZone } from '../../lib/base/time-zone';
import { builtinProfile, MODELS } from '../../lib/devices/catalogue';
import { layOut } from '../../lib/loading/layout/lay-out';
import { signalList } from '../../lib/loading/layout/signal-list';
import { spreadsheetCsv } from '../../lib/loading/layout/spreadsheet';
import { profileFromText } from '../../lib/loading/load';
import { PROTOCOLS } from '../../lib/loading/protocols';
import { narrow } from '../../lib/profile/scaling';
import { rawOfValue } from '../../lib/protocols/iec60870/server/served-object';
import { readingOf } from '../../lib/protocols/iec60870/values';
import { registerRaw } from '../../lib/protocols/modbus/server/register-image';

const METER = `format: 1
id: meter
modbus:
  groups:
    - table: holding
      points:
        voltage: {address: 0, scale: 0.1, unit: V, title: {en: Voltage, ru: Напряжение}}
        energy: {address: 1, type: uint32, scale: 0.01, unit: kWh}
        mode: {address: 3, enum: {0: stopped, 2: auto}, writable: true}
        limit: {address: 4, type: int16, unit: A, writable: true, min: 1, max: 60}
        gain: {address: 5, writable: true, role: calibration}
        secret: {address: 6, writable: true, role: password}
        serial: {address: 7, type: string, length: 4, poll: false}
        reset: {address: 11, type: boolean, writable: true, role: command}
  points:
    relay: {table: coil, address: 0, writable: true, role: control}
`;

const BAY = `format: 1
id: bay
iec101:
  points:
    breaker: {address: 1, type: double, writable: true, select: true, pulse: short}
    trip: {address: 2, type: trips}
    tap: {address: 3, type: step, writable: true}
`;

const pointsOf = (profile) => PROTOCOLS.flatMap((protocol) => profile[protocol]?.points ?? [])[0];

function device(topic, text = METER, id = topic) {
  const points = pointsOf(profileFromText(text));
  return { id: `${id}/1`, topic, points, polled: points.select() };
}

const make = (section, devices, text?, language = 'en') =>
  layOut({ section, devices, language, existing: text && { text } });
const specs = ({ text }, section) => profileFromText(text)[section].section.points;
const places = (layout, section) =>
  Object.values(specs(layout, section)).map(({ source, table = '', address, writeAddress = '' }) =>
    `${source} ${table} ${address} ${writeAddress}`.replace(/ +/g, ' ').trim(),
  );

/** The value that a client works out from what is sent for this one. */
function throughServer(section, point, value) {
  if (section === 'iec101') {
    const raw = Number(rawOfValue(point, value));
    const sent = point.kind === 'float' ? Number(Math.fround(raw).toPrecision(7)) : raw;
    return readingOf(point.kind, { address: 1, raw: sent, qualifier: 0 }, point).value;
  }
  const [zone, bytes] = [new TimeZone('UTC'), Buffer.alloc(point.place.length * 2)];
  const raw = registerRaw(point, value, zone);
  point.place.coding?.write(bytes, 0, raw, zone);
  return point.interpret(point.place.coding ? point.place.coding.read(bytes, 0, zone) : raw).value;
}

describe('a layout made from devices', () => {
  it('gives Modbus registers that follow the sources, and each device a block of its own', () => {
    const layout = make('modbus', [device('Щит 1'), device('house/garage')], undefined, 'ru');
    const of = (name) => ({ table: 'holding', source: `Щит 1/${name}`, title: `Щит 1: ${name}` });
    assert.deepEqual(Object.values(specs(layout, 'modbus')).slice(0, 7), [
      { ...of('relay'), table: 'coil', address: 0, writable: true },
      { ...of('voltage'), address: 0, type: 'float32', unit: 'V', title: 'Щит 1: Напряжение' },
      { ...of('energy'), address: 2, type: 'uint32', scale: 0.01, unit: 'kWh' },
      { ...of('mode'), address: 4, type: 'uint16', enum: { 0: 'stopped', 2: 'auto' }, writable: true },
      { ...of('limit'), address: 5, type: 'int16', unit: 'A', writable: true, min: 1, max: 60 },
      { ...of('gain'), address: 6, type: 'uint16' },
      { ...of('reset'), table: 'coil', address: 1, writable: true, writeOnly: true },
    ]);
    assert.deepEqual(places(layout, 'modbus').slice(7, 9), [
      'house/garage/relay coil 100',
      'house/garage/voltage holding 100',
    ]);
    assert.deepEqual(layout.remarks, {
      needsConfirmation: ['Щит 1/gain', 'house/garage/gain'],
      notPolled: ['Щит 1/serial', 'house/garage/serial'],
    });
  });

  it('gives IEC 104 objects, a command for each writable point, and a word on a counter’s limit', () => {
    const layout = make('iec101', [device('m'), device('bay', BAY)]);
    const { points } = profileFromText(layout.text).iec101;
    assert.deepEqual(
      points.all.map(({ name, kind, spec, command, commandAddress }) =>
        [name, kind, spec.address, ...(command ? [command.id, commandAddress] : [])].join(' '),
      ),
      [
        'm_relay single 1001 45 1501',
        'm_voltage float 1002',
        'm_energy counter 1003',
        'm_mode scaled 1004 49 1502',
        'm_limit float 1005 50 1503',
        'm_gain float 1006',
        'm_reset single 1504 45 1504',
        'bay_breaker double 2001 46 2501',
        'bay_trip trips 2002',
        'bay_tap step 2003 47 2502',
      ],
    );
    const { select, pulse } = points.get('bay_breaker').spec;
    assert.deepEqual([select, pulse], [true, 'short']);
    assert.deepEqual(layout.remarks.counterLimit, ['m/energy (21474836.47 kWh)']);
  });

  it('gives a station’s states their codes in Modbus, and no write to a tap changer', () => {
    const {
      bay_breaker: breaker,
      bay_trip: trip,
      bay_tap: tap,
    } = specs(make('modbus', [device('bay', BAY)]), 'modbus');
    assert.deepEqual(breaker.enum, { 0: 'intermediate', 1: 'off', 2: 'on', 3: 'indeterminate' });
    assert.deepEqual(trip.flags, { 0: 'general', 1: 'phase1', 2: 'phase2', 3: 'phase3' });
    assert.deepEqual([breaker.writable, tap.writable], [true, undefined]);
  });

  it('serves every built-in model’s whole numbers exactly, or names the point', function () {
    this.timeout(120_000);
    let compared = 0;
    for (const model of MODELS) {
      for (const points of PROTOCOLS.flatMap((protocol) => builtinProfile(model)[protocol]?.points ?? [])) {
        for (const section of ['modbus', 'iec101']) {
          const { text, remarks } = make(section, [{ id: 'a/1', topic: 'a', points, polled: points.select() }]);
          const named = [remarks.rounded ?? [], remarks.counterLimit ?? []].flat().map((each) => each.split(' ')[0]);
          for (const served of profileFromText(text)[section].points.all) {
            const source = points.get(served.spec.source.slice(2));
            const { rawKind, spec, kind } = source;
            if (named.includes(served.spec.source) || spec.formula || rawKind.kind !== 'integer') continue;
            const ends = [rawKind.min + 1n, rawKind.max - 2n, rawKind.max / 3n].map(narrow);
            for (const raw of spec.enum ? source.byRaw(spec.enum).keys() : ends) {
              const { value } = kind ? readingOf(kind, { raw, qualifier: 0 }, source) : source.interpret(raw);
              if (value === null) continue;
              const got = throughServer(section, served, value);
              // A scale such as 1/32767 gives more decimals than the device has steps.
              const isNear = Math.abs(got - value) < Math.abs((kind ? source.as(kind) : source).scaling.scale) / 2;
              if (!isNear) assert.deepEqual(got, value, `${model} ${source.name} in ${section}`);
              compared++;
            }
          }
        }
      }
    }
    assert.ok(compared > 3000, `only ${compared}`);
  });

  it('keeps all digits of a 64-bit counter, and of one that a formula joins', () => {
    const text = `format: 1\nid: m\nmodbus:\n  points:
    big: {table: input, address: 0, type: uint64, scale: 0.001, unit: kWh}
    joined: {table: input, address: 4, formula: raw * 65536 + 1, unit: Wh}`;
    const layout = make('modbus', [device('m', text)]);
    const { points } = profileFromText(layout.text).modbus;
    assert.equal(throughServer('modbus', points.get('m_big'), '12345678901234567.891'), '12345678901234567.891');
    assert.equal(throughServer('modbus', points.get('m_joined'), 4_294_901_761), 4_294_901_761);
    assert.deepEqual(layout.remarks.fourRegisters, ['m/big', 'm/joined']);
  });

  it('takes any topic as it is, but for one that two devices have or that is an expression', () => {
    const topics = ['a: b #c', '"x", {y}', '水', '1', 'a 1', 'a-1'];
    const first = make(
      'modbus',
      topics.map((topic) => device(topic)),
    );
    const sources = Object.values(specs(first, 'modbus')).map(({ source }) => source);
    assert.deepEqual(
      sources.filter((each) => each.endsWith('/relay')),
      topics.map((topic) => `${topic}/relay`),
    );
    assert.equal(
      make(
        'modbus',
        topics.map((topic) => device(topic)),
        first.text,
      ).text,
      first.text,
    );
    assert.throws(() => make('modbus', [device('=Q1')]), /"=Q1" for an expression/);
    assert.throws(() => make('modbus', [device('m', METER, 'a'), device('m', METER, 'b')]), /Two devices .* "m"/);
  });

  it('warns when an edit makes two sources share an address', () => {
    const warned = (text) => profileFromText(text).warnings.map(({ point, message }) => `${point}: ${message}`);
    const [modbus, iec] = ['modbus', 'iec101'].map((section) => make(section, [device('m')]).text);
    assert.deepEqual([warned(modbus), warned(iec)], [[], []]);
    assert.match(warned(modbus.replace('type: int16', 'type: float32')).join(), /^m_gain: It overlaps m_limit,[^:]*$/);
    assert.match(warned(iec.replace('1002', '1003')).join(), /^m_energy: It overlaps m_voltage/);
    assert.match(warned(iec.replace('1502', '1501')).join(), /^m_mode: It overlaps m_relay/);
    const bits = modbus.replace('address: 5, type: int16', 'address: 6, bit: 0, width: 8');
    assert.deepEqual(warned(bits.replace('address: 6, type: uint16', 'address: 6, bit: 8')), []);
  });

  it('refuses more than one unit’s addresses', () => {
    const one = device('m');
    const many = Array.from({ length: 657 }, (_, n) => ({ ...one, id: `${n}/1`, topic: `m${n}` }));
    assert.throws(() => make('modbus', many), /65536 addresses/);
  });
});

describe('a layout that is made again', () => {
  for (const [section, start] of [
    ['modbus', 'b/voltage holding 200'],
    ['iec101', 'b/voltage 3002'],
  ]) {
    it(`keeps every character of the user’s ${section} points, and gives no address twice`, () => {
      const edited = make(section, [device('a'), device('z')])
        .text.replace(/^ +z_.*\n/gm, '')
        .replace(/^ +a_gain.*\n/m, '')
        .replace('a_voltage: {', '# agreed with the SCADA\n    busVoltage:   {');
      const again = make(section, [device('b'), device('a')], edited);
      const own = edited.slice(0, edited.indexOf('\n# What has been'));
      assert.ok(again.text.startsWith(own));
      assert.equal(places(again, section)[7], start);
      assert.deepEqual([again.added, again.kept, again.remarks.deleted], [7, 6, ['a/gain']]);
      assert.equal(make(section, [device('a'), device('b')], again.text).text, again.text);
    });
  }

  it('follows renamed nodes, also when two change places, and knows a node that was pasted anew', () => {
    const first = make('modbus', [device('a', METER, 'one'), device('b', METER, 'two')]);
    const swapped = make('modbus', [device('b', METER, 'one'), device('a', METER, 'two')], first.text);
    const expected = places(first, 'modbus').map((each) => each.replace(/^./, (old) => (old === 'a' ? 'b' : 'a')));
    assert.deepEqual([places(swapped, 'modbus'), swapped.remarks.renamed], [expected, ['a → b', 'b → a']]);
    const pasted = make('modbus', [device('a', METER, 'three')], first.text.replace(/^ +a_gain.*\n/m, ''));
    assert.deepEqual([pasted.added, pasted.remarks.deleted, pasted.remarks.notChosen], [0, ['a/gain'], ['b']]);
  });

  it('tells of points that a changed device no longer feeds, or feeds in another unit', () => {
    const changed = METER.replace('unit: V', 'unit: kV').replace('limit:', 'current:');
    const again = make('modbus', [device('a', changed)], make('modbus', [device('a')]).text);
    assert.deepEqual([again.remarks.gone, again.remarks.otherUnit], [['a/limit'], ['a/voltage (kV, V)']]);
    assert.equal(places(again, 'modbus').at(-1), 'a/current holding 100');
  });

  it('adds to a profile that was written by hand, in YAML or JSON, and to its other section', () => {
    const yaml = `format: 1\r\nid: own\r\nmodbus:\r\n  groups:\r\n    - {table: holding, points: {voltage: {address: 250}}} # mine`;
    for (const text of [yaml, JSON.stringify(parseYaml(yaml)), JSON.stringify(parseYaml(yaml), null, 2)]) {
      const layout = make('modbus', [device('a')], text);
      assert.deepEqual([specs(layout, 'modbus').a_voltage.address, layout.remarks.anySource], [300, ['a/voltage']]);
      const both = make('iec101', [device('a')], layout.text);
      assert.deepEqual(specs(both, 'modbus'), specs(layout, 'modbus'));
      assert.deepEqual(
        [specs(both, 'iec101').a_voltage.address, make('modbus', [device('a')], both.text).added],
        [1002, 0],
      );
      if (text !== yaml) assert.equal(JSON.parse(both.text).id, 'own');
    }
  });
});

describe('the signal list', () => {
  const options = { language: 'en', station: 7, takesWrite: ({ name }) => name !== 'm_limit', marksInvalid: true };
  const lines = (text, section, more = {}) =>
    signalList(profileFromText(text), section, { ...options, ...more }).map((row) => row.join('|'));

  it('has a row for each Modbus value, in the order of the addresses', () => {
    assert.deepEqual(lines(make('modbus', [device('m')]).text, 'modbus').slice(0, 7), [
      'Unit id|Table|Address|Modicon number|Type|Registers|Byte order|Scale|Offset|Unit|Title|Access|Write from|Write up to|Codes|No value|Point|Source',
      '7|coil|0|1|boolean||||||m: relay|read, write||||exception 4|m_relay|m/relay',
      '7|coil|1|2|boolean||||||m: reset|write|||||m_reset|m/reset',
      '7|holding|0|40001|float32|2|ABCD|1|0|V|m: Voltage|read||||NaN|m_voltage|m/voltage',
      '7|holding|2|40003|uint32|2|ABCD|0.01|0|kWh|m: energy|read||||exception 4|m_energy|m/energy',
      '7|holding|4|40005|uint16|1|ABCD||||m: mode|read, write|||0 = stopped; 2 = auto|exception 4|m_mode|m/mode',
      '7|holding|5|40006|int16|1|ABCD|1|0|A|m: limit|read, write (now refused)|1|60||exception 4|m_limit|m/limit',
    ]);
  });

  it('shows bits, codes for no value, and a write that has an address of its own', () => {
    const text = `format: 1\nid: own\nmodbus:\n  order: CDAB\n  points:
    level: {table: input, address: 9999, type: int32, invalid: {0x80000000: sensorBreak}, writable: true, writeAddress: 3}
    bad: {table: input, address: 0, bit: 2, qualityOf: level}`;
    assert.deepEqual(lines(text, 'modbus').slice(1), [
      '7|holding|3|40004|int32|2|CDAB|1|0||level|write|||||level|level',
      '7|input|0|30001|uint16, bit 2|1|CDAB||||bad|read|||0 = trusted; 1 = not trusted||bad|level',
      '7|input|9999|310000|int32|2|CDAB|1|0||level|read||||0x80000000|level|level',
    ]);
  });

  it('has a row for each IEC 104 object and each command, in Russian too', () => {
    const rows = lines(make('iec101', [device('Ввод', BAY)]).text, 'iec101', { language: 'ru' });
    const states = '0 = intermediate; 1 = off; 2 = on; 3 = indeterminate';
    assert.match(rows[0], /^Общий адрес ASDU\|Адрес\|Тип\|/);
    assert.equal(rows[1], `7|1001|double|3|31||||Ввод: breaker|чтение|||${states}|vvod_breaker|Ввод/breaker`);
    assert.match(rows[4], /^7\|1501\|double\|46\|.*\|команда, с предварительным выбором\|.*\|1 = off; 2 = on\|/);
    assert.match(rows[5], /^7\|1502\|step\|47\|.*\|1 = lower; 2 = higher\|/);
  });

  it('is a file with a byte order mark, whose separator suits the decimal mark', () => {
    const rows = [['Ток, фаза "A"', 0.01, -5, undefined, 'a;b']];
    assert.equal(spreadsheetCsv(rows, false), '\ufeff"Ток, фаза ""A""",0.01,-5,,"a;b"\r\n');
    assert.equal(spreadsheetCsv(rows, true), '\ufeff"Ток, фаза ""A""";"0,01";-5;;"a;b"\r\n');
  });

  it('keeps text from becoming a formula, a number or a date', () => {
    const risky = ['=1+1', '+A1', '-2+3', '@SUM(A1)', ' =1', '1-2', '1/2', '007', '1e5', '12:30', '5%', 'TRUE'];
    const plain = ['%', '°C', '1/min', 'bay 2/voltage', '0x8000', '0 = off'];
    const [cells] = parseCsv(spreadsheetCsv([[...risky, ...plain, 'a\r\n=b']], false), { bom: true });
    assert.deepEqual(cells, [...risky.map((text) => `'${text}`), ...plain, 'a =b']);
  });
});
