import { FieldError } from '../../lib/base/errors';
import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import { asciiRequests, lose, peek, poke } from '../support/ascii-rig';
import { actionContext, deviceOn, modbusRig } from '../support/modbus';
import { plainRecorder } from '../support/plain-recorder';
import { refusalOf } from '../support/printed';
import { bytes } from '../support/scope';
import { fakeClock, settle } from '../support/wire';

const MODEL = 'disk-250m';
const LOSSES = ['request', 'answer'] as const;

describe('Disk 250M', () => {
  it('polls the manual’s -12.5 with its unit, relays from the high bit down, and keeps off the archive', async () => {
    const rig = modbusRig(MODEL);
    rig.simulator.beforeRead = undefined;
    poke(rig, 'input', 0, '0000 48C1 0429 0500');
    const { payload, units } = await rig.read();
    assert.deepEqual(payload, {
      value: -12.5,
      errors: ['displayFault'],
      relay1: true,
      relay2: false,
      relay3: false,
      relay4: true,
      unit: 'mA',
      programStep: 5,
      measuring: true,
    });
    assert.deepEqual(units, { value: 'mA' });
    assert.deepEqual(rig.wire.sent.map(({ request }) => String(request)).sort(), [
      ':010301AB00014F\r\n',
      ':010400000004F7\r\n',
    ]);
  });

  it('needs only the bit that allows measuring for a good value, when all other registers are zero', async () => {
    const recorder = plainRecorder(MODEL, { input: { 0: '0000 48C1' }, holding: { 0x1ab: '8000' } });
    const { payload, quality, units } = await recorder.read();
    assert.deepEqual([payload.value, quality.value, units.value], [-12.5, 'good', 'V']);
    assert.deepEqual(await recorder.act('readArchive'), []);
  });

  it('gives no value on a sensor break, an ADC fault or with measuring off, but keeps one of unknown unit', async () => {
    const rig = modbusRig(MODEL);
    const readWith = async (wire) => {
      poke(rig, 'input', 0, wire);
      const { payload, quality, units } = await rig.read(['value']);
      return [payload.value, quality.value, units.value];
    };
    assert.deepEqual(await readWith('0050 C347 0030'), [null, 'sensorBreak', '°C']);
    assert.deepEqual(await readWith('0000 48C1 0830'), [null, 'sensorBreak', '°C']);
    assert.deepEqual(await readWith('0000 48C1 0130'), [null, 'adcFault', '°C']);
    assert.deepEqual(await readWith('0000 48C1 F040'), [-12.5, 'good', undefined]);
    await rig.write({ measuring: false });
    assert.deepEqual(await readWith('0000 48C1 0030'), [-12.5, 'notMeasuring', '°C']);
  });

  it('writes each setting where table A.1 has it', async () => {
    const rig = modbusRig(MODEL);
    const floats = {
      ...{ password1: 0x04, password2: 0x06, setpoint4: 0x0b, setpoint3: 0x0d, setpoint2: 0x0f, setpoint1: 0x11 },
      ...{ hysteresis4: 0x13, hysteresis1: 0x19, sensorCorrection: 0x1b, coldJunctionCorrection: 0x1d },
      ...{ scaleStart: 0x1f, scaleEnd: 0x21, proportionalGain: 0x27, integralGain: 0x29, derivativeGain: 0x2b },
      ...{ controlSetpoint: 0x2d, plantLag: 0x2f, plantGain: 0x31, plantDeadTime: 0x33, rateLimit: 0x3c },
      ...{ travelTimeOrMinOutput: 0x35, minPulseOrMaxOutput: 0x37, programSetpoint30: 0x99, emissivity: 0x9c },
    };
    for (const [name, address] of Object.entries(floats)) {
      await rig.write({ [name]: -12.5 });
      assert.equal(peek(rig, address, 2), '00 00 48 C1', name);
    }
    for (const [values, address, wire] of [
      [{ archivePeriod: 999 }, 0x26, 'E7 03'],
      [{ baudRate: 115200, unitId: 17 }, 3, '06 11'],
      [{ sensorType: 'thermocoupleL', sensorRange: 9 }, 8, '04 09'],
      [{ controlLaw: 'onOff' }, 9, '04 00'],
      [{ chartPeriod: 168, filterTime: 99 }, 0x0a, '0B 63'],
      [{ relayNormallyClosed1: true, setpointDirection4: 'below', rateRelay: 2 }, 0x24, 'E8 02'],
      [{ decimalPlaces: 4, bargraphBrightness: 5 }, 0x25, '04 05'],
      // With their set-points at -12.5, relays 1 to 3 have operated.
      [{ setpointEnabled1: false, currentOutput: true, followProgram: true }, 0x1ab, 'F7 0E'],
      [{ key: 'upAndDown' }, 0x1ac, '0C 00'],
      [{ mode: 'testing' }, 0x1ad, '06 00'],
    ]) {
      await rig.write(values, true);
      assert.equal(peek(rig, address), wire, JSON.stringify(values));
    }
  });

  it('refuses a range that the sensor lacks, before it writes anything', async () => {
    const rig = modbusRig(MODEL);
    await rig.write({ sensorRange: 10 });
    rig.wire.sent.length = 0;
    for (const [values, message] of [
      [
        { setpointEnabled1: false, sensorType: 'current', sensorRange: 2 },
        /current, sensorRange goes from 0 to 1, not 2/,
      ],
      [{ sensorType: 'rtd50M' }, /from 0 to 3, not 10.*together/],
    ]) {
      await assert.rejects(rig.write(values), { code: 'BAD_INPUT', message });
      await assert.rejects(rig.act('restore', { model: MODEL, settings: values }), { code: 'BAD_INPUT', message });
    }
    assert.ok(asciiRequests(rig).every((request) => request.startsWith('03')));
  });

  it('keeps the system bits and the other byte of register 0x23', async () => {
    const rig = modbusRig(MODEL);
    poke(rig, 'holding', 0x23, 'A1 02');
    await rig.write({ rtdWires: 3, squareRoot: false });
    assert.deepEqual(asciiRequests(rig), ['03 00 23 00 01', '10 00 23 00 01 02 B0 02']);
  });

  it('commands a relay only under remote control', async () => {
    const rig = modbusRig(MODEL);
    await assert.rejects(rig.write({ relayCommand1: true }), { code: 'REJECTED', message: /remoteRelays: true/ });
    assert.deepEqual(asciiRequests(rig), ['03 00 23 00 01']);
    await rig.write({ relayCommand1: true, remoteRelays: true });
    assert.equal(peek(rig, 0x1ab), '9F 08');
    assert.deepEqual((await rig.read(['relay1', 'relay4'])).payload, { relay1: true, relay4: false });
  });

  it('does not take the relays from their set-points when a value before that is refused', async () => {
    const rig = modbusRig(MODEL);
    rig.loseRequest = (request) => String(request).startsWith(':01100011');
    await assert.rejects(rig.write({ setpoint1: 5, relayCommand1: true, remoteRelays: true }), /Written: nothing/);
    assert.equal(rig.memory.get('remoteRelays'), false);
  });

  it('does not blame the model when the requests of a backup keep arriving garbled', async () => {
    const rig = modbusRig(MODEL);
    rig.tamper = (request, answer) => (String(request).startsWith(':01030003') ? Buffer.from(':018388F4\r\n') : answer);
    await assert.rejects(rig.act('backup'), { code: 'REJECTED', message: /could not give baudRate.*Try again/ });
  });

  it('sets and reads its BCD clock', async () => {
    const rig = modbusRig(MODEL);
    const time = Date.UTC(2023, 11, 31, 18, 59, 45);
    await rig.act('syncClock', { time });
    assert.deepEqual(asciiRequests(rig), ['10 00 39 00 03 06 45 59 18 31 12 23']);
    assert.equal((await rig.act('readClock')).time, time);
  });

  it('reads an exception as a mask, and its simulator refuses with one', async () => {
    const rig = modbusRig(MODEL, { unitId: 5 });
    assert.deepEqual([refusalOf(rig, '06 0026 0100'), refusalOf(rig, '03 0100 0001')], [0x40, 0x20]);
    rig.tamper = () => Buffer.from(':05832058\r\n');
    await assert.rejects(rig.read(['archivePeriod']), { code: 'EXCEPTION', message: /32: unknown register/ });
    rig.tamper = () => Buffer.from(':05830573\r\n');
    await assert.rejects(rig.read(['archivePeriod']), /ADC has no data ready; the display has failed/);
  });
});

describe('the Disk 250M’s program', () => {
  // Table 2 of the manual, and its registers.
  const steps = [
    { hours: 0, minutes: 10, setpoint: 50 },
    { hours: 0, minutes: 11, setpoint: 150 },
    { hours: 0, minutes: 9, setpoint: 150 },
    { hours: 0, minutes: 10, setpoint: 100 },
  ];
  const WIRE = '00 0A 00 00 48 42 00 0B 00 00 16 43 00 09 00 00 16 43 00 0A 00 00 C8 42';
  const writesOf = (rig) => asciiRequests(rig).filter((request) => request.startsWith('10'));
  const stepsUpTo = (length) => Array.from({ length }, (_, n) => ({ hours: n, minutes: 59, setpoint: n / 2 }));

  it('is read up to its end mark, in either byte', async () => {
    const rig = modbusRig(MODEL);
    for (const mark of ['FF00', '00FF']) {
      poke(rig, 'holding', 0x41, `${WIRE} ${mark} 0000 0000 0001`);
      assert.deepEqual(await rig.act('readProgram'), { steps });
    }
  });

  it('is written in one request, also when empty or full', async () => {
    const rig = modbusRig(MODEL);
    assert.deepEqual(await rig.act('writeProgram', { steps }), { steps });
    assert.deepEqual(writesOf(rig), [`10 00 41 00 0D 1A ${WIRE} FF FF`]);
    for (const length of [30, 0]) {
      await rig.act('writeProgram', { steps: stepsUpTo(length) });
      assert.deepEqual(await rig.act('readProgram'), { steps: stepsUpTo(length) });
    }
    assert.match(writesOf(rig)[1], /^10 00 41 00 5B B6 .* FF FF$/);
    assert.equal(writesOf(rig)[2], '10 00 41 00 01 02 FF FF');
  });

  it('is checked before anything is sent', async () => {
    const rig = modbusRig(MODEL);
    for (const [payload, message] of [
      [{ steps: stepsUpTo(31) }, /at most 30 steps/],
      [1766300000000, /A program is/],
      [[{ minutes: 60, setpoint: 1 }], /Step 1: minutes/],
      [[steps[0], { hours: 255, setpoint: 1 }], /Step 2: hours/],
      [[{ minutes: 5 }], /Step 1: setpoint/],
      [[{ minute: 5, setpoint: 1 }], /no "minute"/],
    ]) {
      await assert.rejects(rig.act('writeProgram', payload), { code: 'BAD_INPUT', message });
    }
    assert.equal(rig.wire.sent.length, 0);
  });

  it('is sent once, and the reply tells what the recorder holds, whichever frame is lost', async () => {
    const clock = fakeClock();
    for (const what of LOSSES) {
      for (const lost of [0, 1]) {
        const rig = modbusRig(MODEL, { clock });
        const before = peek(rig, 0x41, 12);
        lose(rig, what, (index) => index === lost);
        const arrives = what === 'answer' || lost > 0;
        const writing = rig.act('writeProgram', { steps });
        await (arrives ? writing : assert.rejects(writing, { code: 'TIMEOUT', message: /has not taken the new/ }));
        assert.deepEqual([peek(rig, 0x41, 12), writesOf(rig).length], [arrives ? WIRE : before, 1]);
      }
    }
  });

  it('is not called written when it can’t be read back', async () => {
    const rig = modbusRig(MODEL);
    lose(rig, 'request', (index) => index > 0);
    await assert.rejects(rig.act('writeProgram', { steps }), { code: 'TIMEOUT', message: /could not be read back/ });
  });

  it('is not called written when the recorder confirms it and keeps the old one', async () => {
    const rig = modbusRig(MODEL);
    const before = peek(rig, 0x41, 13);
    rig.tamper = (_request, answer) => (poke(rig, 'holding', 0x41, before), answer);
    await assert.rejects(rig.act('writeProgram', { steps }), { code: 'REJECTED', message: /has not taken the new/ });
  });

  it('goes into a replacement with backup and restore, past memory that was never written', async () => {
    const old = modbusRig(MODEL);
    poke(old, 'holding', 0x41, WIRE + 'FFFF'.repeat(79));
    const backup = JSON.parse(JSON.stringify(await old.act('backup')));
    assert.doesNotMatch(Object.keys(backup.settings).join(), /password|relayCommand|measuring/);
    const spare = modbusRig(MODEL, { clock: old.clock });
    await spare.act('writeProgram', stepsUpTo(30));
    await spare.act('restore', backup);
    assert.deepEqual(await spare.act('readProgram'), { steps });
  });
});

describe('the Disk 250M’s archive', () => {
  const START = Date.UTC(2024, 1, 29, 23, 59, 20);
  const ENDS = ['stays', 'wraps', 'refuses', 'runs on', 'gives zeros'];
  const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

  /** A record laid out as in section 3.2. */
  function recordOf(value, time = START + value * 10_000) {
    const [, year, month, day, hour, minute, second] = new Date(time).toISOString().match(/\d\d/g);
    const record = bytes(`${hour} ${minute} ${second} ${day} ${month} ${year} 00000000 30 00`);
    record.writeFloatLE(value, 6);
    return record;
  }

  /** A recorder apart from the simulator's own, with each of the habits that the manual leaves open at the ends. */
  function recorder(records, { ends = 'stays', ...options } = {}) {
    const rig = modbusRig(MODEL, options);
    const ring = { records, at: 0, moves: 0, beforeMove: () => undefined };
    const readLive = rig.simulator.functions.get(4);
    rig.simulator.functions.set(4, (request) => {
      if (request[2] < 0x10) return readLive(request);
      ring.moves++;
      ring.beforeMove();
      const { length } = records;
      const wanted = { 0x10: length - 1, 0x16: 0, 0x1c: ring.at - 1, 0x22: ring.at + 1 }[request[2]];
      if (records[wanted] || ends === 'runs on') ring.at = wanted;
      else if (ends === 'gives zeros') return Buffer.concat([bytes('04 0C'), Buffer.alloc(12)]);
      else if (ends === 'refuses') return bytes('84 20');
      else if (ends === 'wraps') ring.at = (wanted + length) % length;
      return Buffer.concat([bytes('04 0C'), records[ring.at] ?? Buffer.alloc(12, 0xff)]);
    });
    return Object.assign(rig, { ring });
  }
  const numbered = (count, options?) =>
    recorder(
      range(0, count).map((n) => recordOf(n)),
      options,
    );

  async function download(rig, query = {}, context = actionContext()) {
    const last = await rig.act('readArchive', query, context);
    const records = [...context.parts.flatMap(({ payload }) => payload), ...last];
    return { records, values: records.map(({ value }) => value), ...context.annotations };
  }

  it('gives records under the live names, and counts damaged ones', async () => {
    const rig = recorder(
      [
        '23 59 45 28 02 24 000048C1 38 00',
        '23 5A 55 28 02 24 000048C1 38 00',
        '00 00 05 30 02 24 000048C1 38 00',
        '00 00 15 29 02 24 FFFFFFFF 38 00',
        '00 00 25 29 02 24 0050C347 11 00',
        'FF FF FF FF FF FF FFFFFFFF FF FF',
      ].map(bytes),
    );
    const { records, damaged, complete } = await download(rig);
    const relays = { relay1: false, relay2: false, relay3: false, relay4: false };
    const broken = { value: null, quality: { value: 'sensorBreak' } };
    assert.deepEqual(records, [
      { timestamp: Date.UTC(2024, 1, 28, 23, 59, 45), value: -12.5, unit: '°C', ...relays, relay1: true },
      { timestamp: Date.UTC(2024, 1, 29, 0, 0, 25), ...broken, unit: 'mV', ...relays, relay4: true },
    ]);
    assert.deepEqual([damaged, complete], [4, true]);
  });

  it('takes binary times when the setting says so', async () => {
    const rig = recorder([bytes('17 3B 2D 1C 02 18 000048C1 38 00')], { settings: { archiveTimes: 'binary' } });
    assert.equal((await download(rig)).records[0].timestamp, Date.UTC(2024, 1, 28, 23, 59, 45));
  });

  it('is empty while its memory is blank', async () => {
    const { values, damaged, cursor } = await download(recorder([Buffer.alloc(12, 0xff)]));
    assert.deepEqual([values, damaged, cursor], [[], 0, null]);
  });

  it('reads a full ring at a request a record, and then only what is new', async () => {
    const rig = numbered(2973);
    const { values, cursor } = await download(rig);
    assert.deepEqual(values, range(0, 2973));
    assert.ok(rig.ring.moves < 2973 + 10);
    rig.ring.records.splice(0, 2);
    rig.ring.records.push(recordOf(2973), recordOf(2974));
    rig.ring.moves = 0;
    const next = await download(rig, { cursor });
    assert.deepEqual([next.values, next.overrun], [[2973, 2974], false]);
    assert.ok(rig.ring.moves < 10);
    assert.deepEqual((await download(rig, { cursor: next.cursor })).values, []);
  });

  it('never steps back on a sound line, so the oldest record may be overwritten once it is read', async () => {
    const rig = numbered(20, { ends: 'wraps' });
    // The ring is full, so a new record takes the place of the one that has just been given.
    rig.ring.beforeMove = () => {
      if (rig.ring.moves !== 4) return;
      rig.ring.records.shift();
      rig.ring.records.push(recordOf(20));
      rig.ring.at--;
    };
    const { values, overrun } = await download(rig);
    assert.deepEqual([values, overrun], [range(0, 20), false]);
    assert.ok(!asciiRequests(rig).includes('04 00 1C 00 06'));
  });

  it('keeps to from and to, and goes on after to from the cursor', async () => {
    const rig = numbered(100);
    const { values, cursor } = await download(rig, { from: START + 900_000, to: START + 920_000 });
    assert.deepEqual(values, [90, 91, 92]);
    assert.ok(rig.ring.moves < 25);
    assert.deepEqual((await download(rig, { cursor })).values, range(93, 100));
    assert.deepEqual((await download(rig, { from: START + 5000, to: START + 20_000 })).values, [1, 2]);
  });

  it('misses nothing when the clock was set back or wrong for a while', async () => {
    const rig = numbered(4);
    const { cursor } = await download(rig);
    const wrong = [Date.UTC(2000, 0), Date.UTC(2090, 0), START + 30_000];
    rig.ring.records.push(...wrong.map((time, n) => recordOf(4 + n, time)), recordOf(7, START + 40_000));
    assert.deepEqual((await download(rig, { cursor })).values, [4, 5, 6, 7]);
    assert.deepEqual((await download(rig, { from: START + 25_000, to: START + 40_000 })).values, [3, 6, 7]);
  });

  it('says so when the cursor’s record was overwritten, and refuses what is no cursor', async () => {
    const rig = numbered(2);
    const { cursor } = await download(rig);
    rig.ring.records.splice(0, 2, recordOf(5), recordOf(6));
    const { values, overrun } = await download(rig, { cursor });
    assert.deepEqual([values, overrun], [[5, 6], true]);
    await assert.rejects(download(rig, { cursor: '17' }), { code: 'BAD_INPUT', message: /not a cursor/ });
  });

  for (const ends of ENDS) {
    it(`has no gap and no repeat when any frame, or two in a row, is lost, if the pointer ${ends} at the ends`, async () => {
      const rig = numbered(7, { ends, retries: 2 });
      const { cursor } = await download(rig, { to: START + 20_000 });
      for (const [query, expected] of [
        [{}, range(0, 7)],
        [{ cursor }, range(3, 7)],
      ]) {
        lose(rig, 'answer', () => false);
        rig.ring.moves = 0;
        await download(rig, query);
        for (const lost of range(0, rig.ring.moves + 1)) {
          for (const [what, count] of LOSSES.flatMap((each) => [1, 2].map((many) => [each, many]))) {
            lose(rig, what, (index) => index >= lost && index < lost + count);
            const { values, damaged, overrun } = await download(rig, query);
            assert.deepEqual([values, damaged, overrun], [expected, 0, false], `${count} × ${what} ${lost}`);
          }
        }
      }
    });
  }

  it('has no gap and no repeat when any answer comes twice, also in place of the next one', async () => {
    const clock = fakeClock();
    for (const doubled of range(0, 12)) {
      for (const losesNext of [false, true]) {
        const rig = numbered(8, { clock });
        rig.tamper = (_request, answer, index) => {
          if (index === doubled) rig.wire.send(answer, 2);
          return losesNext && index === doubled + 1 ? undefined : answer;
        };
        assert.deepEqual((await download(rig)).values, range(0, 8), `answer ${doubled}`);
      }
    }
  });

  it('has no gap and no repeat when the pointer is moved at any moment', async () => {
    const rig = numbered(8);
    for (const moment of range(1, 13)) {
      for (const at of [0, 3, 4, 7]) {
        rig.ring.moves = 0;
        rig.ring.beforeMove = () => void (rig.ring.moves === moment && (rig.ring.at = at));
        assert.deepEqual((await download(rig)).values, range(0, 8), `to ${at} at move ${moment}`);
      }
    }
  });

  it('hands over what it has, with a cursor, when the recorder falls silent', async () => {
    const rig = numbered(20);
    const context = actionContext();
    lose(rig, 'answer', (index) => index >= 10);
    await assert.rejects(download(rig, {}, context), { code: 'TIMEOUT', message: /Go on from the cursor/ });
    lose(rig, 'answer', () => false);
    const [{ payload, cursor }] = context.parts;
    assert.deepEqual([...payload.map(({ value }) => value), ...(await download(rig, { cursor })).values], range(0, 20));
  });

  it('lets polls through, and makes other nodes’ downloads wait, be cancelled or be refused', async () => {
    const rig = numbered(30);
    const other = actionsOf(deviceOn(rig.wire.line, builtinProfile(MODEL)));
    const contexts = range(0, 9).map(() => actionContext());
    const downloads = contexts.map((context, n) => (n % 2 ? other : rig.actions).readArchive.run({}, context));
    const results = Promise.allSettled(downloads);
    await rig.clock.tickAsync(10);
    await settle(rig.clock, rig.device.read(rig.device.select(), 'poll'));
    assert.ok(rig.ring.moves < 30);
    for (const n of [0, 2]) contexts[n].controller.abort(new FieldError('CLOSED', 'cancelled.'));
    assert.deepEqual(
      (await settle(rig.clock, results)).map(({ value, reason }) => value?.length ?? reason.message.split('.')[0]),
      ['cancelled', 30, 'cancelled', 30, 30, 30, 30, 30, 'Modbus unit 1 already has 8 archive downloads to do'],
    );
  });

  it('grows in the simulator by a record each period', async () => {
    const rig = modbusRig(MODEL);
    const { records, cursor } = await download(rig);
    await rig.clock.tickAsync(30_000);
    assert.deepEqual(
      (await download(rig, { cursor })).records.map(({ timestamp }) => timestamp - records.at(-1).timestamp),
      [10_000, 20_000, 30_000],
    );
  });
});
