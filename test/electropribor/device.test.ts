import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { timingOf } from '../../lib/line/options';
import { withCrc } from '../../lib/base/checksums';
import { profileFromText } from '../../lib/loading/load';
import { bytes } from '../support/scope';
import { fakeClock, settle } from '../support/wire';
import { meterRig } from './rig';

const commandsOf = (rig) => rig.wire.sent.map(({ request }) => request[2]);
const profileOf = (points) => profileFromText(JSON.stringify({ format: 1, id: 'test', electropribor: { points } }));

describe('an Electropribor meter', () => {
  it('takes any float as its full scale, and any byte as its unit', async () => {
    const rig = meterRig();
    await rig.write({ fullScale1: -50_000, unit1: 200 });
    assert.deepEqual((await rig.read(['fullScale1', 'unit1'])).payload, { fullScale1: -50_000, unit1: 200 });
    await assert.rejects(rig.write({ unit1: 256 }), { code: 'BAD_INPUT' });
    const backup = await rig.act('backup');
    await rig.write({ fullScale1: 1, unit1: 'V' });
    assert.deepEqual((await rig.act('restore', backup)).written, ['fullScale1', 'unit1']);
  });

  it('gets values in the order given, and then its address and its baud rate', async () => {
    const rig = meterRig();
    await rig.write({ baudRate: 4800, address: 7, fullScale1: 5, info: 'A', unit1: 'A' }, true);
    assert.deepEqual(
      commandsOf(rig).filter((command) => command < 0x40),
      [0x01, 0x05, 0x01, 0x00, 0x02],
    );
    assert.equal(rig.wire.sent.at(-1).request.readUInt16LE(), 7);
  });

  it('may have carried out a write whose answer does not fit', async () => {
    const rig = meterRig();
    rig.tamper = () => withCrc(bytes('34 12 05 00 00 00'));
    await assert.rejects(rig.write({ info: 'A' }), /may have been carried out/);
  });

  it('is asked for its unit every 10 s, and at once after a write', async () => {
    const rig = meterRig();
    await rig.read();
    await rig.read();
    await rig.clock.tickAsync(10_000);
    await rig.read();
    assert.deepEqual(commandsOf(rig), [0x40, 0x41, 0x40, 0x40, 0x41]);
    await rig.write({ unit1: 'kW' });
    assert.deepEqual((await rig.read()).units, { value1: 'kW' });
  });

  it('never pairs a value with a unit that was written after it was read', async () => {
    const rig = meterRig();
    rig.simulator.setRaw('value1', 230);
    rig.tamper = (request, answer, index) => {
      if (index === 0) void rig.device.write({ unit1: 'kV' });
      if (request[2] === 0x01) rig.simulator.setRaw('value1', 0.23);
      return answer;
    };
    const { payload, units } = await settle(rig.clock, rig.device.read(rig.device.select(), 'poll'));
    assert.deepEqual([payload.value1, units.value1], [0.23, 'kV']);
  });

  it('gives null for NaN, and a bare number for an unknown unit and for unit 0', async () => {
    const rig = meterRig({ settings: { parameters: 3 } });
    for (const [name, raw] of Object.entries({ value1: NaN, value2: 7.63, unit2: 13, value3: 50.01, unit3: 0 })) {
      rig.simulator.setRaw(name, raw);
    }
    assert.deepEqual(await rig.read(), {
      payload: { value1: null, value2: 7.63, value3: 50.01 },
      quality: { value1: 'invalid', value2: 'good', value3: 'good' },
      units: { value1: 'V' },
    });
  });

  it('refuses the parameters that it lacks', async () => {
    const simulated = { profile: builtinProfile('cp8501'), address: 0x1234 };
    const rig = meterRig({ settings: { parameters: 2 }, simulated });
    assert.deepEqual((await rig.read()).quality, { value1: 'good', value2: 'refused' });
    await assert.rejects(rig.act('backup'), { code: 'REJECTED', message: /fullScale2/ });
  });

  it('is sent nothing when any part of an input is wrong', async () => {
    const rig = meterRig();
    const everybody = rig.deviceAt(0xffff);
    for (const [values, message, to] of [
      [{}, /needs a payload/],
      [{ brightness: 1, value1: 5 }, /value1 is read-only/],
      [{ brightness: 3 }, /out of range/],
      [{ unit1: 'Hz' }, /must be one of/],
      [{ info: 'x'.repeat(65) }, /info: .*only 64 fit/],
      [{ address: 2 }, /msg.confirm/],
      [{ baudRate: 9600 }, /msg.confirm/],
      [{ info: 'all' }, /can be broadcast/, everybody],
    ]) {
      await assert.rejects(rig.write(values, false, to), { code: 'BAD_INPUT', message });
    }
    await assert.rejects(rig.write({ address: 0x8000 }, true), { code: 'BAD_INPUT' });
    await assert.rejects(rig.read(undefined, everybody), { code: 'BAD_INPUT', message: /broadcast/ });
    assert.throws(() => rig.device.select(['baudRate']), /can only be written/);
    assert.deepEqual(rig.sent(), []);
  });

  it('obeys a broadcast, and moves to a new address', async () => {
    const rig = meterRig();
    await rig.write({ brightness: 2 }, false, rig.deviceAt(0xffff));
    await rig.write({ address: 9 }, true);
    assert.deepEqual((await rig.read(['brightness'], rig.deviceAt(9))).payload, { brightness: 2 });
    await assert.rejects(rig.read(), { code: 'TIMEOUT' });
  });

  it('refuses a value beyond its limits, also when the result code equals the value', async () => {
    const limitedTo = (max) => profileOf({ brightness: { field: 'brightness', writable: true, max, simulate: 0 } });
    const rig = meterRig({ profile: limitedTo(2), simulated: { profile: limitedTo(0), address: 0x1234 } });
    await assert.rejects(rig.write({ brightness: 1 }), { code: 'REJECTED' });
    assert.deepEqual(await rig.write({ brightness: 0 }), { brightness: 0 });
  });

  it('is asked again after a lost answer, but never written to twice', async () => {
    const rig = meterRig();
    rig.tamper = (_request, answer, index) => (index === 0 || index === 4 ? undefined : answer);
    assert.deepEqual((await rig.read(['brightness'])).payload, { brightness: 0 });
    await assert.rejects(rig.write({ info: 'a', brightness: 1, baudRate: 600 }, true), {
      code: 'TIMEOUT',
      message: /may have been carried out.* Written: info. Failed: brightness. Not sent: baudRate./,
    });
    assert.deepEqual(commandsOf(rig), [0x43, 0x43, 0x40, 0x05, 0x03]);
  });

  it('names a damaged answer', async () => {
    const rig = meterRig();
    rig.tamper = (_request, answer) => Buffer.concat([answer.subarray(0, -1), Buffer.of(answer.at(-1) ^ 1)]);
    await assert.rejects(rig.read(), { code: 'BAD_FRAME', message: /checksum/ });
  });

  it('loses neither of two writes to one parameter’s characteristics', async () => {
    const rig = meterRig();
    const writes = [rig.device.write({ unit1: 'A' }), rig.deviceAt(0x1234).write({ fullScale1: 5 })];
    await settle(rig.clock, Promise.all(writes));
    assert.deepEqual((await rig.read(['unit1', 'fullScale1'])).payload, { unit1: 'A', fullScale1: 5 });
  });

  for (const echo of [false, true]) {
    it(`is understood at address 15, where an answer begins with its request, ${echo ? 'with' : 'without'} echo`, async () => {
      const rig = meterRig({ address: 15 });
      if (echo) rig.tamper = (request, answer) => Buffer.concat([request, answer]);
      await rig.read();
      assert.deepEqual((await rig.read(['brightness'])).payload, { brightness: 0 });
      await rig.write({ brightness: 1 });
      assert.deepEqual((await rig.read(['brightness'])).payload, { brightness: 1 });
    });
  }

  it('never has an undeclared echo taken for its answer to a write', async () => {
    const clock = fakeClock();
    const writeThroughEcho = (brightness, answerTo) => {
      const rig = meterRig({ clock });
      rig.tamper = (request, answer) => {
        const late = answerTo(request[2], answer);
        if (late) rig.wire.send(late, 20);
        return request;
      };
      return rig.write({ brightness });
    };
    for (const brightness of [0, 1]) {
      assert.deepEqual(await writeThroughEcho(brightness, (_command, answer) => answer), { brightness });
      const refusing = (command, answer) => (command === 0x03 ? withCrc(bytes('34 12 03 07')) : answer);
      await assert.rejects(writeThroughEcho(brightness, refusing), { code: 'REJECTED', message: /code 7/ });
      const dying = (command, answer) => command !== 0x03 && answer;
      await assert.rejects(writeThroughEcho(brightness, dying), { code: 'TIMEOUT', message: /may have been/ });
      await assert.rejects(
        writeThroughEcho(brightness, () => undefined),
        { code: 'TIMEOUT', message: /Nothing was/ },
      );
    }
  });

  it('stays online when it answers only for its value, and is asked for its unit once a minute', async () => {
    const profile = profileOf({
      value1: { field: 'value', parameter: 0, unitFrom: 'unit1', unit: '', simulate: 229.8 },
      unit1: { field: 'unit', parameter: 0, enum: { 1: 'V' }, interval: 10_000, poll: false, simulate: 'V' },
    });
    const rig = meterRig({ profile });
    rig.tamper = (request, answer) => (request[2] === 0x40 ? answer : undefined);
    const bare = { payload: { value1: 229.8 }, quality: { value1: 'good' }, units: {} };
    assert.deepEqual([await rig.read(), await rig.read(), rig.device.state.online], [bare, bare, true]);
    assert.deepEqual(commandsOf(rig), [0x40, 0x41, 0x41, 0x40]);
    rig.tamper = (_request, answer) => answer;
    await rig.clock.tickAsync(60_000);
    assert.deepEqual((await rig.read()).units, { value1: 'V' });
    // Once it has given its unit, silence is an outage like any other.
    rig.tamper = (request, answer) => (request[2] === 0x40 ? answer : undefined);
    await rig.clock.tickAsync(10_000);
    await assert.rejects(rig.read(), { code: 'TIMEOUT' });
  });

  it('gets six characters of silence before a request', async () => {
    const timing = timingOf({ baudRate: 1200, dataBits: 8, parity: 'none', stopBits: 1 });
    const rig = meterRig({ line: { timing } });
    await rig.read();
    const [first, second] = rig.wire.sent;
    // The answer comes 1 ms after its request, and a character takes 1/120 s.
    assert.ok(second.at - first.at >= 1 + 50);
  });

  it('is backed up, and restored where it differs', async () => {
    const rig = meterRig();
    const backup = await rig.act('backup');
    assert.deepEqual(backup.settings, {
      fullScale1: 250,
      unit1: 'V',
      decimalPoint1: 2,
      brightness: 0,
      info: 'Feeder 1',
    });
    await rig.write({ unit1: 'A', brightness: 2 });
    assert.deepEqual((await rig.act('restore', backup)).written, ['unit1', 'brightness']);
    assert.deepEqual((await rig.act('backup')).settings, backup.settings);
  });

  it('shows a monitor its frames in words', async () => {
    const rig = meterRig();
    const words = [];
    rig.wire.line.watch(({ kind, bytes, exchange }) =>
      words.push(exchange.describe(bytes, kind === 'request' ? 'tx' : 'rx')),
    );
    await rig.write({ brightness: 2 });
    await rig.read(['brightness']);
    assert.deepEqual(words.slice(2), [
      'set the brightness',
      'set the brightness: done',
      'read the brightness',
      'read the brightness: 02',
    ]);
  });
});

describe('a profile’s electropribor section', () => {
  it('scales values and computes formulas', async () => {
    const profile = profileOf({
      voltage: { field: 'value', parameter: 0, scale: 1000, unit: 'V', simulate: 10_500 },
      current: { field: 'value', parameter: 1, simulate: 2 },
      power: { formula: 'voltage * current' },
    });
    assert.deepEqual((await meterRig({ profile }).read()).payload, { voltage: 10_500, current: 2, power: 21_000 });
  });

  it('says what is wrong with a point', () => {
    for (const [point, message] of [
      [{}, /needs a field/],
      [{ field: 'info', writable: true, role: 'password' }, /has no passwords/],
      [{ field: 'value' }, /needs a parameter/],
      [{ field: 'info', parameter: 0 }, /Remove parameter/],
      [{ field: 'serialNumber', writable: true }, /No command writes/],
    ]) {
      assert.throws(() => profileOf({ point }), message);
    }
  });
});
