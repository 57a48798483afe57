import assert from 'node:assert/strict';
import { asciiRequests, lose, peek, poke } from '../support/ascii-rig';
import { actionContext, modbusRig } from '../support/modbus';
import { plainRecorder } from '../support/plain-recorder';
import { refusalOf } from '../support/printed';
import { bytes } from '../support/scope';
import { fakeClock } from '../support/wire';

const MODEL = 'alfalog-100m';
// From table A.1: the first register and the checksum of each copy.
const GENERAL = [
  [0x3c, 0x43],
  [0x6e, 0x75],
];
const CHANNELS = [
  [0xa0, 0xdc],
  [0x104, 0x140],
];
const SETPOINTS = [
  [0x168, 0x18c],
  [0x19a, 0x1be],
];

/** The check at power-up, as in appendix Д. */
function isValid(rig, [start, checksum]) {
  const memory = bytes(peek(rig, start, checksum - start + 1));
  let sum = 0;
  for (const byte of memory.subarray(0, -2)) sum = (sum + byte) % 256;
  return memory.at(-2) === sum && memory.at(-1) === 0xc3;
}

function assertSound(rig, what = '') {
  for (const area of [GENERAL, CHANNELS, SETPOINTS]) {
    const [main, reserve] = area.map(([start, checksum]) => peek(rig, start, checksum - start));
    assert.ok(area.every((copy) => isValid(rig, copy)) && main === reserve, `area ${area[0][0]} ${what}`);
  }
}

const writesOf = (rig) => asciiRequests(rig).filter((request) => request.startsWith('10'));

describe('Alfalog 100M', () => {
  it('gives the manual’s -12.5 as good, and takes a setting, when only its channel’s bit is set besides', async () => {
    const recorder = plainRecorder(MODEL, { input: { 0: '0000 48C1' }, holding: { 0xa0: '8000' } });
    const { payload, quality } = await recorder.read();
    assert.deepEqual([payload.value1, payload.value2], [-12.5, null]);
    assert.deepEqual([quality.value1, quality.value2], ['good', 'channelOff']);
    assert.deepEqual(new Set(Object.values(quality)), new Set(['good', 'channelOff']));
    await recorder.write({ setpoint1: -4566 });
    assert.deepEqual(writesOf(recorder).slice(-2), ['10 01 9B 00 01 02 2A EE', '10 01 BE 00 01 02 18 C3']);
  });

  it('polls values with their units and the relays, and none from a channel that is off', async () => {
    const rig = modbusRig(MODEL);
    rig.simulator.beforeRead = undefined;
    poke(rig, 'input', 0, '000048C1'.repeat(7));
    poke(rig, 'discrete', 8, [1, 1, 0, 1, 1]);
    poke(rig, 'holding', 0xaa, '91 00');
    poke(rig, 'holding', 0xb4, '01 00');
    poke(rig, 'holding', 0x1d5, '00 EC 33 2F F7 20');
    const { payload, quality, units } = await rig.read();
    assert.deepEqual([payload.value1, payload.value6, payload.coldJunctionTemperature], [-12.5, -12.5, -12.5]);
    assert.deepEqual([units.value1, units.value2], ['°C', 'м3/ч']);
    assert.deepEqual([payload.value3, quality.value3], [null, 'channelOff']);
    assert.deepEqual(
      Object.keys(payload).filter((name) => name.startsWith('relay') && payload[name]),
      ['relay1', 'relay2', 'relay4', 'relay5'],
    );
    poke(rig, 'discrete', 0, [1]);
    rig.wire.sent.length = 0;
    assert.equal((await rig.read()).quality.value1, 'deviceFault');
    assert.deepEqual(asciiRequests(rig).sort(), ['01 00 00 00 02', '02 00 00 00 14', '04 00 00 00 0E']);
  });

  it('shows a changed channel in the very next poll', async () => {
    const rig = modbusRig(MODEL, { settings: { nullWhenOff: false } });
    await rig.read();
    await rig.write({ channelEnabled1: false });
    const { payload, quality } = await rig.read();
    assert.deepEqual([typeof payload.value1, quality.value1], ['number', 'channelOff']);
  });

  it('refuses a range or a correction that the channel’s sensor lacks, before it writes anything', async () => {
    const rig = modbusRig(MODEL);
    await rig.write({ sensorRange1: 10, sensorCorrection1: -9.9, sensorType2: 'pyrometerRk15', sensorCorrection2: 30 });
    rig.wire.sent.length = 0;
    for (const [values, message] of [
      [{ contrast: 1, sensorRange1: 11 }, /thermocoupleK, sensorRange1 goes from 0 to 10, not 11/],
      [{ sensorType3: 'rtd50M', sensorRange3: 6 }, /from 0 to 5/],
      [{ sensorType1: 'thermocoupleB' }, /can only be 0, not 10.*together/],
      [{ sensorCorrection1: 49.9 }, /from -9.9 to 9.9/],
      [{ sensorType2: 'thermocoupleK' }, /sensorCorrection2 goes/],
    ]) {
      await assert.rejects(rig.write(values), { code: 'BAD_INPUT', message });
      await assert.rejects(rig.act('restore', { model: MODEL, settings: values, dryRun: true }), { message });
    }
    assert.deepEqual(writesOf(rig), []);
  });

  it('identifies itself, and follows the settings for what the manual leaves open', async () => {
    const rig = modbusRig(MODEL);
    poke(rig, 'holding', 0, '6C05 0A01 E703 0100');
    assert.deepEqual(await rig.act('identify'), {
      ...{ softwareVersion: 1.08, deviceType: 5, yearMade: 2010, monthMade: 1 },
      ...{ serialNumber: 999, variant: 'channels6Relays2' },
    });
    const settings = { versionByte: 'low', floatOrder: 'BADC', clockCoding: 'bcd', channels: 3 };
    const other = modbusRig(MODEL, { clock: rig.clock, settings });
    poke(other, 'holding', 0, '056C');
    poke(other, 'input', 0, '48C1 0000');
    assert.deepEqual((await other.read(['softwareVersion', 'value1'])).payload, {
      softwareVersion: 1.08,
      value1: -12.5,
    });
    for (const [each, wire] of [
      [rig, '1F 0C 17 12 3B 2D'],
      [other, '31 12 23 18 59 45'],
    ]) {
      await each.act('syncClock', { time: Date.UTC(2023, 11, 31, 18, 59, 45) });
      assert.deepEqual(writesOf(each), [`10 00 06 00 03 06 ${wire}`]);
    }
    await other.write({ filterTime3: 7 });
    assertSound(other);
  });

  it('writes each setting where table A.1 has it', async () => {
    const rig = modbusRig(MODEL);
    for (const [values, address, wire] of [
      [{ unitId: 17, baudRate: 115200 }, 4, '11 04'],
      [
        { printPeriod: 60, paperSpeed: 240, recording: 'digital', coldJunctionCompensation: 'off' },
        0x3c,
        '04 03 02 00',
      ],
      [{ internalSensorCorrection: -9.9, carriageTravelCorrection: 9 }, 0x3e, '9D 09'],
      [{ carriageSensorCorrection: -1, paperSpeedCorrection: 2 }, 0x3f, 'FF 02'],
      [{ penStrikeExtra: 9, printTimeMarks: false, printChannelList: true }, 0x40, '09 02'],
      [{ displayCycleExtra: 3, contrast: 7 }, 0x41, '03 07'],
      [{ sensorType6: 'voltage0to1V', sensorRange6: 12 }, 0xd2, '94 0C'],
      [{ rtdWires2: 3, squareRoot2: true, decimalPlaces2: 2, filterTime2: 99 }, 0xab, '8A 63'],
      [{ hourlyFlow3: true }, 0xb5, '20 02'],
      [{ rangeStart4: -4566, rangeEnd4: 1, printStart4: 2, printEnd4: 3 }, 0xc0, '2A EE 01 00 02 00 03 00'],
      [{ sensorType5: 'pyrometerRs20' }, 0xc8, '89 00'],
      [{ penColor5: 5, coldJunctionCorrection5: -0.1, sensorCorrection5: 49.9 }, 0xce, '05 FF F3 01'],
      [{ leadResistance6: -12.5 }, 0xda, '00 00 48 C1'],
      [{ setpointKind1: 'rate', setpointDirection1: 'below', setpointChannel1: 6, setpointRate1: 99 }, 0x168, 'C5 63'],
      [{ relayNormallyClosed7: true }, 0x17a, '30 0A'],
      [{ setpointStartsRecording12: true, setpoint12: -4566, hysteresis12: 999 }, 0x189, '2D 0A 2A EE E7 03'],
      [{ servicePassword: -12.5 }, 0x1cd, '00 00 48 C1'],
      [{ calibrationPassword: -12.5 }, 0x1d1, '00 00 48 C1'],
      [{ unitText5: 'ABCDE' }, 0x1dd, '41 42 43 44 45 B0'],
      [{ unitText6: 'кПа' }, 0x1df, '45 EA CF E0 00 00'],
    ]) {
      await rig.write(values, true);
      assert.equal(peek(rig, address, bytes(wire).length / 2), wire, JSON.stringify(values));
      assertSound(rig);
    }
  });

  it('writes a flag with function 15, and reads the printed exception as a mask', async () => {
    const rig = modbusRig(MODEL, { unitId: 5 });
    await rig.write({ settingsChanged: false });
    assert.deepEqual(asciiRequests(rig), ['0F 00 01 00 01 01 00']);
    assert.deepEqual([refusalOf(rig, '06 003C 0100'), refusalOf(rig, '04 000E 0001')], [0x81, 0x81]);
    rig.tamper = () => Buffer.from(':05830771\r\n');
    await assert.rejects(rig.read(['contrast']), { code: 'EXCEPTION', message: /7: general error; error bit 1/ });
  });

  it('says that calibration needs the jumper, and keeps it out of backups', async () => {
    const rig = modbusRig(MODEL);
    await assert.rejects(rig.write({ shuntResistance6: -12.5 }, true), { code: 'REJECTED', message: /jumper/ });
    rig.simulator.beforeWrite = undefined;
    await rig.write({ shuntResistance6: -12.5 }, true);
    assert.equal(peek(rig, 0x2c6, 2), '00 00 48 C1');
    assert.doesNotMatch(Object.keys((await rig.act('backup')).settings).join(), /shunt|password|checksum|copy/i);
  });
});

describe('the Alfalog 100M’s checksummed areas', () => {
  it('are written as the manual asks: zero, the values, the sum; then the same for the reserve', async () => {
    const rig = modbusRig(MODEL);
    for (const [start] of GENERAL) poke(rig, 'holding', start, '0102 0101 F000 0000 0003 0004 1020 2CC3');
    await rig.write({ contrast: 7 });
    assert.deepEqual(writesOf(rig), [
      ...['10 00 43 00 01 02 00 00', '10 00 41 00 01 02 00 07', '10 00 43 00 01 02 2F C3'],
      ...['10 00 75 00 01 02 00 00', '10 00 73 00 01 02 00 07', '10 00 75 00 01 02 2F C3'],
    ]);
    await rig.write({ contrast: 7 });
    assert.equal(writesOf(rig).length, 6);
  });

  it('stay valid, and the reply tells their state, when any frame, or two in a row, is lost', async () => {
    const rig = modbusRig(MODEL);
    const writeRegisters = rig.simulator.functions.get(16);
    let unguarded = 0;
    rig.simulator.functions.set(16, (request) => {
      const answer = writeRegisters(request);
      if (!CHANNELS.some((copy) => isValid(rig, copy))) unguarded++;
      return answer;
    });
    let value = 1;
    await rig.write({ rangeStart1: value, printEnd6: value });
    const outcomes = new Set();
    for (let lost = rig.wire.sent.length - 1; lost >= 0; lost--) {
      for (const [what, count] of ['request', 'answer'].flatMap((each) => [1, 2].map((many) => [each, many]))) {
        const before = rig.memory.get('rangeStart1');
        rig.wire.sent.length = 0;
        lose(rig, what, (index) => index >= lost && index < lost + count);
        const error = await rig.write({ rangeStart1: ++value, printEnd6: value }).then(
          () => undefined,
          (each) => each,
        );
        const held = error ? before : value;
        assertSound(rig, `${count} × ${what} ${lost}`);
        assert.deepEqual([rig.memory.get('rangeStart1'), rig.memory.get('printEnd6')], [held, held]);
        assert.ok(writesOf(rig).filter((request) => request.startsWith('10 00 A2')).length <= 1);
        if (error && writesOf(rig).length > 0) assert.match(error.message, /are as before, with valid checksums/);
        outcomes.add(error?.code);
      }
    }
    assert.deepEqual([unguarded, outcomes], [0, new Set([undefined, 'TIMEOUT'])]);
  });

  it('stay valid when the node closes at any step', async () => {
    const clock = fakeClock();
    for (let step = 0; step < 16; step++) {
      const rig = modbusRig(MODEL, { clock });
      rig.tamper = (_request, answer, index) => {
        if (index === step) setTimeout(() => rig.device.channel.close());
        return answer;
      };
      await assert.rejects(rig.write({ contrast: 1, setpoint1: 1 }), { code: 'CLOSED', message: /Not sent/ });
      assertSound(rig, `at step ${step}`);
      assert.equal(rig.memory.get('setpoint1'), 350);
    }
  });

  it('are mended by repairSettings after the line died in the middle', async () => {
    const rig = modbusRig(MODEL);
    lose(rig, 'request', (index) => index > 3);
    await assert.rejects(rig.write({ setpoint1: 5 }), { code: 'TIMEOUT', message: /set-points may.*repairSettings/ });
    assert.deepEqual(
      SETPOINTS.map((copy) => isValid(rig, copy)),
      [false, true],
    );
    lose(rig, 'request', () => false);
    assert.deepEqual(await rig.act('repairSettings', {}, actionContext()), { repaired: ['setpoints'] });
    assertSound(rig);
    assert.equal(rig.memory.get('setpoint1'), 350);
  });

  it('are mended from the valid reserve, not from a main copy that a power cut left half written', async () => {
    const rig = modbusRig(MODEL);
    poke(rig, 'holding', 0x18c, '0000');
    poke(rig, 'holding', 0x169, 'FFFF');
    await rig.write({ setpoint2: 5 });
    assertSound(rig);
    assert.deepEqual([rig.memory.get('setpoint1'), rig.memory.get('setpoint2')], [350, 5]);
  });

  it('never get a checksum for damaged data, unless the user confirms it', async () => {
    const rig = modbusRig(MODEL);
    poke(rig, 'holding', 0x169, '1111');
    await rig.write({ setpoint2: 5 });
    assert.deepEqual([rig.memory.get('setpoint1'), rig.memory.get('setpoint2')], [350, 5]);
    for (const [start] of SETPOINTS) poke(rig, 'holding', start + 1, '1111');
    rig.wire.sent.length = 0;
    await assert.rejects(rig.write({ setpoint2: 6 }), { code: 'REJECTED', message: /Both copies of the set-points/ });
    await assert.rejects(rig.act('repairSettings', {}, actionContext()), { code: 'REJECTED' });
    assert.deepEqual(writesOf(rig), []);
    await rig.act('repairSettings');
    assertSound(rig);
  });

  it('get the checksum of what the recorder kept, when it confirms a value and ignores it', async () => {
    const rig = modbusRig(MODEL);
    const writeRegisters = rig.simulator.functions.get(16);
    rig.simulator.functions.set(16, (pdu) => (pdu[2] === 0x41 ? pdu.subarray(0, 5) : writeRegisters(pdu)));
    await assert.rejects(rig.write({ contrast: 7 }), { code: 'REJECTED', message: /did not keep.*are as before/ });
    assertSound(rig);
  });

  it('are valid and new after a restore that was cut off at any frame is repeated', async () => {
    const clock = fakeClock();
    const backup = { model: MODEL, settings: { contrast: 1, setpoint1: 5 } };
    for (let cut = 0, finished = false; !finished; cut++) {
      const rig = modbusRig(MODEL, { clock });
      lose(rig, 'request', (index) => index >= cut);
      finished = await rig.act('restore', backup).then(Boolean, () => false);
      lose(rig, 'request', () => false);
      await rig.act('restore', backup);
      assertSound(rig, `cut at ${cut}`);
      assert.deepEqual([rig.memory.get('contrast'), rig.memory.get('setpoint1')], [1, 5]);
    }
  });

  it('are backed up from the valid copy, unchanged, and not at all when both are damaged', async () => {
    const rig = modbusRig(MODEL);
    poke(rig, 'holding', 0x169, '1111');
    const backup = await rig.act('backup');
    assert.equal(backup.settings.setpoint1, 350);
    await rig.act('restore', { ...backup, dryRun: true });
    poke(rig, 'holding', 0x19b, '1111');
    await assert.rejects(rig.act('backup'), { code: 'REJECTED', message: /Both copies of the set-points/ });
    assert.deepEqual(writesOf(rig), []);
  });

  it('overtake no value that is given before them, but for a new address', async () => {
    const rig = modbusRig(MODEL);
    rig.loseRequest = (request) => String(request).startsWith(':010F');
    await assert.rejects(rig.write({ idle: true, setpoint1: 7 }), /Not sent: set-points/);
    assert.deepEqual(writesOf(rig), []);
    await rig.write({ unitId: 1, setpoint1: 7, contrast: 1 }, true);
    const addresses = writesOf(rig).map((request) => request.slice(3, 8));
    assert.deepEqual(
      addresses.filter((address) => ['00 04', '00 41', '01 69'].includes(address)),
      ['01 69', '00 41', '00 04'],
    );
  });

  it('are restored in one request for each area, whatever the order of the backup', async () => {
    const rig = modbusRig(MODEL);
    await rig.act('restore', { model: MODEL, settings: { setpoint1: 7, contrast: 1, setpoint2: 8 } });
    assert.equal(writesOf(rig).filter((request) => request.startsWith('10 01 8C')).length, 2);
  });

  it('have a set-point switched off before a restore gives its channel another sensor', async () => {
    const rig = modbusRig(MODEL);
    const settings = { sensorType1: 'current4to20mA', setpointEnabled1: false };
    await rig.act('restore', { model: MODEL, settings });
    const addresses = writesOf(rig).map((request) => request.slice(3, 8));
    assert.deepEqual(
      addresses.filter((address) => ['00 A0', '01 68'].includes(address)),
      ['01 68', '00 A0'],
    );
  });

  it('go into a replacement with backup and restore', async () => {
    const old = modbusRig(MODEL);
    await old.write({ paperSpeed: 600, sensorType4: 'current4to20mA', unitText4: 'бар', setpoint9: -20 });
    const backup = JSON.parse(JSON.stringify(await old.act('backup')));
    const spare = modbusRig(MODEL, { clock: old.clock });
    poke(spare, 'holding', 0x43, '0000');
    await spare.act('restore', backup);
    assertSound(spare);
    assert.equal(peek(spare, 0x3c, 0x1a6), peek(old, 0x3c, 0x1a6));
  });
});
