import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { rtu } from '../../lib/protocols/modbus/frames/rtu';
import { actionContext, modbusProfile, modbusRig } from '../support/modbus';
import { bytes } from '../support/scope';
import { settle } from '../support/wire';

const at = (address, more = {}) => ({ table: 'holding', address, writable: true, ...more });

function rigFor(points, section = {}) {
  const rig = modbusRig(modbusProfile({ ...section, points }));
  return Object.assign(rig, { pdus: () => rig.wire.sent.map(({ request }) => hex(request.subarray(1, -2))) });
}

describe('Modbus writes', () => {
  const CASES = [
    [{ type: 'int16' }, -10, '06 00 00 FF F6'],
    [{ scale: 0.1 }, 12.3, '06 00 00 00 7B'],
    [{ scale: 0.1 }, '0x10', '06 00 00 00 A0'],
    [{ type: 'uint64' }, '18446744073709551615', '10 00 00 00 04 08 FF FF FF FF FF FF FF FF'],
    [{ enum: { 0: 'off', 3: 'auto' } }, 'auto', '06 00 00 00 03'],
    [{ type: 'string', length: 2, encoding: 'windows-1251' }, 'Цех', '10 00 00 00 02 04 D6 E5 F5 00'],
    [{ table: 'coil' }, true, '05 00 00 FF 00'],
  ];
  for (const [spec, value, pdu] of CASES) {
    it(`sends ${JSON.stringify(value)} to ${JSON.stringify(spec)} as ${pdu}`, async () => {
      const rig = rigFor({ x: at(0, spec) });
      await rig.write({ x: value });
      assert.deepEqual(rig.pdus(), [pdu]);
    });
  }

  const REFUSED = [
    [{}, -1, /out of range for x, which goes from 0 up to 65535/],
    [{ min: 5, max: 90 }, 91, /from 5 up to 90/],
    [{}, 1.5, /whole number/],
    [{}, null, /must be a number/],
    [{}, '', /must be a number/],
    [{}, true, /must be a number/],
    [{ type: 'float32' }, NaN, /must be a number/],
    [{ type: 'float32' }, 1e39, /out of range/],
    [{ type: 'uint64' }, 2 ** 60, /decimal text/],
    [{ type: 'int16', invalid: { '0x8000': 'sensorBreak' } }, -32768, /means sensorBreak/],
    [{ type: 'string', length: 1 }, 'abc', /only 2 fit/],
    [{ type: 'int16', enum: { 70000: 'ppm' } }, 'ppm', /code 70000/],
    [{ bit: 0, width: 2, enum: { 4: 'fast' } }, 'fast', /code 4/],
    [{ bit: 0, width: 2, flags: { 2: 'fast' } }, ['fast'], /code 4/],
    [{ enum: { 0: 1200, 1: 2400 } }, 1, /one of 1200, 2400/],
    [{ table: 'coil' }, 2, /true or false/],
    [{ writable: false }, 1, /read-only/],
    [{ role: 'line' }, 1, /msg.confirm/],
    [{ role: 'password', max: 9999 }, 123456, /^(?!.*123456)/],
  ];
  for (const [spec, value, message] of REFUSED) {
    it(`refuses ${String(value)} for ${JSON.stringify(spec)}, and sends none of the payload`, async () => {
      const rig = rigFor({ first: at(9), x: at(0, spec) });
      await assert.rejects(rig.write({ first: 1, x: value }), { code: 'BAD_INPUT', message });
      assert.deepEqual(rig.pdus(), []);
    });
  }

  it('answers with the value as the device holds it', async () => {
    assert.deepEqual(await rigFor({ x: at(0, { scale: 0.1 }) }).write({ x: 12.34 }), { x: 12.3 });
  });

  it('keeps the rest of a register, also when two writes race', async () => {
    const rig = rigFor({ a: at(0, { bit: 0 }), b: at(0, { bit: 4, width: 4 }) });
    rig.memory.write('holding', 0, bytes('A506'));
    await settle(rig.clock, Promise.all([rig.device.write({ a: true }, false), rig.device.write({ b: 3 }, false)]));
    assert.deepEqual(rig.pdus(), ['03 00 00 00 01', '06 00 00 A5 07', '03 00 00 00 01', '06 00 00 A5 37']);
  });

  it('keeps the bits that a list of flags has no names for', async () => {
    const rig = rigFor({ a: at(0, { flags: { 0: 'low', 8: 'high' } }) });
    rig.memory.write('holding', 0, bytes('4001'));
    await rig.write({ a: ['high'] });
    assert.equal(rig.pdus().at(-1), '06 00 00 41 00');
  });

  it('uses a mask write where the profile lists function 22', async () => {
    const rig = rigFor({ a: at(4, { bit: 1 }) }, { functions: [3, 6, 22] });
    await rig.write({ a: true });
    assert.deepEqual(rig.pdus(), ['16 00 04 FF FD 00 02']);
  });

  it('joins neighbours up to maxWrite, with function 16 where there is no 6', async () => {
    const rig = rigFor({ a: at(0), b: at(1), c: at(2) }, { maxWrite: 2, functions: [3, 16] });
    await rig.write({ a: 1, b: 2, c: 3 });
    assert.deepEqual(rig.pdus(), ['10 00 00 00 02 04 00 01 00 02', '10 00 02 00 01 02 00 03']);
  });

  it('never repeats a write, and says how far it got', async () => {
    const rig = rigFor({ a: at(0), b: at(5), c: at(9) });
    rig.tamper = (_, answer, index) => (index === 1 ? undefined : answer);
    await assert.rejects(rig.write({ a: 1, b: 2, c: 3 }), {
      code: 'TIMEOUT',
      message: /Written: a. Failed: b. Not sent: c./,
    });
    assert.equal(rig.pdus().length, 2);
  });

  for (const lost of [0, 1, 2]) {
    for (const side of ['request', 'answer']) {
      it(`leaves a device locked when ${side} ${lost} of an unlocked write is lost`, async () => {
        const rig = rigFor({ a: at(0), lock: at(9) }, { writeLock: { point: 'lock', open: 1, closed: 0 } });
        if (side === 'request') rig.loseRequest = (_, index) => index === lost;
        else rig.tamper = (_, answer, index) => (index === lost ? undefined : answer);
        if (lost === 2) await rig.write({ a: 1 });
        else await assert.rejects(rig.write({ a: 1 }), { message: /locked again/ });
        assert.equal(rig.memory.get('lock'), 0);
      });
    }
  }

  it('says that a device may be left unlocked, and whether it has the values, when it goes silent', async () => {
    for (const [silentFrom, message] of [
      [1, /^(?!.*were written).*may be left unlocked. Once it answers, write \{lock: 0\}/],
      [2, /The values were written. The device may be left unlocked/],
    ]) {
      const rig = rigFor({ a: at(0), lock: at(9) }, { writeLock: { point: 'lock', open: 1, closed: 0 } });
      rig.loseRequest = (_, index) => index >= silentFrom;
      await assert.rejects(rig.write({ a: 7 }), { message });
      assert.deepEqual([rig.memory.get('lock'), rig.memory.get('a') === 7], [1, silentFrom === 2]);
      rig.clock.restore();
    }
  });

  it('sets and reads a clock', async () => {
    const rig = rigFor({ time: at(0, { type: 'datetime', layout: 'unix:32' }) }, { clock: 'time' });
    await rig.act('syncClock', { time: '2009-02-13T23:31:30Z' });
    assert.equal(rig.pdus()[0], '10 00 00 00 02 04 49 96 02 D2');
    await rig.act('syncClock', 1766300000000);
    assert.ok(Math.abs((await rig.act('readClock')).driftMs) < 1100);
  });
});

describe('a verified Modbus write', () => {
  const verify = (rig, values) => rig.act('write', values, actionContext({ verify: true }));

  it('is not sent as a broadcast', async () => {
    const rig = modbusRig(modbusProfile({ points: { x: at(0) } }), { unitId: 0 });
    await assert.rejects(verify(rig, { x: 1 }), { code: 'BAD_INPUT', message: /broadcast/ });
    assert.deepEqual(rig.wire.sent, []);
  });

  it('says that it was written when only the reading back fails', async () => {
    const rig = rigFor({ x: at(0) });
    rig.loseRequest = (_, index) => index > 0;
    await assert.rejects(verify(rig, { x: 5 }), { code: 'TIMEOUT', message: /were written, but could not be read/ });
    assert.equal(rig.memory.get('x'), 5);
  });

  it('lets a clock be 62 s off, and no more', async () => {
    const rig = rigFor({ time: at(0, { type: 'datetime', layout: 'unix:32' }) });
    const showing = (seconds) => {
      const answer = rtu.encode({ unitId: 1, pdu: bytes(`03 04 ${(1234567890 + seconds).toString(16)}`) });
      rig.tamper = (request, usual) => (request[1] === 3 ? answer : usual);
      return verify(rig, { time: '2009-02-13T23:31:30Z' });
    };
    for (const seconds of [-62, 0, 62]) await showing(seconds);
    for (const seconds of [-63, 63]) await assert.rejects(showing(seconds), { code: 'REJECTED' });
  });

  it('names the flags that the device has not kept', async () => {
    const rig = rigFor({ x: at(0, { flags: { 0: 'heat', 1: 'fan' } }) });
    rig.tamper = (request, usual) => (request[1] === 3 ? rtu.encode({ unitId: 1, pdu: bytes('03 02 0001') }) : usual);
    await assert.rejects(verify(rig, { x: ['heat', 'fan'] }), { message: /x is \[heat\], not \[heat, fan\]/ });
  });
});

describe('a value that a Modbus point can’t take', () => {
  for (const [spec, value] of [
    [{ flags: { 0: 'heat' } }, ['heat', 'cool']],
    [{ type: 'string', length: 2 }, 12],
    [{ type: 'string', length: 2, encoding: 'windows-1251' }, '水'],
    [{ type: 'ipv4' }, '192.168.0.256'],
    [{ type: 'hex', length: 2 }, 'ABCDEF'],
    [{ type: 'datetime', layout: 'unix:32' }, '2107-01-01T00:00:00Z'],
    [{ type: 'int16', scale: -0.1 }, 3276.9],
  ]) {
    it(`is refused unsent: ${JSON.stringify(value)} for ${JSON.stringify(spec)}`, async () => {
      const rig = rigFor({ x: at(0, spec) });
      await assert.rejects(rig.write({ x: value }), { code: 'BAD_INPUT' });
      assert.deepEqual(rig.pdus(), []);
    });
  }

  it('is a bit in a broadcast, which can’t read the other bits', async () => {
    const points = { a: at(0, { bit: 0 }), b: at(0, { bit: 1 }) };
    const rig = modbusRig(modbusProfile({ points, functions: [3, 6] }), { unitId: 0 });
    await assert.rejects(rig.write({ a: true }), { code: 'BAD_INPUT', message: /broadcast/ });
    assert.deepEqual(rig.wire.sent, []);
  });
});
