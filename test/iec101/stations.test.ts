// The habits of real stations.
import assert from 'node:assert/strict';
import { TimeLimit } from '../../lib/base/time-limit';
import { Channel } from '../../lib/line/channel';
import { ALL_SIZES } from '../../lib/protocols/iec60870/master/size-check';
import { formDevice } from '../../nodes/iec101-slave-poll/form-device';
import { ChangeFilter } from '../../nodes/common/change-filter';
import { bytes } from '../support/scope';
import { fakeClock, settle } from '../support/wire';
import { answerWith, asduOf, controlOf, fixed, iecProfile, iecRig, masterOn, variable } from './rig';

const ON = { address: 1, type: 45, value: true };
/** A scaled value of object 110. */
const numbered = (number, cause = 3) => Buffer.of(11, 1, cause, 1, 110, 0, number & 0xff, number >> 8, 0);
const numbersIn = (data) => data.flatMap(({ payload }) => payload[110] ?? []);
const upTo = (count) => [...Array(count).keys()];
const isClass2 = (request) => (controlOf(request) & 0x0f) === 11;

describe('an IEC 101 station that queues its class 2 data', () => {
  it('is kept up with at four ASDUs a second', async () => {
    const rig = await iecRig().ready();
    for (const number of upTo(120)) {
      rig.station.queueClass2(numbered(number, 1));
      await rig.clock.tickAsync(250);
    }
    assert.ok(numbersIn(rig.data).length >= 116);
  });

  it('gives a burst in one interval, also one that was waiting at the start', async () => {
    const rig = iecRig();
    for (const count of [100, 1000]) {
      rig.data.length = 0;
      for (const number of upTo(count)) rig.station.queueClass2(numbered(number));
      await rig.clock.tickAsync(1000 + count * 2);
      assert.deepEqual(numbersIn(rig.data), upTo(count));
    }
  });

  it('loses nothing in a redeploy, although a reset would empty its queues', async () => {
    const rig = await iecRig().ready();
    for (const number of upTo(200)) rig.station.queueClass2(numbered(number));
    while (numbersIn(rig.data).length < 20) await rig.clock.tickAsync(1);
    rig.master.close();
    rig.master.dispose();
    const next = masterOn(rig.wire.line);
    await rig.clock.tickAsync(2000);
    assert.deepEqual(numbersIn([...rig.data, ...next.data]), upTo(200));
    assert.ok(!rig.controls().includes(0x40));
    assert.equal(rig.sent(100).length, 1);
  });

  for (const [what, isLost] of [
    ['an empty poll', (request, answer) => isClass2(request) && !asduOf(answer)],
    ['a request', (request) => asduOf(request) !== undefined],
  ]) {
    it(`is emptied before the reset, after an outage that began with the answer to ${what}`, async () => {
      const rig = await iecRig().ready();
      let isCut = false;
      rig.tamper = (request, answer) => {
        isCut ||= isLost(request, answer);
        return isCut ? undefined : answer;
      };
      rig.start('test').catch(() => undefined);
      await rig.clock.tickAsync(10_000);
      for (const number of upTo(5)) rig.station.queueClass2(numbered(number));
      let atReset;
      rig.tamper = (request, answer) => {
        if (controlOf(request) === 0x40) atReset ??= numbersIn(rig.data);
        return answer;
      };
      await rig.clock.tickAsync(10_000);
      assert.deepEqual([rig.states, atReset ?? numbersIn(rig.data)], [['online', 'offline', 'online'], upTo(5)]);
    });
  }

  it('is not reset for a command that expired before it was sent', async () => {
    const rig = await iecRig().ready();
    rig.tamper = (_request, answer) => void rig.wire.send(answer, 40);
    while (rig.wire.sent.length === 0) await rig.clock.tickAsync(1);
    const request = { type: 45, address: 1, timeLimit: new TimeLimit(Date.now() + 10) };
    await assert.rejects(settle(rig.clock, rig.master.requests.ask(request)), /was not sent/);
    await rig.clock.tickAsync(3000);
    assert.deepEqual([rig.controls().includes(0x40), rig.sent(45), rig.sent(100)], [false, [], []]);
  });

  it('has a confirmation waited for behind 200 events', async () => {
    const rig = await iecRig().ready();
    const queue = [...upTo(200).map((number) => numbered(number)), bytes('2D 01 07 01 01 00 01')];
    rig.station.take = () => [...queue, bytes('2D 01 0A 01 01 00 01')].forEach((asdu) => rig.station.queueClass2(asdu));
    rig.tamper = (_request, answer) => void rig.wire.send(answer, 40);
    assert.equal((await rig.act('command', ON)).terminated, true);
  });
});

describe('an IEC 101 station that always has data, and no profile', () => {
  for (const [values, most] of [
    ['the same', 80],
    ['new', 320],
  ]) {
    it(`soon gets one poll in an interval, with ${values} values each time`, async () => {
      const rig = iecRig();
      let count = 0;
      rig.tamper = (request, answer) =>
        isClass2(request) && !(answer[1] & 0x20)
          ? variable(8, numbered(values === 'new' ? count++ : 7).toString('hex'))
          : answer;
      await rig.clock.tickAsync(40_000);
      assert.ok(rig.wire.sent.length < most, `${rig.wire.sent.length} polls`);
      rig.wire.sent.length = 0;
      await rig.clock.tickAsync(10_000);
      assert.equal(rig.wire.sent.length, 10);
    });
  }

  it('does not fill the line with cyclic values after it has once had none', async () => {
    const rig = await iecRig().ready();
    rig.tamper = (request, answer) => (isClass2(request) ? fixed(9) : answer);
    await rig.clock.tickAsync(1000);
    let count = 0;
    rig.tamper = () => void rig.wire.send(variable(8, numbered(count++, 1).toString('hex')), 20);
    await rig.clock.tickAsync(40_000);
    rig.wire.sent.length = 0;
    await rig.clock.tickAsync(10_000);
    assert.equal(rig.wire.sent.length, 10);
  }).timeout(30_000);
});

describe('an IEC 101 station that gives the flow nothing', () => {
  it('has the field sizes named that would fit', async () => {
    const sizes = { causeSize: 2, commonAddressSize: 2, objectAddressSize: 3 };
    const rig = iecRig(undefined, { station: sizes });
    await rig.clock.tickAsync(5000);
    const words = /would fit causeSize 2, commonAddressSize 2, objectAddressSize 3\.$/;
    assert.equal(rig.troubles.at(-1).kind, 'fieldSizes');
    assert.match(rig.troubles.at(-1).message, words);
    await assert.rejects(rig.read(), { code: 'BAD_FRAME', message: words, choices: [sizes] });
  });

  it('is tried in the other sizes by Read now, which blames none for a wrong common address', async () => {
    const clock = fakeClock();
    const readNow = (station) => {
      const { wire } = iecRig(undefined, { clock, interval: 0, station });
      return settle(clock, formDevice.open({}, new Channel(wire.line), undefined).read());
    };
    // With the same sum as the node's own, the bytes of one object can be read either way.
    for (const sizes of ALL_SIZES.filter(
      (each) => each.causeSize + each.commonAddressSize + each.objectAddressSize !== 4,
    )) {
      const error = await readNow(sizes).then(
        ({ payload }) => payload,
        (thrown) => thrown,
      );
      assert.deepEqual(error.choices, [sizes], JSON.stringify([sizes, error]));
    }
    await assert.rejects(readNow({ commonAddress: 2 }), /unknown common address/);
  });

  it('is well again when sound data shows that one odd ASDU was no matter of sizes', async () => {
    const rig = await iecRig().ready();
    await rig.receive('0B 01 03 01 01 00 00 07 00 00');
    await rig.receive('0B 01 03 01 01 00 07 00 00');
    assert.deepEqual([rig.troubles[0].kind, rig.troubles.at(-1)], ['fieldSizes', undefined]);
  });

  it('has named points fetched that its interrogation leaves out, and those named that it lacks', async () => {
    const rig = iecRig(undefined, { points: [2, 20, 99] });
    await rig.clock.tickAsync(900);
    assert.deepEqual(
      rig.data.flatMap(({ payload }) => Object.keys(payload)),
      ['2', '20'],
    );
    assert.deepEqual([rig.events[0].payload.points, rig.troubles.at(-1).kind], [['99'], 'pointsMissing']);
    await rig.receive('01 01 03 01 63 00 01');
    assert.equal(rig.troubles.at(-1), undefined);
  });
});

describe('an IEC 101 value with a status point', () => {
  const points = {
    level: { address: 1, type: 'scaled', status: { point: 'broken', codes: { 1: 'sensorBreak' } } },
    broken: { address: 2, type: 'single' },
    double: { formula: 'level * 2' },
  };
  const [CONFIRMED, ENDED] = ['64 01 07 01 00 00 14', '64 01 0A 01 00 00 14'];
  const levels = (rig) =>
    rig.data.flatMap(({ payload }) =>
      ['level', 'double'].filter((name) => name in payload).map((name) => payload[name]),
    );

  for (const cause of ['14', '03']) {
    it(`is judged by the status that follows it in an interrogation, with cause 0x${cause}`, async () => {
      const rig = await iecRig(iecProfile({ points })).ready();
      answerWith(rig, 100, CONFIRMED, `0B 01 ${cause} 01 01 00 0F 27 00`, `01 01 ${cause} 01 02 00 01`, ENDED);
      assert.equal((await rig.act('interrogate')).objects, 2);
      assert.deepEqual([...new Set(levels(rig))], [null]);
      assert.equal((await rig.read()).quality.level, 'sensorBreak');
      rig.data.length = 0;
      answerWith(rig, 100, CONFIRMED, `01 01 ${cause} 01 02 00 00`, `0B 01 ${cause} 01 01 00 05 00 00`, ENDED);
      await rig.act('interrogate');
      assert.deepEqual(new Set(levels(rig)), new Set([5, 10]));
    });
  }

  it('is taken back when its status turns bad', async () => {
    const rig = await iecRig(iecProfile({ points })).ready();
    const [{ payload }] = await rig.receive('01 01 03 01 02 00 01');
    assert.deepEqual(payload, { broken: true, double: null, level: null });
  });
});

describe('two IEC 101 stations behind the global common address', () => {
  const answersOf = (station, value) => [
    `64 01 07 ${station} 00 00 14`,
    `0B 01 14 ${station} 05 00 ${value} 00 00`,
    `64 01 0A ${station} 00 00 14`,
  ];

  it('are both waited for and kept apart in a read, whether they answer in turn or at once', async () => {
    const rig = await iecRig(undefined, { commonAddress: 255, station: { commonAddress: 1 } }).ready();
    const [one, two] = [answersOf('01', '07'), answersOf('02', '08')];
    for (const asdus of [
      [...two, ...one],
      [one[0], two[0], one[1], one[2], two[1], two[2]],
    ]) {
      answerWith(rig, 100, ...asdus);
      const { payload } = await rig.read();
      assert.deepEqual([payload[5], payload['5@2']], [7, 8]);
    }
  });

  it('each have their own last value for onChange', () => {
    const filter = new ChangeFilter();
    const sent = (source) => filter.changesIn({ payload: { 5: true }, quality: {}, units: {}, source }).payload;
    assert.deepEqual([sent(1), sent(2), sent(1)], [{ 5: true }, { 5: true }, {}]);
  });
});

describe('IEC 101 requests', () => {
  it('wait for the value of a read command that is confirmed first', async () => {
    const rig = await iecRig().ready();
    answerWith(rig, 102, '66 01 07 01 03 00', '0B 01 05 01 03 00 07 00 00');
    assert.deepEqual((await rig.read(['3'])).payload, { 3: 7 });
  });

  it('never set a clock from a host that is in 1970', async () => {
    const rig = iecRig(undefined, { clock: fakeClock(5000), clockSyncInterval: 60_000 });
    await rig.clock.tickAsync(900);
    await assert.rejects(rig.act('syncClock'), { code: 'BAD_INPUT', message: /1970-01-01/ });
    await assert.rejects(rig.act('syncClock', { time: 5000 }), { code: 'BAD_INPUT' });
    assert.deepEqual([rig.sent(103), rig.events[0].payload.action], [[], 'syncClock']);
    rig.clock.setSystemTime(Date.UTC(2026, 5));
    await rig.clock.tickAsync(11_000);
    assert.equal(rig.sent(103).length, 1);
  });

  it('give no event when a broadcast of the time is confirmed', async () => {
    const rig = await iecRig().ready();
    await rig.receive('67 01 07 FF 00 00 B9 B3 32 04 9F 05 12');
    assert.deepEqual(rig.events, []);
  });

  it('bear the originator address, and take no other master’s answer', async () => {
    const rig = await iecRig(undefined, { causeSize: 2, originatorAddress: 3 }).ready();
    answerWith(rig, 45, '2D 01 47 04 01 01 00 01', '2D 01 07 03 01 01 00 01', '2D 01 0A 00 01 01 00 01');
    assert.equal((await rig.act('command', ON)).terminated, true);
    assert.deepEqual(rig.sent(45), ['2d01060301010001']);
  });

  it('break off a running command by a deactivation', async () => {
    const rig = await iecRig().ready();
    answerWith(rig, 45, '2D 01 07 01 01 00 01');
    const running = assert.rejects(rig.start('command', ON), { code: 'REJECTED', message: /deactivated/ });
    await rig.clock.tickAsync(100);
    answerWith(rig, 45, '2D 01 09 01 01 00 01');
    assert.deepEqual(await rig.act('deactivate', ON), { address: 1, type: 45, deactivated: true });
    await settle(rig.clock, running);
    assert.equal(rig.sent(45)[1], '2d010801010001');
    await assert.rejects(rig.act('deactivate', { group: 0 }), { code: 'REJECTED', message: /cause 9/ });
  });

  it('take back a selection, and break off a group’s interrogation', async () => {
    const rig = await iecRig().ready();
    answerWith(rig, 45, '2D 01 09 01 01 00 81');
    await rig.act('deactivate', { ...ON, select: true });
    answerWith(rig, 100, '64 01 09 01 00 00 16');
    assert.deepEqual(await rig.act('deactivate', { group: 2 }), { group: 2, deactivated: true });
    assert.deepEqual([rig.sent(45), rig.sent(100)], [['2d010801010081'], ['64010801000016']]);
  });

  it('are not sent where they can’t be verified or don’t fit', async () => {
    const points = {
      tap: { address: 1, type: 'step', writable: true },
      far: { address: 2, type: 'single', writable: true, writeAddress: 65_536 },
    };
    const rig = await iecRig(iecProfile({ points })).ready();
    await assert.rejects(rig.act('write', { tap: 'higher' }, { verify: true }), {
      code: 'BAD_INPUT',
      message: /verified/,
    });
    await assert.rejects(rig.act('write', { far: true }), { code: 'BAD_INPUT', message: /objectAddressSize/ });
    await assert.rejects(rig.act('syncClock', { time: '2100-01-01T00:00:00Z' }), { code: 'BAD_INPUT' });
    assert.deepEqual([rig.sent(47), rig.sent(45), rig.sent(103)], [[], [], []]);
  });

  it('verify a set point that is reported in a coarser type, after rounding', async () => {
    const points = { level: { address: 1, type: 'scaled', scaledScale: 0.1, command: 50, writable: true } };
    const rig = await iecRig(iecProfile({ points })).ready();
    await rig.act('write', { level: 12.125 }, { verify: true });
    assert.deepEqual(
      [rig.sent(50), (await rig.read(['level'])).payload],
      [['3201060101000000424100'], { level: 12.1 }],
    );
  });

  it('are not sent with a misspelt key', async () => {
    const rig = await iecRig().ready();
    for (const [action, payload] of [
      ['command', { ...ON, selct: true }],
      ['resetProcess', { wat: 'events' }],
      ['syncClock', { tme: 0 }],
      ['interrogate', { grup: 1 }],
      ['interrogateCounters', { mode: 'reset', grup: 1 }],
    ]) {
      await assert.rejects(rig.act(action, payload), { code: 'BAD_INPUT', message: /unknown key/ });
    }
    assert.equal(rig.wire.sent.length, 0);
  });
});

describe('the manuals’ IEC 101 devices at their factory settings', () => {
  it('are asked at the common address that equals their link address', async () => {
    const clock = fakeClock();
    for (const [model, commonAddress] of [
      ['simbi-10', 5],
      ['ae855', 5],
      ['cp8501', 5],
      ['uachr-12', 1],
    ]) {
      const rig = iecRig(model, { clock, linkAddress: 5 });
      await clock.tickAsync(100);
      assert.equal(bytes(rig.sent(100)[0])[3], commonAddress, model);
    }
  });

  it('Simbi-10: gives on/off points that a read answers with type 9', async () => {
    const rig = await iecRig('simbi-10').ready();
    answerWith(rig, 102, '09 01 05 01 18 70 FF 7F 00');
    assert.deepEqual((await rig.read(['digitalInput1'])).payload, { digitalInput1: true });
  });

  it('Simbi-10: has its counters polled and read by type 101', async () => {
    const rig = await iecRig('simbi-10', { points: ['counter1'] }).ready();
    await rig.clock.tickAsync(2000);
    assert.deepEqual([rig.data.length, rig.sent(101).length], [2, 2]);
    assert.equal((await rig.read(['counter2'])).quality.counter2, 'good');
    assert.deepEqual([rig.sent(102), rig.troubles], [[], []]);
  });

  it('Simbi-10: is still read when it refuses the counter interrogation', async () => {
    const rig = await iecRig('simbi-10').ready();
    answerWith(rig, 101, '65 01 47 01 00 00 05');
    assert.equal((await rig.read()).quality.inputSignal1, 'good');
  });

  it('Simbi-10: gives no number whose scale is unknown', async () => {
    const clock = fakeClock();
    const values = [];
    for (const settings of [{}, { scaledStep: 0.01 }]) {
      const rig = await iecRig('simbi-10', { clock, settings }).ready();
      const [{ payload, quality }] = await rig.receive('0B 01 03 01 81 01 87 13 00');
      values.push([payload.inputValue1, quality.inputValue1]);
    }
    assert.deepEqual(values, [
      [null, 'unknownScale'],
      [49.99, 'good'],
    ]);
  });

  it('Simbi-10: switches in the eight groups with select, by name and by address', async () => {
    const rig = await iecRig('simbi-10', { settings: { layout: 'eightGroups' } }).ready();
    await rig.act('write', { group2Switch3: true });
    await rig.act('command', { address: 0x8001, type: 45, value: false });
    assert.deepEqual(rig.sent(45), ['2d010601038181', '2d010601038101', '2d010601018080', '2d010601018000']);
  });

  it('Simbi-10: names the bits of its diagnostic message', async () => {
    const [{ payload }] = await (await iecRig('simbi-10').ready()).receive('97 01 03 01 82 00 22 01 03 00');
    assert.deepEqual(payload, { diagnostics: ['rom', 'analogModules', 'task1'], restarts: 3 });
  });

  it('AE: names a type 145 sequence in the order of the manual’s table, and doubts a frequency code below 20000', async () => {
    const rig = await iecRig('ae3855').ready();
    const [floats] = await rig.receive(`91 84 03 01 00 01 ${'0000C84200'.repeat(3)} 0000484200 20 B2 33 03 9F 05 12`);
    assert.deepEqual(floats.payload, {
      voltageABFloat: 100,
      voltageBCFloat: 100,
      voltageCAFloat: 100,
      frequencyFloat: 50,
    });
    const [{ payload, quality }] = await rig.receive('15 01 03 01 03 00 1F 4E');
    assert.deepEqual([payload.frequency, quality.frequency], [null, 'outOfRange']);
  });

  it('UAChR: gives no voltage from a multiplier or divisor of FFFF', async () => {
    const rig = await iecRig('uachr-12').ready();
    for (const factors of ['FFFF00 1C0000', '0B0000 FFFF00']) {
      assert.equal((await rig.receive(`0B 82 03 01 02 00 ${factors}`))[0].payload.voltage, null);
    }
  });

  it('UAChR: has a wrong password named, and a late confirmation of it kept from the monitor', async () => {
    const rig = await iecRig('uachr-12', { password: '00119999' }).ready();
    await assert.rejects(rig.act('write', { inService: false }), { message: /password is wrong(?!.*select)/ });
    await rig.clock.tickAsync(60_000);
    const shown = [];
    rig.wire.line.watch(({ bytes: frame, secret }) => shown.push([frame.includes(bytes('0F 27 0B 00')), secret]));
    await rig.receive('33 01 07 01 64 00 0F 27 0B 00');
    assert.deepEqual(
      shown.filter(([holds]) => holds),
      [[true, true]],
    );
  });

  it('CP8501: keeps the unit and the digits of type 13, and gives a share no unit', async () => {
    const rig = await iecRig('cp8501', { settings: { unit: 'A' } }).ready();
    const [float] = await rig.receive('0D 01 03 01 00 00 00 00 80 37 00');
    assert.deepEqual([float.payload.value1, float.units.value1], [0.000015258789, 'A']);
    const [share] = await rig.receive('09 01 03 01 00 00 4C 1D 00');
    assert.deepEqual([share.payload.value1, share.units], [0.5, {}]);
  });
});
