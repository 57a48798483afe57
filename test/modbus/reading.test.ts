import assert from 'node:assert/strict';
import fc from 'fast-check';
import { rangesOf } from '../../lib/protocols/modbus/frames/pdu';
import { ExceptionAnswer } from '../../lib/protocols/modbus/server/simulator-functions';
import { overlaps } from '../../lib/protocols/modbus/map';
import { deviceOn, modbusProfile, modbusRig } from '../support/modbus';
import { bytes } from '../support/scope';
import { fakeClock, settle } from '../support/wire';

const at = (address, more = {}) => ({ table: 'holding', address, simulate: address, ...more });

function rigFor(points, section = {}, options = {}) {
  const rig = modbusRig(modbusProfile({ ...section, points }), options);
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

  it('is not remembered as a hole when the refusal passes', async () => {
    const rig = rigFor({ a: at(0), b: at(4) }, { maxGap: 5 });
    rig.simulator.beforeRead = () => {
      rig.simulator.beforeRead = undefined;
      throw new ExceptionAnswer(4);
    };
    await rig.poll();
    rig.requests();
    await rig.poll();
    assert.deepEqual(rig.requests(), ['0+5']);
  });

  it('learns all the holes of a device in one poll', async () => {
    const rig = rigFor({ p$n: { ...at(0), repeat: { count: 9, step: 2 } } }, { maxGap: 1 });
    rig.refuse([1, 3, 5, 7, 9, 11, 13, 15]);
    await rig.poll();
    rig.requests();
    await rig.poll();
    assert.equal(rig.requests().length, 9);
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

describe('a value and its scale factor', () => {
  const factor = (address) => at(address, { type: 'int16', simulate: 0 });
  const FORMS = {
    'a formula': { formula: 'raw * 10 ** factor' },
    exponentFrom: { exponentFrom: 'factor' },
  };

  for (const [form, scaled] of Object.entries(FORMS)) {
    for (const code of [2, 4]) {
      it(`are never parted by a passing exception ${code}, with ${form}`, async () => {
        const clock = fakeClock();
        for (let refusals = 1; refusals <= 9; refusals++) {
          const rig = rigFor(
            { a: at(0), other: at(1, scaled), power: at(2, scaled), factor: factor(3), b: at(4) },
            {},
            { clock },
          );
          let count = 0;
          // The meter holds 2500 W, and changes its range before each request.
          rig.simulator.beforeRead = () => {
            if (++count <= refusals) throw new ExceptionAnswer(code);
            rig.memory.write('holding', 2, bytes(count % 2 ? '09C4 0000' : '61A8 FFFF'));
          };
          const seen = [];
          for (let poll = 0; poll < 3; poll++) seen.push((await rig.poll().catch(() => undefined))?.payload.power);
          assert.ok(
            seen.every((power) => (power ?? 2500) === 2500),
            `${refusals} refusals gave ${seen}`,
          );
          rig.requests();
          assert.equal((await rig.poll()).payload.power, 2500);
          assert.deepEqual(rig.requests(), ['0+5']);
        }
      });
    }

    it(`are never parted by a device that fails now and then, with ${form}`, async () => {
      const clock = fakeClock();
      // Each bit of the pattern says whether one request meets exception 4.
      for (let pattern = 1; pattern < 512; pattern += 2) {
        const rig = rigFor({ other: at(1, scaled), power: at(2, scaled), factor: factor(3) }, {}, { clock });
        await rig.poll();
        let count = 0;
        rig.simulator.beforeRead = () => {
          if (count < 9 && (pattern >> count++) & 1) throw new ExceptionAnswer(4);
          rig.memory.write('holding', 2, bytes(rig.wire.sent.length % 2 ? '09C4 0000' : '61A8 FFFF'));
        };
        for (let poll = 0; poll < 3; poll++) {
          const power = (await rig.poll().catch(() => undefined))?.payload.power;
          assert.equal(power ?? 2500, 2500, `pattern ${pattern.toString(2)}, poll ${poll}`);
        }
      }
    });

    it(`are not parted at maxRead, with ${form}`, async () => {
      const rig = rigFor({ a: at(0), b: at(1), power: at(2, scaled), factor: factor(3) }, { maxRead: 3 });
      await rig.poll();
      assert.deepEqual(rig.requests(), ['0+2', '2+2']);
    });
  }

  describe('that a refusal has parted', () => {
    const POINTS = { value: at(1), between: at(2), factor: factor(3), power: { formula: 'value * 10 ** factor' } };
    /** The meter holds 2500 W, and changes its range before each request that it answers. */
    function meter(isRefused, code, clock = fakeClock()) {
      const rig = rigFor(POINTS, {}, { clock });
      let answers = 0;
      rig.simulator.beforeRead = (range) => {
        if (isRefused(range)) throw new ExceptionAnswer(code);
        rig.memory.write('holding', 1, bytes(++answers % 2 ? '09C4 0000 0000' : '61A8 0000 FFFF'));
      };
      return rig;
    }

    for (const code of [2, 4]) {
      it(`give no result for a minute of exception ${code} between them, and keep their own values`, async () => {
        let isFailing = false;
        const rig = meter((range) => isFailing && overlaps(range, { ...at(2), length: 1 }), code);
        await rig.poll();
        isFailing = true;
        for (let poll = 0; poll < 5; poll++) {
          const { quality } = await rig.poll();
          assert.deepEqual(quality, { value: 'good', between: 'refused', factor: 'good', power: 'parted' });
          await rig.clock.tickAsync(10_000);
        }
        await rig.clock.tickAsync(10_000);
        assert.equal((await rig.poll()).quality.power, 'good');
        isFailing = false;
        await rig.poll();
        assert.equal((await rig.poll()).payload.power, 2500);
      });
    }

    for (const [code, healthyPolls] of [
      [4, 0],
      [2, 1],
    ]) {
      it(`are never wrong under exception ${code} now and then, after ${healthyPolls} healthy polls`, async () => {
        const clock = fakeClock();
        for (let pattern = 1; pattern < 512; pattern += 2) {
          let count = -healthyPolls;
          const rig = meter(() => count++ >= 0 && count <= 9 && (pattern >> (count - 1)) & 1, code, clock);
          const seen = [];
          for (let poll = 0; poll < 12; poll++) {
            seen.push((await rig.poll().catch(() => undefined))?.payload.power ?? null);
            await clock.tickAsync(1000);
          }
          assert.deepEqual(new Set([null, ...seen]), new Set([null, 2500]), `pattern ${pattern.toString(2)}`);
        }
      }).timeout(60_000);
    }
  });

  it('still give a formula its value across a real hole', async () => {
    const rig = rigFor({ power: at(1, FORMS['a formula']), factor: factor(3) }, { maxGap: 1 });
    rig.refuse([2]);
    assert.equal((await rig.poll()).payload.power, 1);
  });

  for (const section of [{}, { merge: false }]) {
    it(`take one request with exponentFrom, over a gap and whenever the factor is polled: ${JSON.stringify(section)}`, async () => {
      const rig = rigFor({ power: at(7, FORMS.exponentFrom), factor: { ...factor(10), poll: 'once' } }, section);
      await rig.poll();
      rig.memory.set('factor', 2);
      rig.requests();
      assert.equal((await rig.poll()).payload.power, 700);
      assert.deepEqual(rig.requests(), ['7+4']);
      rig.refuse([8]);
      assert.equal((await rig.poll()).quality.power, 'refused');
    });
  }

  it('are right in any layout, and null only where the device lacks a register that they need', async () => {
    const clock = fakeClock();
    const addresses = fc.uniqueArray(fc.nat(24), { minLength: 2, maxLength: 14 });
    const section = fc.record({ maxGap: fc.nat(3), maxRead: fc.integer({ min: 4, max: 12 }), merge: fc.boolean() });
    const lacking = fc.array(fc.nat(24), { maxLength: 8 });
    const property = fc.asyncProperty(
      addresses,
      section,
      lacking,
      fc.constantFrom(2, 4),
      async (used, limits, holes, code) => {
        // Odd addresses hold values, each with an exponent at a nearby even one if there is any.
        const exponentOf = (a) => (a % 2 ? used.find((b) => b % 2 === 0 && Math.abs(a - b) <= 3) : undefined);
        const specOf = (a) => at(a, exponentOf(a) === undefined ? {} : { exponentFrom: `p${exponentOf(a)}` });
        const rig = rigFor(Object.fromEntries(used.map((a) => [`p${a}`, specOf(a)])), limits, { clock });
        rig.refuse(holes, code);
        const expected = used.map((a) => {
          const b = exponentOf(a) ?? a;
          const isLacking = holes.some((hole) => hole >= Math.min(a, b) && hole <= Math.max(a, b));
          return isLacking ? null : Number(`${a}e${exponentOf(a) ?? 0}`);
        });
        fc.pre(expected.some((value) => value !== null));
        for (let poll = 0; poll < 3; poll++) assert.deepEqual(Object.values((await rig.poll()).payload), expected);
      },
    );
    await fc.assert(property, { seed: 12, numRuns: 300 });
  });

  it('are read with a shared exponent that no one request can hold with all its values', async () => {
    const points = {
      a: at(1, FORMS.exponentFrom),
      factor: { ...factor(4), simulate: 1 },
      b: at(7, FORMS.exponentFrom),
    };
    const rig = rigFor(points, { maxRead: 4 });
    assert.deepEqual((await rig.poll()).payload, { a: 10, factor: 1, b: 70 });
    assert.deepEqual(rig.requests(), ['1+4', '4+4']);
  });

  const CASES = [
    [{}, '0003 FFFF', 0.3],
    [{ type: 'int16' }, 'FB2E FFFE', -12.34],
    [{ decimals: 1 }, '04D2 FFFE', 12.3],
    [{ scale: 0.001 }, '04D2 0002', 123.4],
    [{}, '0001 8000', null, 'invalid'],
    [{ invalid: { '0xFFFF': 'notFitted' } }, 'FFFF 0001', null, 'notFitted'],
    [{ type: 'uint64' }, 'FFFF FFFF FFFF FFFF FFFD', '18446744073709551.615'],
  ];
  for (const [spec, wire, value, quality = 'good'] of CASES) {
    it(`read ${wire} as ${value}`, async () => {
      const x = at(0, { ...FORMS.exponentFrom, ...spec });
      const rig = rigFor({ x, factor: factor(bytes(wire).length / 2 - 1) });
      rig.memory.write('holding', 0, bytes(wire));
      assert.deepEqual(await rig.read(['x']), { payload: { x: value }, quality: { x: quality }, units: {} });
    });
  }

  it('are refused in a profile where one request can’t hold them', () => {
    const x = at(0, FORMS.exponentFrom);
    const FAULTS = [
      [{ x, factor: factor(125) }, /126 registers, and maxRead is 125/],
      [{ x, factor: { ...factor(1), table: 'input' } }, /use one table/],
      [{ x, next: at(1, { volatile: true }), factor: factor(2) }, /may not be read lies between/],
      [{ x, factor: { formula: '1' } }, /need an address/],
      [{ x, factor: at(1, { formula: 'raw - 3' }) }, /must be a plain number/],
      [{ x: { ...x, writable: true }, factor: factor(1) }, /can’t be written/],
      [{ x, faktor: factor(1) }, /Did you mean "faktor"/],
    ];
    for (const [points, message] of FAULTS) assert.throws(() => modbusProfile({ points }), message);
  });
});

describe('Modbus values that are not read every time', () => {
  const setting = { live: at(0), mode: at(50, { poll: 'once', writable: true }), double: { formula: 'mode * 2' } };

  it('reads a `once` value again after a broadcast write', async () => {
    const rig = rigFor(setting);
    await rig.poll();
    await settle(
      rig.clock,
      deviceOn(rig.wire.line, rig.device.options.profile, { unitId: 0 }).write({ mode: 7 }, false),
    );
    assert.deepEqual((await rig.poll()).payload, { live: 0, mode: 7, double: 14 });
  });

  it('reads a `once` value again after a write to one of its bits, or to its register by another name', async () => {
    const rig = rigFor({
      ...setting,
      enabled: at(50, { bit: 0, writable: true, poll: false, simulate: false }),
      alias: { table: 'input', address: 9, writeAddress: 50, writable: true, poll: false },
    });
    await rig.poll();
    await rig.write({ enabled: true });
    assert.deepEqual((await rig.poll()).payload, { live: 0, mode: 51, double: 102 });
    rig.simulator.afterWrite = () => rig.memory.set('mode', 4);
    await rig.write({ alias: 4 });
    assert.equal((await rig.poll()).payload.double, 8);
  });

  it('reads a `once` value again after a write by a node with another profile', async () => {
    const rig = rigFor(setting);
    const other = modbusProfile({ points: { mode: at(50, { writable: true }) } });
    await rig.poll();
    await settle(rig.clock, deviceOn(rig.wire.line, other).write({ mode: 7 }, false));
    assert.equal((await rig.poll()).payload.double, 14);
  });

  it('reads a value again when the point that it follows changes', async () => {
    const rig = rigFor({ state: at(0), gas: at(50, { poll: 'once', refreshOnChange: 'state' }) });
    await rig.poll();
    rig.memory.set('gas', 51);
    assert.equal((await rig.poll()).payload.gas, 50);
    rig.memory.set('state', 2);
    assert.equal((await rig.poll()).payload.gas, 51);
    rig.requests();
    await rig.poll();
    assert.deepEqual(rig.requests(), ['0+1']);
  });

  it('keeps a change flag that clears when read, though a refusal has it read twice', async () => {
    const changed = at(0, { bit: 0, simulate: false });
    const rig = rigFor({ changed, a: at(1), serial: at(50, { poll: 'once', refreshOn: 'changed' }) });
    await rig.poll();
    rig.memory.set('serial', 51);
    let count = 0;
    rig.simulator.beforeRead = () => {
      if (++count === 1) throw new ExceptionAnswer(4);
      rig.memory.set('changed', count === 2);
    };
    assert.equal((await rig.poll()).payload.serial, 51);
  });

  it('fails a poll of points with their own intervals only while all are refused', async () => {
    const rig = rigFor({ a: at(0, { interval: 1000 }), b: at(50, { interval: 300 }) });
    rig.refuse([50]);
    for (let poll = 0; poll < 25; poll++) {
      await rig.poll();
      await rig.clock.tickAsync(100);
    }
    rig.refuse([0, 50]);
    await rig.clock.tickAsync(1000);
    for (let poll = 0; poll < 2; poll++) await assert.rejects(rig.poll(), { code: 'EXCEPTION' });
  });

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
    [{ type: 'int16', enum: { 70000: 'ppm' } }, '1170', 4464, 'unknownCode'],
    [{ type: 'int16', bit: 8, width: 4 }, '0F00', -1],
    [{ flags: { 0: 'low', 1: 'high', 15: 'fault' } }, '8001', ['low', 'fault']],
    [{ type: 'string', length: 3 }, '4C53 3520 00FF', 'LS5'],
    [{ type: 'string', length: 2, order: 'BADC' }, '534C 0035', 'LS5'],
    [{ type: 'string', length: 2, encoding: 'windows-1251' }, 'CFE5 F7FC', 'Печь'],
    [{ type: 'string', byte: 'low', byteLength: 3 }, '416B 5061', 'kPa'],
    [{ type: 'string', length: 3 }, '4C53 35FF FFFF', 'LS5'],
    [{ type: 'string', length: 2 }, 'FFFF FFFF', ''],
    [{ type: 'string', length: 2, encoding: 'ascii' }, '4C53 35FF', 'LS5'],
    [{ type: 'string', length: 3, encoding: 'utf-16le' }, '4100 4200 FFFF', 'AB'],
    [{ type: 'string', length: 3, encoding: 'windows-1251' }, 'CFE5 F7FC FFFF', 'Печь'],
    [{ type: 'string', length: 2, encoding: 'windows-1251' }, 'D2CC 35FF', 'ТМ5'],
    [{ type: 'string', length: 2, encoding: 'windows-1251' }, 'C1E0 EDFF', 'Баня'],
    [{ type: 'uint64', enum: { 0: 'idle' } }, '8000 0000 0000 0001', '9223372036854775809', 'unknownCode'],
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

  const FORMULAS = [
    [{ type: 'uint48', formula: 'raw & 0xFFFF00000001' }, '1234 5678 9ABD', 0x123400000001],
    [{ type: 'uint48', formula: 'raw | 1' }, '1234 5678 9ABC', 0x123456789abd],
    [{ type: 'int16', formula: 'raw | 0' }, 'FFFF', 0xffffffff],
    [{ type: 'uint64', formula: 'raw & 1' }, '8000 0000 0000 0001', 1],
    [{ type: 'uint64', formula: 'raw % 256' }, 'FFFF FFFF FFFF FF07', 7],
    [{ type: 'uint64', formula: 'raw >> 32' }, '8000 0000 FFFF FFFF', 0x80000000],
    [{ type: 'uint64', formula: 'raw - 0xFFFFFFFFFFFFFF00' }, 'FFFF FFFF FFFF FF07', 7],
    [{ type: 'uint64', formula: '(raw & 1 << 63) == 1 << 63' }, '8000 0000 0000 0001', true],
    [{ type: 'uint64', formula: 'raw & 0xF000000000000001' }, '8800 0000 0000 0001', '9223372036854775809'],
    [{ formula: 'raw & 15', enum: { 1: 'CH', 2: 'O2' } }, '0002', 'O2'],
    [{ formula: 'raw & 15', enum: { 1: 'CH', 2: 'O2' } }, '0051', 'CH'],
    [{ formula: 'raw > 5', enum: { 0: 'low', 1: 'high' } }, '0009', 'high'],
    [{ formula: "raw ? '0x10' : ''" }, '0001', '0x10'],
  ];
  for (const [spec, wire, value] of FORMULAS) {
    it(`works out ${spec.formula} exactly for ${wire}`, async () => {
      const rig = rigFor({ x: { table: 'holding', address: 0, ...spec } });
      rig.memory.write('holding', 0, bytes(wire));
      assert.deepEqual(await rig.read(), { payload: { x: value }, quality: { x: 'good' }, units: {} });
    });
  }

  it('passes an input’s quality through a formula with an enum', async () => {
    const rig = rigFor({
      level: at(0, { status: { point: 'warnings', bits: { 0: 'drifting' }, keep: true } }),
      warnings: at(1),
      mode: { formula: 'level & 1', enum: { 0: 'even' } },
    });
    const { payload, quality } = await rig.read();
    assert.deepEqual([payload.mode, quality.mode], ['even', 'drifting']);
  });

  it('judges all 64 bits of a status word, and a signed one by its bit pattern', async () => {
    const rig = rigFor({
      byBit: at(0, { status: { point: 'word', bits: { 0: 'sensorBreak' } } }),
      byCode: at(0, { status: { point: 'word', codes: { '0x8000000000000000': 'idle' } } }),
      byPattern: at(0, { status: { point: 'signed', codes: { '0x8000': 'notFitted' } } }),
      word: at(1, { type: 'uint64', hidden: true }),
      signed: at(1, { type: 'int16', hidden: true }),
    });
    rig.memory.write('holding', 1, bytes('8000 0000 0000 0001'));
    assert.deepEqual((await rig.read()).quality, {
      byBit: 'sensorBreak',
      byCode: 'deviceError',
      byPattern: 'notFitted',
    });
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

describe('text in registers', () => {
  const CASES = [
    ['4142 FFFF FFFF 0000', 'utf-8', 'AB'],
    ['4142 FFFF FFFF 2020', 'utf-8', 'AB'],
    ['4142 43FF FFFF FF00', 'ascii', 'ABC'],
    ['0041 0042 FFFF 0000', 'utf-16be', 'AB'],
    ['C0C1 C2FF FFFF FF00', 'windows-1251', 'АБВ'],
    ['C8FF 0000 0000 0000', 'windows-1251', 'Ия'],
    ['4142 0099 FE80 8182', 'utf-8', 'AB'],
    // "Насос" in Windows-1251, and half a surrogate pair.
    ['CDE0 F1EE F100 0000', 'utf-8', null],
    ['0041 D800 0042 0000', 'utf-16be', null],
  ];
  for (const [wire, encoding, text] of CASES) {
    it(`reads ${wire} in ${encoding} as ${text}`, async () => {
      const rig = rigFor({ x: { table: 'holding', address: 0, type: 'string', length: 4, encoding } });
      rig.memory.write('holding', 0, bytes(wire));
      const { payload, quality } = await rig.read();
      assert.deepEqual([payload.x, quality.x], [text, text === null ? 'invalid' : 'good']);
    });
  }
});
