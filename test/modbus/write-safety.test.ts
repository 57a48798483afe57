import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { rtu } from '../../lib/protocols/modbus/frames/rtu';
import { modbusProfile, modbusRig } from '../support/modbus';
import { requestsOf } from '../support/printed';
import { bytes } from '../support/scope';

const at = (address, more = {}) => ({ table: 'holding', address, writable: true, ...more });
const rigFor = (points, section = {}, options = {}) => modbusRig(modbusProfile({ ...section, points }), options);
const frame = (pdu, unitId = 1) => rtu.encode({ unitId, pdu: bytes(pdu), tag: 0 });
const writesOf = (rig) =>
  rig.wire.sent.filter(({ request }) => request[1] > 4).map(({ request }) => hex(request.subarray(0, -2)));

/** The device answers a new address from the old one, and from then on hears only the new. */
function movesAtOnce(rig, point) {
  const follow = rig.tamper;
  rig.tamper = (...given) => {
    rig.simulator.unitId = rig.memory.get(point);
    return follow(...given);
  };
}

describe('a Modbus write changes only what was asked', () => {
  const relays = { relay$n: { table: 'coil', address: 0, writable: true, repeat: { count: 8 } } };
  const blocks = [{ table: 'coil', address: 0, length: 8 }];

  it('writes a block of coils whole, with the others as they were', async () => {
    const rig = rigFor(relays, { blocks });
    rig.memory.set('relay2', true);
    await rig.write({ relay6: true });
    assert.deepEqual(requestsOf(rig), ['01 00 00 00 08', '0F 00 00 00 08 01 22']);
  });

  it('writes one coil of a block where the device has no function 15', async () => {
    const rig = rigFor(relays, { blocks, functions: [1, 5] });
    await rig.write({ relay6: true });
    assert.deepEqual(requestsOf(rig), ['05 00 05 FF 00']);
  });

  it('keeps a run bit beside a command, and does not read a register of nothing but commands', async () => {
    const command = { role: 'command', bit: 1 };
    const rig = rigFor({ run: at(0, { bit: 0 }), reset: at(0, command), latch: at(5, command) });
    rig.memory.set('run', true);
    await rig.write({ reset: true, latch: true });
    assert.deepEqual(requestsOf(rig), ['03 00 00 00 01', '06 00 00 00 03', '06 00 05 00 02']);
  });

  it('sends two commands for one register one after the other', async () => {
    const rig = rigFor({ arm: at(0, { role: 'command' }), fire: at(0, { role: 'command' }) });
    await rig.write({ arm: 1, fire: 2 });
    assert.deepEqual(requestsOf(rig), ['06 00 00 00 01', '06 00 00 00 02']);
  });

  for (const address of [1, 7]) {
    it(`does not start a drive that refuses its speed at register ${address}`, async () => {
      const rig = rigFor({ remote: at(0, { bit: 0 }), speed: at(address), start: at(0, { bit: 1 }) });
      rig.tamper = (request, answer) =>
        request.includes(bytes('05DC')) ? frame(`${80 + (request[1] === 6 ? 6 : 10)} 03`) : answer;
      await assert.rejects(rig.write({ remote: true, speed: 1500, start: true }), /Not sent: start/);
      assert.equal(rig.memory.get('start'), false);
    });
  }

  it('sends each byte of a register to its own writeAddress', async () => {
    const half = (byte, writeAddress) => at(0, { type: 'uint8', byte, writeAddress, simulate: 0 });
    const rig = rigFor({ high: half('high', 100), low: half('low', 101) });
    await rig.write({ high: 1, low: 2 });
    assert.deepEqual(writesOf(rig), ['01 06 00 64 01 00', '01 06 00 65 01 02']);
  });

  it('does not copy a block that is read whole to the writeAddress of one of its points', async () => {
    const points = { level: { table: 'input', address: 0 }, limit: at(1, { table: 'input', writeAddress: 50 }) };
    const rig = rigFor(points, { blocks: [{ table: 'input', address: 0, length: 4 }] });
    await rig.write({ limit: 9 });
    assert.deepEqual(requestsOf(rig), ['06 00 32 00 09']);
  });

  it('knows which remembered values lie at a writeAddress', () => {
    const once = (address) => at(address, { type: 'uint32', poll: 'once' });
    const targets = [8, 9, 10, 11, 12, 19, 21, 22, 30];
    const writers = targets.map((to) => [`to${to}`, at(to * 2, { table: 'input', type: 'uint32', writeAddress: to })]);
    const { modbus } = modbusProfile({
      points: { a: once(10), b: at(19), c: once(20), ...Object.fromEntries(writers) },
    });
    const outdating = targets.filter((to) => modbus.changesRemembered(modbus.points.get(`to${to}`)));
    assert.deepEqual(outdating, [9, 10, 11, 19, 21]);
  });

  it('refuses to overwrite a neighbour that can’t be read', async () => {
    const rig = rigFor({ a: at(0, { type: 'uint8' }), b: at(0, { type: 'uint8', byte: 'high', writeOnly: true }) });
    await assert.rejects(rig.write({ a: 1 }), { code: 'BAD_INPUT', message: /with b, which can't be read/ });
    await rig.write({ a: 1, b: 2 });
    assert.deepEqual(requestsOf(rig), ['06 00 00 02 01']);
  });

  for (const [spec, value, held] of [
    [{ scale: 0.4, max: 7.8 }, 7.8, 7.6],
    [{ scale: 0.4, min: 0.5 }, 0.5, 0.8],
    [{ type: 'int16', scale: -0.4, max: 7.8 }, 7.8, 7.6],
    [{ type: 'float32', max: 16_777_219 }, 16_777_219, 16_777_218],
    [{ type: 'float32', min: -16_777_219, max: 0 }, -16_777_219, -16_777_218],
    [{ type: 'float32', max: 0.1 }, 0.1, 0.1],
  ]) {
    it(`rounds ${value} to ${held} for ${JSON.stringify(spec)}`, async () => {
      const rig = rigFor({ x: at(0, spec) });
      assert.deepEqual(await rig.write({ x: value }), { x: held });
      assert.equal(rig.memory.get('x'), held);
    });
  }

  it('refuses a value when no step of the scale lies within the limits', async () => {
    await assert.rejects(rigFor({ x: at(0, { scale: 10, min: 2, max: 8 }) }).write({ x: 5 }), { code: 'BAD_INPUT' });
  });
});

describe('a Modbus write that fails', () => {
  for (const [what, answer, mayHaveRun] of [
    ['exception 11', '86 0B', true],
    ['an answer with another value', '06 0000 0002', true],
    ['exception 10', '86 0A', false],
    ['exception 3', '86 03', false],
  ]) {
    for (const framing of ['rtu', 'tcp']) {
      it(`${mayHaveRun ? 'may have been' : 'was not'} carried out after ${what}, in ${framing}`, async () => {
        const rig = rigFor({ x: at(0) }, {}, { framing });
        rig.simulator.answer = () => bytes(answer);
        const { message } = await rig.write({ x: 1 }).catch((error) => error);
        assert.equal(message.includes('may have been carried out'), mayHaveRun, message);
      });
    }
  }

  it('was not carried out when the read before it got exception 11', async () => {
    const rig = rigFor({ x: at(0, { bit: 0 }) });
    rig.simulator.answer = () => bytes('83 0B');
    await assert.rejects(
      rig.write({ x: true }),
      ({ message }) => /exception 11/.test(message) && !/carried/.test(message),
    );
  });

  it('says that half of a wide value was written', async () => {
    const rig = rigFor({ x: at(0, { type: 'uint32' }) }, { functions: [3, 6] });
    rig.tamper = (_, answer, index) => (index === 1 ? frame('86 04') : answer);
    await assert.rejects(rig.write({ x: 70_000 }), /1 of its 2 registers had been written/);
  });
});

describe('new line settings with other values', () => {
  const line = (address, more = {}) => at(address, { role: 'line', simulate: 1, ...more });
  const points = {
    slaveId: line(0),
    baudRate: line(5),
    parity: line(9),
    limit: at(20),
    save: at(30, { role: 'command' }),
  };

  for (const [model, address, values, expected] of [
    [
      'ls5',
      'unitId',
      { baudRate: 9600, unitId: 7, signalLossTime: 5 },
      ['01 06 00 15 00 05', '01 06 00 10 00 07', '07 06 00 12 00 01'],
    ],
    ['ls5', 'unitId', { unitId: 7, command: 'save' }, ['01 06 00 10 00 07', '07 06 00 BC 46 4C']],
    ['ls5', 'unitId', { baudRate: 9600, byteFormat: '8E1' }, ['01 10 00 11 00 02 04 00 01 00 01']],
    [
      'cp8501',
      'address',
      { baudRate: 4800, address: 7, brightness: 2 },
      ['01 06 03 EE 00 02', '01 06 03 EA 00 07', '07 06 03 F6 00 03'],
    ],
    [
      'ph-4122',
      'unitId',
      { parity: 'even', baudRate: 19200, unitId: 7 },
      ['01 06 00 03 00 07', '07 10 00 00 00 02 04 00 04 00 02'],
    ],
    [
      'bpr03',
      'unitId',
      { unitId: 7, diameter: 2 },
      [
        '01 10 04 FF 00 01 02 00 01',
        '01 10 05 04 00 02 04 40 00 00 00',
        '01 10 04 08 00 01 02 00 07',
        '07 10 04 FF 00 01 02 00 00',
      ],
    ],
    [
      modbusProfile({ points }),
      'slaveId',
      { slaveId: 7, limit: 3, save: 1 },
      ['01 06 00 14 00 03', '01 06 00 00 00 07', '07 06 00 1E 00 01'],
    ],
  ]) {
    it(`go last on the ${model.id ?? model}, and ${JSON.stringify(values)} follows the address`, async () => {
      const rig = modbusRig(model);
      movesAtOnce(rig, address);
      await rig.write(values, true);
      assert.deepEqual(writesOf(rig), expected);
    });
  }

  for (const lineChanges of [undefined, 'atOnce', 'later']) {
    it(`stay with a device that keeps its address until a restart, with lineChanges: ${lineChanges}`, async () => {
      const rig = rigFor(points, { lineChanges });
      await rig.write({ slaveId: 7, save: 1 }, true);
      assert.deepEqual(writesOf(rig), ['01 06 00 00 00 07', '01 06 00 1E 00 01']);
      assert.equal(rig.device.state.online, true);
    });
  }

  it('lock a BPR03 at its new address when the first requests to that are lost', async () => {
    const rig = modbusRig('bpr03');
    rig.loseRequest = (_, index) => index === 2 || index === 3;
    movesAtOnce(rig, 'unitId');
    await rig.write({ unitId: 7 }, true);
    assert.equal(rig.memory.get('writeEnabled'), false);
  });

  it('all go before a command that may apply them, where the profile does not say when they hold', async () => {
    const rig = rigFor(points);
    await rig.write({ baudRate: 2, parity: 2, save: 1 }, true);
    assert.deepEqual(writesOf(rig), ['01 06 00 05 00 02', '01 06 00 09 00 02', '01 06 00 1E 00 01']);
  });

  it('lock a BPR03 at its new address when the answer to that change is lost', async () => {
    const rig = modbusRig('bpr03');
    rig.tamper = (_, answer, index) => (index === 1 ? undefined : answer);
    movesAtOnce(rig, 'unitId');
    await assert.rejects(rig.write({ unitId: 7 }, true), /locked again/);
    assert.equal(rig.memory.get('writeEnabled'), false);
  });

  for (const [model, values] of [
    ['cp8501', { brightness: 1, baudRate: 4800, parity: 'even' }],
    ['ls5', { baudRate: 9600, command: 'save' }],
    ['bpr03', { baudRate: 9600, resetTotals: true }],
    [modbusProfile({ points }), { limit: 1, baudRate: 2, parity: 2 }],
  ]) {
    it(`are refused unsent where only one can succeed: ${model.id ?? model} ${JSON.stringify(values)}`, async () => {
      const rig = modbusRig(model);
      await assert.rejects(rig.write(values, true), { code: 'BAD_INPUT', message: /would not hear/ });
      assert.deepEqual(requestsOf(rig), []);
    });
  }

  it('stop a restore before its first write where only one can succeed', async () => {
    const rig = rigFor(points);
    const backup = { model: 'test', settings: { limit: 3, baudRate: 2, parity: 2 }, includeLine: true };
    await assert.rejects(rig.act('restore', backup), { code: 'BAD_INPUT', message: /would not hear/ });
    assert.deepEqual(writesOf(rig), []);
  });

  it('keep their order on the PLC, which applies them on a command', async () => {
    const rig = modbusRig('reference-plc');
    await rig.write({ baudRate: 9600, unitId: 7, applyLineSettings: true }, true);
    assert.deepEqual(writesOf(rig), ['01 06 00 15 00 03', '01 06 00 14 00 07', '01 05 00 0C FF 00']);
  });
});

describe('Modbus actions', () => {
  for (const [action, payload, key] of [
    ['request', { function: 3, address: 10, count: 2 }, 'address'],
    ['readFile', { file: 1, record: 0, count: 1, length: 2 }, 'length'],
    ['writeFile', { file: 1, record: 0, values: [1], offset: 2 }, 'offset'],
    ['syncClock', { timestamp: 1_700_000_000_000 }, 'timestamp'],
  ]) {
    it(`${action} refuses the unknown key ${key}`, async () => {
      const rig = rigFor({ time: at(0, { type: 'datetime' }) }, { clock: 'time' });
      await assert.rejects(rig.act(action, payload), { code: 'BAD_INPUT', message: new RegExp(`key "${key}"`) });
      assert.deepEqual(requestsOf(rig), []);
    });
  }

  for (const [model, action, payload, key] of [
    ['sgm-eris', 'writeComment', { channel: 1, text: 'A', to: 2 }, 'to'],
    ['sgm-eris', 'deleteFile', { name: 'A', from: 2 }, 'from'],
    ['disk-250m', 'writeProgram', { steps: [], first: 2 }, 'first'],
    ['pkc-12', 'setBaudRate', { baudRate: 9600, unitId: 2 }, 'unitId'],
    ['uachr-12', 'readGroup', { number: 2 }, 'number'],
    ['ls5', 'restore', { model: 'ls5', settings: { signalLossTime: 1 }, dry_run: true }, 'dry_run'],
  ]) {
    it(`${action} of the ${model} refuses the unknown key ${key}`, async () => {
      const rig = modbusRig(model);
      await assert.rejects(async () => rig.act(action, payload), { message: new RegExp(`key "${key}"`) });
      assert.deepEqual(requestsOf(rig), []);
    });
  }

  it('readFile asks for at most 121 registers', async () => {
    const rig = rigFor({});
    assert.equal((await rig.act('readFile', { file: 1, record: 0, count: 121 })).values.length, 121);
    await assert.rejects(rig.act('readFile', { file: 1, record: 0, count: 122 }), { code: 'BAD_INPUT' });
  });

  for (const framing of ['rtu', 'ascii', 'tcp']) {
    it(`request takes any sound frame as its answer, in ${framing}`, async () => {
      const rig = rigFor({}, {}, { framing });
      for (const [code, data, answer] of [
        [3, '0000 0001', '04 00 01 00 02'],
        [3, '0000 0002', '09 01'],
        [6, '0001 0002', '00 01 00 03'],
        [8, '0000 1234', '55'],
        [7, '', '01 02 03'],
      ]) {
        rig.simulator.answer = () => Buffer.of(code, ...bytes(answer));
        assert.equal(hex((await rig.act('request', { function: code, data })).data), answer);
      }
    });
  }

  it('name function 7 and the diagnostics of function 8, by the standard’s examples', async () => {
    const rig = modbusRig('reference-plc');
    const answers = {
      '07': '07 6D',
      '08 00 02 00 00': '08 0002 8001',
      '08 00 0C 00 00': '08 000C 0005',
      '08 00 10 00 00': '88 01',
    };
    const usual = rig.simulator.answer.bind(rig.simulator);
    rig.simulator.answer = (request) => (answers[hex(request)] ? bytes(answers[hex(request)]) : usual(request));
    assert.deepEqual(await rig.act('readExceptionStatus'), { status: 0x6d });
    assert.deepEqual(await rig.act('readDiagnosticRegister'), { value: 0x8001 });
    const { busErrors, negativeAcknowledges, overruns } = await rig.act('readCounters');
    assert.deepEqual([busErrors, negativeAcknowledges, overruns], [5, null, 0]);
    const sent = {
      echo: '00 A5 37',
      restartPort: '01 00 00',
      listenOnly: '04 00 00',
      clearCounters: '0A 00 00',
      clearOverruns: '14 00 00',
    };
    for (const [action, data] of Object.entries(sent)) {
      await rig.act(action);
      assert.equal(requestsOf(rig).at(-1), `08 00 ${data}`);
      assert.equal(rig.actions[action].confirm !== undefined, action !== 'echo');
    }
  });

  it('offer no standard diagnostics where function 8 is the maker’s own, or is absent', () => {
    const rig = modbusRig('sgm-eris');
    assert.equal(rig.actions.clearCounters, undefined);
    assert.equal(modbusRig('aet', { clock: rig.clock }).actions.readExceptionStatus, undefined);
  });
});
