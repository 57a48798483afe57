import assert from 'node:assert/strict';
import { rangesOf } from '../../lib/protocols/modbus/frames/pdu';
import { ExceptionAnswer } from '../../lib/protocols/modbus/server/simulator-functions';
import { overlaps } from '../../lib/protocols/modbus/map';
import { modbusProfile, modbusRig } from '../support/modbus';
import { bytes } from '../support/scope';
import { settle } from '../support/wire';

const at = (address, more = {}) => ({ table: 'holding', address, simulate: address, ...more });

function rigFor(points, section = {}) {
  const rig = modbusRig(modbusProfile({ ...section, points }));
  /** The requests since the last call, as "address+count". */
  const requests = () =>
    rig.wire.sent
      .splice(0)
      .map(({ request }) => rangesOf(request.subarray(1, -2)).map((r) => `${r.address}+${r.length}`)[0]);
  const refuse = (addresses, code = 2) => {
    rig.simulator.beforeRead = (range) => {
      if (addresses.some((address) => overlaps(range, { table: 'holding', address, length: 1 })))
        throw new ExceptionAnswer(code);
    };
  };
  const poll = () => settle(rig.clock, rig.device.read(rig.device.select(), 'poll'));
  return { ...rig, requests, refuse, poll };
}

describe('planning Modbus reads', () => {
  const CASES = [
    ['merges neighbours only', { a: at(0), b: at(1), c: at(3) }, {}, ['0+2', '3+1']],
    ['spans gaps up to maxGap', { a: at(0), b: at(3), c: at(7) }, { maxGap: 2 }, ['0+4', '7+1']],
    ['spans listed points that are not wanted', { a: at(0), b: at(1, { poll: false }), c: at(2) }, {}, ['0+3']],
    [
      'never splits a value at maxRead',
      { a: at(0), b: at(1), c: at(2, { type: 'uint32' }) },
      { maxRead: 3 },
      ['0+2', '2+2'],
    ],
    [
      'keeps off registers that change when read',
      { a: at(0), b: at(1, { volatile: true }), c: at(2) },
      { maxGap: 9 },
      ['0+1', '2+1'],
    ],
    ['keeps off passwords', { a: at(0), b: at(1, { role: 'password', writable: true }), c: at(2) }, {}, ['0+1', '2+1']],
    ['reads each alone when merging is off', { a: at(0), b: at(1) }, { merge: false }, ['0+1', '1+1']],
    ['reads a block whole', { a: at(5) }, { blocks: [{ table: 'holding', address: 4, length: 4 }] }, ['4+4']],
  ];
  for (const [title, points, section, expected] of CASES) {
    it(title, async () => {
      const rig = rigFor(points, section);
      const { payload } = await rig.read();
      assert.deepEqual(rig.requests(), expected);
      for (const [name, value] of Object.entries(payload)) assert.equal(value, points[name].address);
    });
  }
});

describe('a refused Modbus read', () => {
  it('is split at the hole, and the split is remembered', async () => {
    const rig = rigFor({ a: at(0), b: at(1), c: at(4), d: at(5), e: at(7) }, { maxGap: 5 });
    rig.refuse([2]);
    assert.deepEqual((await rig.read()).payload, { a: 0, b: 1, c: 4, d: 5, e: 7 });
    rig.requests();
    await rig.read();
    assert.deepEqual(rig.requests(), ['0+2', '4+4']);
  });

  for (const code of [1, 2, 3, 4]) {
    it(`costs only the refused point, and only while exception ${code} lasts`, async () => {
      const rig = rigFor({ p$n: { ...at(0), simulate: '=n', repeat: { count: 16, from: 0 } } });
      rig.refuse([5], code);
      const { payload, quality } = await rig.read();
      assert.deepEqual([payload.p4, payload.p5, payload.p6, quality.p5], [4, null, 6, 'refused']);
      rig.requests();
      await rig.read();
      assert.deepEqual(rig.requests(), ['0+5', '5+1', '6+10']);
      rig.refuse([]);
      assert.equal((await rig.read()).payload.p5, 5);
      rig.requests();
      await rig.read();
      assert.deepEqual(rig.requests(), ['0+16']);
    });
  }

  it('asks for only four of many refused points in a poll, and misses none for good', async () => {
    const rig = rigFor({ p$n: { ...at(0), simulate: '=n', repeat: { count: 14, from: 0 } } });
    const absent = [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13];
    rig.refuse(absent);
    await rig.poll();
    rig.requests();
    assert.equal((await rig.poll()).quality.p13, 'refused');
    assert.equal(rig.requests().length, 5);
    rig.refuse(absent.filter((address) => address !== 7));
    for (let poll = 0; poll < 3; poll++) await rig.poll();
    assert.equal((await rig.poll()).payload.p7, 7);
  });

  it('fails with the device’s own meaning when every point is refused', async () => {
    const rig = rigFor({ a: at(0), b: at(1) }, { exceptions: { 6: 'the flash is locked' } });
    rig.refuse([0, 1], 6);
    await assert.rejects(rig.read(), { code: 'EXCEPTION', message: /exception 6: the flash is locked/ });
  });

  it('names the bits of an exception mask', async () => {
    const rig = rigFor({ a: at(0) }, { exceptionBits: { 0: 'ADC fault', 2: 'sensor break' } });
    rig.refuse([0], 5);
    await assert.rejects(rig.read(), { message: /exception 5: ADC fault; sensor break/ });
  });

  it('is tried again after "busy"', async () => {
    const rig = rigFor({ a: at(7) });
    rig.simulator.beforeRead = () => {
      rig.simulator.beforeRead = undefined;
      throw new ExceptionAnswer(6);
    };
    assert.deepEqual((await rig.read()).payload, { a: 7 });
  });

  it('is explained from the register that holds the reason', async () => {
    const why = at(9, { enum: { 64: 'notAligned' }, simulate: 'notAligned', poll: false });
    const rig = rigFor({ a: at(0), why }, { exceptionDetail: 'why' });
    rig.refuse([0]);
    await assert.rejects(rig.read(), { message: /Its reason: notAligned/ });
  });
});

describe('Modbus values that are not read every time', () => {
  it('reads a `once` value again only after the link or a change flag says so', async () => {
    const changed = at(0, { bit: 0, simulate: false });
    const rig = rigFor({ changed, serial: at(50, { poll: 'once', refreshOn: 'changed' }) });
    await rig.poll();
    assert.deepEqual(rig.requests(), ['0+1', '50+1']);
    assert.equal((await rig.poll()).payload.serial, 50);
    assert.deepEqual(rig.requests(), ['0+1']);
    rig.memory.set('serial', 51);
    rig.wire.lose();
    await rig.clock.tickAsync(1000);
    assert.equal((await rig.poll()).payload.serial, 51);
    rig.memory.set('serial', 52);
    rig.memory.set('changed', true);
    assert.equal((await rig.poll()).payload.serial, 52);
  });

  it('notices that a device has gone although all its points are read once', async () => {
    const rig = rigFor({ serial: at(50, { poll: 'once' }) });
    await rig.poll();
    rig.simulator.functions.set(3, () => undefined);
    await assert.rejects(rig.poll(), { code: 'TIMEOUT' });
  });

  it('polls a point at its own interval, and leaves it out between', async () => {
    const rig = rigFor({ fast: at(0), slow: at(50, { interval: 1000 }) });
    const seen = [];
    for (let poll = 0; poll < 5; poll++) {
      seen.push(Object.keys((await rig.poll()).payload).join());
      await rig.clock.tickAsync(300);
    }
    assert.deepEqual(seen, ['fast,slow', 'fast', 'fast', 'fast', 'fast,slow']);
    assert.deepEqual((await rig.read()).payload, { fast: 0, slow: 50 });
  });

  it('never repeats a read that changes the device', async () => {
    const rig = rigFor({ next: at(0, { volatile: true }) });
    rig.simulator.functions.set(3, () => undefined);
    await assert.rejects(rig.read(['next']), { code: 'TIMEOUT' });
    assert.deepEqual(rig.requests(), ['0+1']);
  });
});

describe('Modbus values', () => {
  const CASES = [
    [{ type: 'int16', scale: 0.1 }, '007B', 12.3],
    [{ scale: 0.01, offset: -273.15 }, '6AB4', 0.01],
    [{ type: 'float32', offset: -273.15 }, '4388 947B', 0.01],
    [{ type: 'float32', order: 'BADC' }, 'F440 F628', 7.63],
    [{ type: 'float32' }, '7FC0 0000', null, 'invalid'],
    [{ type: 'float32' }, 'FF80 0000', null, 'overflow'],
    [{ type: 'float32' }, '8000 0000', 0],
    [{ type: 'float32', invalid: { 100000: 'sensorBreak' } }, '47C3 5000', null, 'sensorBreak'],
    [{ type: 'int16', invalid: { '0x8000': 'sensorBreak' } }, '8000', null, 'sensorBreak'],
    [{ type: 'uint64' }, '0000 0001 0000 0000', 4294967296],
    [{ type: 'uint64' }, 'FFFF FFFF FFFF FFFF', '18446744073709551615'],
    [{ type: 'uint64', scale: 0.001 }, 'FFFF FFFF FFFF FFFF', '18446744073709551.615'],
    [{ type: 'int64', order: 'CDAB' }, '0001 0000 0000 8000', '-9223372036854775807'],
    [{ type: 'int64', order: 'DCBA' }, 'FEFF FFFF FFFF FFFF', -2],
    [{ type: 'bcd32', order: 'CDAB' }, '0123 1211', 12110123],
    [{ type: 'bcd16' }, '12A4', null, 'invalid'],
    [{ type: 'int8', byte: 'high' }, 'FE01', -2],
    [{ type: 'uint8' }, 'FE01', 1],
    [{ bit: 4 }, '0010', true],
    [{ bit: 4, width: 4, enum: { 2: 'ppm' } }, '0F21', 'ppm'],
    [{ enum: { 2: 'ppm' } }, '0003', 3, 'unknownCode'],
    [{ type: 'int16', bit: 8, width: 4 }, '0F00', -1],
    [{ flags: { 0: 'low', 1: 'high', 15: 'fault' } }, '8001', ['low', 'fault']],
    [{ type: 'string', length: 3 }, '4C53 3520 00FF', 'LS5'],
    [{ type: 'string', length: 2, order: 'BADC' }, '534C 0035', 'LS5'],
    [{ type: 'string', length: 2, encoding: 'windows-1251' }, 'CFE5 F7FC', 'Печь'],
    [{ type: 'string', byte: 'low', byteLength: 3 }, '416B 5061', 'kPa'],
    [{ type: 'ipv4' }, 'C0A8 000A', '192.168.0.10'],
    [
      { type: 'datetime', bcd: true, layout: 'second:8 minute:8 hour:8 day:8 month:8 year:8' },
      '2025 0610 0504',
      Date.UTC(2004, 4, 10, 6, 25, 20),
    ],
    [
      { type: 'datetime', layout: 'millisecond:16 hour:8 minute:8 month:8 weekday:3 day:5 zero:8 year:8' },
      '061A 0827 0ABA 000A',
      Date.UTC(2010, 9, 26, 8, 39, 1, 562),
    ],
    [{ type: 'datetime', layout: 'year:16 month:8 day:8' }, '07EA 021E', null, 'invalid'],
  ];
  for (const [spec, wire, value, quality = 'good'] of CASES) {
    it(`reads ${wire} as ${JSON.stringify(spec)}`, async () => {
      const rig = rigFor({ x: { table: 'holding', address: 0, writable: true, ...spec } });
      rig.memory.write('holding', 0, bytes(wire));
      assert.deepEqual(await rig.read(), { payload: { x: value }, quality: { x: quality }, units: {} });
    });
  }

  it('takes quality from a status word, the unit from another point, and passes both through a formula', async () => {
    const rig = rigFor({
      flow: at(0, { simulate: 12, unitFrom: 'unit', status: { point: 'errors', bits: { 1: 'emptyPipe' } } }),
      double: { formula: 'flow * 2 + 0.1' },
      errors: at(1, { simulate: 1, hidden: true }),
      unit: at(2, { enum: { 0: 'm³/h' }, simulate: 'm³/h', poll: false }),
    });
    assert.deepEqual(await rig.read(), {
      payload: { flow: 12, double: 24.1 },
      quality: { flow: 'good', double: 'good' },
      units: { flow: 'm³/h' },
    });
    rig.memory.set('errors', 2);
    const { payload, quality } = await rig.read();
    assert.deepEqual(
      [payload, quality],
      [
        { flow: null, double: null },
        { flow: 'emptyPipe', double: 'emptyPipe' },
      ],
    );
    rig.refuse([1]);
    assert.equal((await rig.read()).quality.flow, 'noStatus');
  });

  it('reads again when a write of the unit comes between its requests', async () => {
    const unit = at(50, { enum: { 0: 'm³', 1: 'L' }, simulate: 'm³', writable: true, poll: false });
    const rig = rigFor({ volume: at(0, { simulate: 2, unitFrom: 'unit' }), unit });
    rig.simulator.afterWrite = () => rig.memory.set('volume', 2000);
    await rig.poll();
    const [{ payload, units }] = await settle(
      rig.clock,
      Promise.all([rig.device.read(rig.device.select(), 'poll'), rig.device.write({ unit: 'L' }, false)]),
    );
    assert.deepEqual([payload.volume, units.volume], [2000, 'L']);
  });
});
