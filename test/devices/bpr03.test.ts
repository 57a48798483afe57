import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import { actionContext, deviceOn, modbusRig } from '../support/modbus';
import { refusalOf, requestsOf } from '../support/printed';
import { bytes } from '../support/scope';
import { settle } from '../support/wire';

const UNLOCK = '10 04 FF 00 01 02 00 01';
const LOCK = '10 04 FF 00 01 02 00 00';
const RESET = '10 07 41 00 01 02 00 01';

function assertRests({ wire }) {
  const times = wire.sent.map(({ at }) => at);
  for (const [index, at] of times.slice(1).entries()) assert.ok(at - times[index] >= 100);
}

describe('BPR03', () => {
  it('reads the manual’s 12.34 as a float and as a double, in the meter’s units', async () => {
    const rig = modbusRig('bpr03');
    rig.memory.write('holding', 0x100, bytes('41 45 70 A4'));
    rig.memory.write('holding', 0x125, bytes('40 28 AE 14 7A E1 47 AE'));
    rig.memory.write('holding', 0x12d, bytes('0001 0002'));
    const { payload, units } = await rig.read();
    assert.deepEqual([payload.flow, payload.absoluteVolume, payload.totalTime], [12.34, 12.34, 65538]);
    assert.deepEqual([units.flow, units.absoluteVolume], ['m³/h', 'm³']);
    assert.equal(requestsOf(rig)[0], '03 01 00 00 05');
  });

  it('follows a change of units at the meter, and gives no number in a unit that it does not know', async () => {
    const rig = modbusRig('bpr03');
    rig.memory.setRaw('volumeUnit', 1);
    for (const [code, unit] of ['m³/s', 'L/s', 'm³/h', 'L/h'].entries()) {
      rig.memory.setRaw('flowUnit', code);
      const { units } = await rig.read();
      assert.deepEqual([units.flow, units.totalVolume], [unit, 'L']);
    }
    rig.memory.setRaw('flowUnit', 4);
    const { payload, quality } = await rig.read();
    assert.deepEqual([payload.flow, quality.flow], [null, 'unknownUnit']);
  });

  it('never gives a flow in one unit under the name of another, when the unit is written during a poll', async () => {
    const rig = modbusRig('bpr03');
    rig.memory.set('flow', 36);
    const poll = rig.device.read(rig.device.select(), 'poll');
    await rig.clock.tickAsync(50);
    await rig.write({ flowUnit: 'L/s' });
    const { payload, units } = await settle(rig.clock, poll);
    assert.equal(payload.flow, units.flow === 'L/s' ? 10 : 36);
  });

  it('lets no error bit pass as good, and keeps the flow only for the three warnings', async () => {
    const rig = modbusRig('bpr03');
    const named = { 0: 'sensorFault', 12: 'emptyPipe', 15: 'notMeasuring', 18: 'cutOff', 31: 'notReady' };
    rig.memory.set('flow', 5);
    for (let bit = 0; bit < 32; bit++) {
      rig.memory.write('holding', 0x103, bytes((2 ** bit).toString(16).padStart(8, '0')));
      const { payload, quality } = await rig.read(['flow', 'totalVolume', 'totalTime']);
      assert.notEqual(quality.flow, 'good');
      if (bit in named) assert.equal(quality.flow, named[bit]);
      assert.equal(payload.flow, bit >= 16 && bit <= 18 ? 5 : null, `bit ${bit}`);
      // While it cleans its electrodes or is not ready, none of its data may be used.
      for (const total of [payload.totalVolume, payload.totalTime])
        assert.equal(total === null, bit >= 30, `bit ${bit}`);
    }
  });

  it('leaves the meter alone for 100 ms after each request', async () => {
    const rig = modbusRig('bpr03');
    await rig.read();
    await rig.write({ diameter: 80 });
    assert.equal(rig.wire.sent.length, 8);
    assertRests(rig);
  });

  it('takes the baud rate from the low byte of its register', async () => {
    const rig = modbusRig('bpr03');
    rig.memory.write('holding', 0x409, bytes('FF 07'));
    assert.equal((await rig.read(['baudRate'])).payload.baudRate, 19200);
  });

  it('unlocks, writes with function 16 and locks again', async () => {
    const rig = modbusRig('bpr03');
    await rig.write({ flowMin: 12.34 });
    assert.deepEqual(requestsOf(rig), [UNLOCK, '10 05 08 00 02 04 41 45 70 A4', LOCK]);
  });

  it('ends locked, and says so, whatever a write gives for the lock', async () => {
    const rig = modbusRig('bpr03');
    assert.deepEqual(await rig.write({ writeEnabled: true }), { writeEnabled: false });
    assert.deepEqual(await rig.write({ writeEnabled: false, flowMin: 12.34 }), { writeEnabled: false, flowMin: 12.34 });
    assert.deepEqual(requestsOf(rig), [LOCK, UNLOCK, '10 05 08 00 02 04 41 45 70 A4', LOCK]);
  });

  it('locks again after a refused write', async () => {
    const rig = modbusRig('bpr03');
    const write = rig.simulator.functions.get(16);
    rig.simulator.functions.set(16, (request) => (request[1] === 5 ? bytes('90 03') : write(request)));
    await assert.rejects(rig.write({ diameter: 3 }), { code: 'EXCEPTION', message: /locked again/ });
    assert.equal(rig.memory.get('writeEnabled'), false);
  });

  it('resets the totals, which then count on', async () => {
    const rig = modbusRig('bpr03');
    assert.ok(rig.actions.resetTotals.confirm);
    rig.memory.set('flow', 3600);
    await rig.act('resetTotals');
    assert.deepEqual(requestsOf(rig), [UNLOCK, RESET, LOCK]);
    await rig.clock.tickAsync(10_000);
    const { payload } = await rig.read(['totalVolume', 'reverseVolume', 'totalTime']);
    assert.deepEqual(payload, { totalVolume: 10, reverseVolume: 0, totalTime: 10 });
  });

  for (const lost of ['request', 'answer']) {
    for (const step of [0, 1, 2]) {
      it(`ends locked, and never resets twice, when ${lost} ${step + 1} of a reset is lost`, async () => {
        const rig = modbusRig('bpr03');
        if (lost === 'request') rig.loseRequest = (_, index) => index === step;
        else rig.tamper = (_, answer, index) => (index === step ? undefined : answer);
        if (step === 2) await rig.act('resetTotals');
        else await assert.rejects(rig.act('resetTotals'), { code: 'TIMEOUT', message: /locked again/ });
        assert.equal(rig.memory.get('writeEnabled'), false);
        assert.equal(requestsOf(rig).filter((request) => request === RESET).length, step === 0 ? 0 : 1);
      });
    }
  }

  it('finds the address of a meter that its node does not know', async () => {
    const rig = modbusRig('bpr03', { unitId: 37 });
    const { findAddress } = actionsOf(deviceOn(rig.wire.line, rig.device.options.profile, { unitId: 1 }));
    assert.deepEqual(await settle(rig.clock, findAddress.run(undefined, actionContext())), { unitId: 37 });
    assert.equal(hex(rig.wire.sent[0].request.subarray(0, -2)), '00 03 04 08 00 01');
  });

  it('keeps the rest before and after findAddress, while another node polls the meter', async () => {
    const rig = modbusRig('bpr03', { unitId: 37 });
    const { findAddress } = actionsOf(deviceOn(rig.wire.line, rig.device.options.profile, { unitId: 1 }));
    const poll = rig.device.read(rig.device.select(), 'poll');
    await rig.clock.tickAsync(50);
    await settle(rig.clock, Promise.all([poll, findAddress.run(undefined, actionContext())]));
    assert.deepEqual(
      rig.wire.sent.map(({ request }) => request[0]),
      [37, 0, 37, 37, 37, 37],
    );
    assertRests(rig);
  });

  it('has a simulator that refuses other functions, writes while locked and wrong values', () => {
    const rig = modbusRig('bpr03');
    const requests = ['06 04FF 0001', '04 0100 0005', '03 0200 0001', RESET, UNLOCK, '10 0408 0001 02 00F8', RESET];
    const outcomes = requests.map((request) => {
      rig.clock.tick(100);
      return refusalOf(rig, request);
    });
    assert.deepEqual(outcomes, [1, 1, 2, 2, 'answer', 3, 'answer']);
  });

  it('has a simulator that hears nothing for 100 ms after an answer', () => {
    const rig = modbusRig('bpr03');
    const outcomes = [0, 99, 1].map((pauseMs) => {
      rig.clock.tick(pauseMs);
      return refusalOf(rig, '03 0100 0005');
    });
    assert.deepEqual(outcomes, ['answer', 'silence', 'answer']);
  });
});
