import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { builtinProfile } from '../../lib/devices/catalogue';
import { modbusRig } from '../support/modbus';
import { printedExchanges, refusalOf, replay, requestsOf } from '../support/printed';
import { bytes } from '../support/scope';

const [identification, flag, latch, limits, unknownFunction] = printedExchanges('ls5');

describe('LS5', () => {
  it('identifies itself by the printed frames', async () => {
    const rig = modbusRig('ls5');
    assert.deepEqual(await replay(rig, identification, () => rig.act('identify')), {
      model: 'LS5.6.0',
      minDistance: 50,
      range: 100,
      serialNumber: 338,
    });
  });

  it('latches and sets the analogue limits by the printed frames', async () => {
    const rig = modbusRig('ls5');
    await replay(rig, latch, () => rig.act('latch'));
    await replay(rig, limits, () => rig.write({ analogOutputLow: 50000, analogOutputHigh: 0 }));
  });

  it('gives millimetres from the sensor’s own range, which it does not ask for in each poll', async () => {
    const rig = modbusRig('ls5');
    rig.memory.write('holding', 0xc2, bytes('0000 EA60 0003 D090'));
    rig.memory.setRaw('code', 12345);
    const { payload, units } = await rig.read();
    assert.deepEqual(payload, { distance: 61.725, absoluteDistance: 121.725 });
    assert.deepEqual(units, { distance: 'mm', absoluteDistance: 'mm' });
    rig.wire.sent.length = 0;
    rig.memory.setRaw('code', 50000);
    assert.equal((await rig.read()).payload.distance, 250);
    assert.deepEqual(requestsOf(rig), ['03 01 01 00 01']);
  });

  for (const [code, reason] of [
    [0xfffe, 'noMeasurement'],
    [0xffff, 'noSignal'],
    [50001, 'invalid'],
  ]) {
    it(`gives no distance for the code ${code}, and says ${reason}`, async () => {
      const rig = modbusRig('ls5');
      rig.memory.setRaw('code', code);
      const { payload, quality } = await rig.read();
      assert.deepEqual(payload, { distance: null, absoluteDistance: null });
      assert.deepEqual(quality, { distance: reason, absoluteDistance: reason });
    });
  }

  it('does not pass a derivative off as a distance', async () => {
    const rig = modbusRig('ls5');
    rig.memory.setRaw('code', 500);
    await rig.read();
    await rig.write({ resultType: 'derivative' });
    const { payload, quality } = await rig.read();
    assert.deepEqual(payload, { distance: 1, absoluteDistance: null });
    assert.deepEqual(quality, { distance: 'derivative', absoluteDistance: 'derivative' });
  });

  it('keeps a latched distance while the object moves on', async () => {
    const rig = modbusRig('ls5');
    assert.equal((await rig.read(['latchedDistance'])).quality.latchedDistance, 'noMeasurement');
    rig.memory.setRaw('code', 25000);
    await rig.act('latch');
    rig.memory.setRaw('code', 5000);
    assert.deepEqual((await rig.read(['latchedDistance', 'distance', 'lastCommand'])).payload, {
      latchedDistance: 50,
      distance: 10,
      lastCommand: 'latch',
    });
  });

  it('latches all sensors at once by a broadcast', async () => {
    const rig = modbusRig('ls5', { unitId: 0 });
    rig.memory.setRaw('code', 100);
    await rig.act('latch');
    assert.equal(hex(rig.wire.sent[0].request.subarray(0, -2)), '00 06 00 BC 46 58');
    assert.equal(rig.memory.get('latchedCode'), 100);
  });

  it('broadcasts a flag with function 5, as its register can’t be read first', async () => {
    const rig = modbusRig('ls5', { unitId: 0 });
    await rig.write({ onAtPowerUp: false, synchronization: 'squareWave' });
    assert.deepEqual(requestsOf(rig), ['05 00 00 00 00', '05 00 02 FF 00']);
    assert.equal(hex(rig.memory.read({ table: 'holding', address: 0, length: 1 })), '00 06');
  });

  it('gives no distance while it is switched off', async () => {
    const rig = modbusRig('ls5');
    await rig.read();
    await rig.act('switchOff');
    const { payload, quality } = await rig.read();
    assert.deepEqual(payload, { distance: null, absoluteDistance: null });
    assert.deepEqual(quality, { distance: 'switchedOff', absoluteDistance: 'switchedOff' });
    await rig.act('switchOn');
    assert.equal((await rig.read()).quality.distance, 'good');
  });

  it('stays off through later commands, until it is switched on or is seen to measure', async () => {
    const rig = modbusRig('ls5');
    const qualityAt = async (code) => {
      rig.simulator.beforeRead = () => rig.memory.setRaw('code', code);
      return (await rig.read()).quality.absoluteDistance;
    };
    const ends = [
      [() => rig.act('switchOn'), 100],
      [() => rig.memory.set('lastCommand', 'none'), 100],
      [() => undefined, 101],
    ];
    for (const [end, code] of ends) {
      await rig.act('switchOff');
      for (const command of ['save', 'latch']) {
        await rig.act(command);
        assert.equal(await qualityAt(100), 'switchedOff');
      }
      await end();
      await rig.clock.tickAsync(10_000);
      assert.equal(await qualityAt(code), 'good');
    }
  });

  it('sends each command as its two letters, and wants confirmation only to restore the defaults', async () => {
    const rig = modbusRig('ls5');
    const letters = { save: 'FL', switchOn: 'ON', switchOff: 'OF', latch: 'FX', restoreDefaults: 'DF' };
    for (const [action, text] of Object.entries(letters)) {
      await rig.act(action);
      assert.equal(requestsOf(rig).at(-1), `06 00 BC ${hex(Buffer.from(text))}`);
      assert.equal(rig.actions[action].confirm !== undefined, action === 'restoreDefaults');
    }
    await assert.rejects(rig.write({ command: 'restoreDefaults' }), { code: 'BAD_INPUT' });
  });

  it('codes periods and output modes as the manual’s examples do, and takes only odd median windows', async () => {
    const rig = modbusRig('ls5');
    await rig.write({ measuringPeriod: 5.2 });
    await rig.write({ outputMode1: 'startsHigh' });
    assert.deepEqual(requestsOf(rig), ['06 00 13 00 34', '03 00 1B 00 01', '06 00 1B 00 22']);
    await assert.rejects(rig.write({ medianWindow: 4 }), { code: 'BAD_INPUT' });
  });

  it('reads and writes the network settings of the later firmware only', async () => {
    const rig = modbusRig('ls5', { settings: { firmware: 'ethernet' } });
    await rig.write({ ipAddress: '10.0.0.7' }, true);
    assert.deepEqual(requestsOf(rig), ['10 00 26 00 02 04 0A 00 00 07']);
    assert.deepEqual((await rig.read(['gateway', 'sourcePort'])).payload, { gateway: '192.168.0.1', sourcePort: 5000 });
    assert.equal(builtinProfile('ls5').modbus.points.find('ipAddress'), undefined);
  });

  it('does not try again after exception 6, which here does not mean busy', async () => {
    const rig = modbusRig('ls5');
    rig.simulator.functions.set(3, () => bytes('83 06'));
    await assert.rejects(rig.read(['serialNumber']), { code: 'EXCEPTION', message: /6: the register is read-only/ });
    assert.equal(rig.wire.sent.length, 1);
  });

  describe('its simulator', () => {
    const answerOf = (rig, request) => hex(rig.simulator.answer(bytes(request)));
    const SETTINGS =
      '0001 0000 0005 0064 0001 000A 0000 0001 0005 0000 C350 0012 0000 C350 0000 C350 24B8 0001 0001 0000 2710 2710';
    const NETWORK = 'C0A8 0003 C0A8 0001 FFFF FFFF FFFF FFFF 1E30 6CA2 0152 FFFF FFFF FFFF 025B 1388';

    it('gives the printed answers', () => {
      const { simulator } = modbusRig('ls5');
      for (const { request, answer } of [identification, flag, latch, limits, unknownFunction]) {
        assert.deepEqual(simulator.answer(request.subarray(1, -2)), answer.subarray(1, -2));
      }
    });

    for (const [firmware, flags, network] of [
      ['serial', '0003', '0000'.repeat(16)],
      ['ethernet', '000B', NETWORK],
    ]) {
      it(`returns to the defaults of the ${firmware} firmware’s table`, async () => {
        const rig = modbusRig('ls5', { settings: { firmware } });
        await rig.write({ onAtPowerUp: false, maxExposure: 100 });
        await rig.act('restoreDefaults');
        const table = `03 6C ${flags} ${'0000'.repeat(15)} ${SETTINGS} ${network}`;
        assert.equal(answerOf(rig, '03 0000 0036'), hex(bytes(table)));
      });
    }

    it('keeps its flags in register 0, and the reserved bits clear', () => {
      const rig = modbusRig('ls5');
      answerOf(rig, '05 0002 FF00');
      answerOf(rig, '05 0000 0000');
      assert.equal(answerOf(rig, '03 0000 0001'), '03 02 00 06');
      answerOf(rig, '06 0000 FFFF');
      assert.equal(answerOf(rig, '03 0000 0001'), '03 02 00 07');
    });

    it('refuses with the sensor’s own exceptions', () => {
      const rig = modbusRig('ls5');
      const refusals = {
        '01 0000 0001': 1,
        '03 0101 0002': 2,
        '05 0100 FF00': 2,
        '06 0018 0004': 3,
        '06 0019 C351': 3,
        '06 00BC 5858': 3,
        '03 0000 007E': 5,
        '06 00BD 0001': 6,
        '10 0100 0001 02 0001': 6,
        '06 0026 0001': 7,
        '05 0003 FF00': 7,
      };
      for (const [request, code] of Object.entries(refusals)) assert.equal(refusalOf(rig, request), code, request);
    });
  });
});
