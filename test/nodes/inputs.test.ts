import assert from 'node:assert/strict';
import { BOILER, deployBoiler, onPort, servedBoilers } from '../support/boiler';
import { deploy, helper } from '../support/flow';
import { pause, until } from '../support/scope';

const SLIDER = { onInput: 'write', writePoint: 'setpoint' };
const CLIENT = { _client: { socketId: 'a' } };
const write = (payload, more = {}) => ({ action: 'write', payload, ...more });
const setpoint = (value, unit = '01') =>
  `${unit} 06 00 0A ${(value * 10).toString(16).toUpperCase().padStart(4, '0').replace(/^../, '$& ')}`;

async function boiler(properties = {}, unitIds = [1]) {
  const far = await servedBoilers(unitIds);
  const device = await deployBoiler({ timeout: 10_000, ...properties }, onPort(far.port));
  /** Sends copies of the messages at once, and waits until all have ended. */
  const feed = async (...messages) => {
    const total = device.endings.length + messages.length;
    for (const msg of messages) device.node.receive(structuredClone(msg));
    await until(() => device.endings.length === total);
  };
  return { ...device, far, feed };
}

const SIMULATED = { id: 'line', type: 'field-connection', transport: 'simulated' };
const STATION = `
format: 1
id: bay
iec101:
  points:
    breaker: {address: 2, type: double, writable: true}
    level: {address: 11, type: scaled, scale: 0.1, writable: true}
`;
const station = (type) => [
  SIMULATED,
  { id: 'profile', type: 'device-profile', source: 'text', text: STATION },
  { id: 'device', type, connection: 'line', profile: 'profile' },
];
/** Every other node that can write: its flow, a point, and three values. */
const OTHERS = {
  'iec101-slave-poll': [station('iec101-slave-poll'), 'level', [1, 2, 3.04]],
  'field-iec104-client': [station('field-iec104-client'), 'breaker', [false, true, 'off']],
  'electropribor-device': [
    [SIMULATED, { id: 'device', type: 'electropribor-device', connection: 'line', interval: 0 }],
    'brightness',
    [1, 0, 2],
  ],
  'dingo-alcotester': [
    [SIMULATED, { id: 'device', type: 'dingo-alcotester', connection: 'line' }],
    'limit',
    [0.1, 0.2, 0.3],
  ],
  alcobarrier: [
    [
      { id: 'line', type: 'alcobarrier-connection', simulated: true },
      { id: 'device', type: 'alcobarrier', connection: 'line' },
    ],
    'output1',
    [true, false, true],
  ],
};

describe('an input without an action', () => {
  it('is written to writePoint, else to the point that its topic names', async () => {
    const device = await boiler({ onInput: 'write' });
    assert.deepEqual((await device.ask({ payload: '42.04', topic: 'setpoint' })).payload, { setpoint: 42 });
    assert.deepEqual((await device.ask({ payload: { pump: true } })).payload, { pump: true });
    for (const topic of [undefined, 'temperature', 'other/setpoint'])
      await assert.rejects(device.ask({ payload: 7, topic }), { code: 'BAD_INPUT', message: /writePoint/ });
    assert.equal((await device.ask({ action: 'read', payload: 7, topic: 'setpoint' })).payload.setpoint, 42);
    assert.deepEqual(device.far.writes(), [setpoint(42), '01 05 00 00 FF 00']);
  });

  it('is told once that a write needs an action', async () => {
    const device = await boiler();
    await device.feed({ payload: Date.now(), topic: 'setpoint' }, { payload: { card: 1 } }, await device.ask());
    assert.deepEqual(device.logged(), []);
    await device.feed({ payload: { setpoint: 7 } }, { payload: 7, topic: 'setpoint' });
    assert.equal(device.logged().length, 1);
    assert.match(device.logged()[0], /msg.action to "write"/);
    assert.deepEqual(device.far.writes(), []);
  });

  it('has its faulty properties named at the deploy', async () => {
    const device = await boiler({ ...SLIDER, writePoint: 'temperature' });
    assert.match(device.logged()[0], /writePoint is "temperature"/);
    await assert.rejects(device.ask({ payload: 7 }), /read-only/);
  });

  for (const [type, [nodes, writePoint, values]] of Object.entries(OTHERS)) {
    it(`is written, verified and replaced by a newer one on ${type}`, async () => {
      const properties = { onInput: 'write', writePoint, latestWrite: true };
      const { device } = await deploy(nodes.map((node) => (node.id === 'device' ? { ...node, ...properties } : node)));
      for (const [index, payload] of values.entries()) device.node.receive({ payload, index, verify: true });
      await until(() => device.endings.length === 3 && device.replies.at(-1)?.index === 2).catch(() => undefined);
      assert.deepEqual(
        device.endings.map(({ error }) => error?.message),
        [undefined, undefined, undefined],
      );
      assert.deepEqual(device.replies.map(({ index }) => index).filter(Boolean), [2]);
    });
  }
});

describe('a reading that comes back', () => {
  it('is not written, in whichever form and however late', async () => {
    const device = await boiler(SLIDER);
    const reading = await device.ask({ action: 'read' });
    await device.feed({ payload: 30 });
    const forms = [60, '60', 21.5, null, undefined, { setpoint: 60 }];
    await device.feed(...forms.map((payload) => ({ ...reading, action: undefined, payload })));
    await device.feed({ ...reading, payload: 60 }, write(60, { _sent: reading._sent }), device.replies[0]);
    assert.deepEqual([device.far.writes(), device.errors, device.data.length], [[setpoint(30)], [], 1]);
  });

  it('is told from moves away from its value and back, which carry its action', async () => {
    for (const client of [{}, CLIENT]) {
      const device = await boiler({ onInput: 'write', output: 'points', points: ['setpoint'] });
      const reading = await device.ask({ action: 'read' });
      await device.feed(reading, ...[30, 60, 30].map((payload) => ({ ...reading, ...client, payload })));
      assert.deepEqual(device.far.writes(), [setpoint(30), setpoint(60), setpoint(30)]);
      await device.unload();
    }
  });

  it('is known as a switch’s own word for its state, and as the reply to a move', async () => {
    const device = await boiler({ onInput: 'write', writePoint: 'pump' });
    const reading = await device.ask({ action: 'read' });
    await device.feed(...[false, 0, 'OFF'].map((payload) => ({ ...reading, payload })));
    const reply = await device.ask({ ...reading, ...CLIENT, payload: true });
    await device.feed({ ...reply, payload: true }, { ...reading, payload: false });
    assert.deepEqual(device.far.writes(), ['01 05 00 00 FF 00']);
  });
});

describe('a move to a number that another point holds', () => {
  const TEMPERATURE = 21.5;
  /** A slider without client data, fed with whole readings. */
  async function slider() {
    const device = await boiler(SLIDER);
    const read = async () => {
      const reading = await device.ask({ action: 'read' });
      return (...values) => device.feed(...values.map((payload) => ({ ...reading, payload })));
    };
    return { ...device, read };
  }

  it('is written once the widget has passed that message on', async () => {
    const { read, far, logged } = await slider();
    const giveBack = await read();
    await giveBack(60);
    await pause(120);
    await giveBack(TEMPERATURE);
    assert.deepEqual([far.writes(), logged()], [[setpoint(TEMPERATURE)], []]);
  });

  it('is written once a move has shown that the widget passes nothing on, until a deploy changes it', async () => {
    const { read, far } = await slider();
    for (const value of [30, TEMPERATURE, 40]) await (await read())(value);
    helper._events.emit('flows:started', { diff: { changed: ['slider'] } });
    await (
      await read()
    )(TEMPERATURE);
    assert.deepEqual(far.writes(), [setpoint(30), setpoint(TEMPERATURE), setpoint(40)]);
  });

  it('gets a warning where it may be a reading, and one for all the readings of a widget that shows that point', async () => {
    const { read, far, logged } = await slider();
    for (let count = 0; count < 3; count++) await (await read())(TEMPERATURE);
    assert.equal(logged().length, 1);
    assert.match(logged()[0], /21.5 was not written to setpoint.*temperature/);
    // As behind a rate limit, which has dropped the reading before the move.
    for (const value of [30, TEMPERATURE]) await (await read())(value);
    assert.deepEqual([far.writes(), logged().length], [[setpoint(30)], 2]);
  });

  it('learns nothing from a message of before the deploy, or from one without a value', async () => {
    const earlier = await boiler(SLIDER);
    const old = await earlier.ask({ action: 'read' });
    await earlier.unload();
    const { read, feed, far } = await slider();
    await feed({ ...old, _msgid: 'old', payload: 30 });
    await (
      await read()
    )(null, 40);
    await (
      await read()
    )(TEMPERATURE);
    assert.deepEqual(far.writes(), [setpoint(30), setpoint(40)]);
  });
});

describe('a move on an answer to another action', () => {
  it('gets a warning, as that action is carried out in its place', async () => {
    const device = await boiler(SLIDER);
    await device.feed({ ...(await device.ask({ action: 'resume' })), ...CLIENT, payload: 30 });
    assert.deepEqual(device.far.writes(), []);
    assert.match(device.logged()[0], /"resume".*30 was not written/);
  });

  it('switches no relay on the action read, as a Trigger node that starts the next read leaves it', async () => {
    const device = await boiler({ onInput: 'write', writePoint: 'pump' });
    const reading = await device.ask({ action: 'read' });
    await assert.rejects(device.ask({ ...reading, payload: '1' }), { code: 'BAD_INPUT', message: /Keep msg.action/ });
    assert.deepEqual(device.far.writes(), []);
  });

  it('opens a gate on the action read only for a dashboard’s client, and is answered as a write', async () => {
    const [[line, gate]] = OTHERS.alcobarrier;
    const { device } = await deploy([line, { ...gate, onInput: 'write', writePoint: 'output1' }]);
    const reading = await device.ask({ action: 'read' });
    // As a Trigger node that starts the next read leaves it.
    await assert.rejects(device.ask({ ...reading, payload: '1' }), { code: 'BAD_INPUT', message: /action "read"/ });
    assert.equal((await device.ask({ action: 'read' })).payload.output1, false);
    assert.equal((await device.ask({ ...reading, ...CLIENT, payload: true })).action, 'write');
    assert.equal((await device.ask({ action: 'read' })).payload.output1, true);
  });
});

describe('a profile’s own action', () => {
  it('goes before the node’s of the same name', async () => {
    const names = ['pause', 'resume', 'pulse', 'describe', 'flex', 'readRegisters'];
    const actions = names.map((name, index) => `    ${name}: {write: {setpoint: ${10 + index}}}\n`).join('');
    const far = await servedBoilers();
    const { device } = await deploy([
      { id: 'line', type: 'field-connection', ...onPort(far.port) },
      { id: 'profile', type: 'device-profile', source: 'text', text: `${BOILER}  actions:\n${actions}` },
      { id: 'device', type: 'modbus-device', connection: 'line', profile: 'profile', interval: 0, timeout: 10_000 },
    ]);
    for (const action of names) await device.ask({ action, payload: Date.now() });
    assert.deepEqual(
      far.writes(),
      names.map((_, index) => setpoint(10 + index)),
    );
  });
});

describe('latestWrite', () => {
  it('keeps of the waiting writes to one point of one unit the newest valid one, in its place', async () => {
    const device = await boiler({ ...SLIDER, latestWrite: true, unitId: '1-2' }, [1, 2]);
    device.far.held = true;
    const ended = device.feed({ payload: 10, unitId: 1 });
    await until(() => device.far.asked.length === 1);
    for (let step = 0; step < 1500; step++) device.node.receive({ payload: 20 + (step % 2), unitId: 1 });
    device.node.receive({ payload: 40, unitId: 2 });
    device.node.receive({ payload: { pump: true }, unitId: 1 });
    device.node.receive({ payload: 50, unitId: 1 });
    device.node.receive({ payload: 999, unitId: 1 });
    await until(() => device.endings.length === 1501);
    device.far.release();
    await until(() => device.replies.length === 4);
    void ended.catch(() => undefined);
    assert.deepEqual(device.far.writes(), [setpoint(10), setpoint(40, '02'), '01 05 00 00 FF 00', setpoint(50)]);
    assert.deepEqual([device.endings.length, device.errors.map(({ payload }) => payload)], [1505, [999]]);
  });

  it('keeps a waiting write where the newer one is past its deadline', async () => {
    const device = await boiler({ ...SLIDER, latestWrite: true });
    await device.feed({ payload: 10 }, { payload: 20 }, { payload: 30, deadline: Date.now() - 1 });
    assert.deepEqual([device.far.writes().at(-1), device.errors.length], [setpoint(20), 1]);
  });

  it('is off unless it is asked for', async () => {
    const device = await boiler(SLIDER);
    await device.feed({ payload: 10 }, { payload: 20 }, { payload: 30 });
    assert.equal(device.far.writes().length, 3);
  });
});

describe('msg.verify', () => {
  it('passes values as they were rounded, each before the next write', async () => {
    const device = await boiler();
    await device.feed(...[30.04, 40].map((value) => write({ setpoint: value, gain: 0.1, limit: 9 }, { verify: true })));
    assert.deepEqual([device.errors, device.replies.length], [[], 2]);
  });

  it('fails where the device confirms a value and keeps another', async () => {
    const device = await boiler();
    device.far.device.functions.set(6, (request) => request);
    await device.ask(write({ setpoint: 30 }));
    const error = { code: 'REJECTED', message: /setpoint is 60, not 30/ };
    await assert.rejects(device.ask(write({ setpoint: 30 }, { verify: true })), error);
    const raw = { action: 'writeRegisters', payload: { address: 10, values: [300] }, verify: true };
    await assert.rejects(device.ask(raw), { code: 'REJECTED', message: /holding 10 is 600, not 300/ });
  });

  it('sends nothing that it could not read back', async () => {
    const device = await boiler();
    await assert.rejects(device.ask(write({ reset: 1 }, { verify: true })), { code: 'BAD_INPUT', message: /reset/ });
    await assert.rejects(device.ask(write({ pump: true }, { verify: 'maybe' })), { code: 'BAD_INPUT' });
    assert.deepEqual(device.far.asked, []);
  });
});

describe('keepAction', () => {
  it('moves the action of data and replies to msg.answered, and leaves it on errors', async () => {
    const device = await boiler({ keepAction: false, output: 'points' });
    await device.feed({ action: 'read' }, write({ pump: true }), write({}));
    await until(() => device.data.length === 4 && device.replies.length === 1 && device.errors.length === 1);
    assert.ok([...device.data, ...device.replies].every((msg) => !('action' in msg)));
    const [reading, reply, error] = [device.data[0], device.replies[0], device.errors[0]];
    assert.deepEqual([reading.answered, reply.answered, error.action], ['read', 'write', 'write']);
  });
});

describe('pause and resume', () => {
  it('stop the polls once the last has ended, and let inputs through', async () => {
    const device = await boiler({ interval: 5, points: ['setpoint'] });
    await until(() => device.data.length > 0);
    device.far.held = true;
    const before = device.far.asked.length;
    await until(() => device.far.asked.length > before);
    const pausing = device.ask({ action: 'pause' });
    await pause(30);
    assert.equal(device.replies.length, 0);
    device.far.release();
    assert.deepEqual((await pausing).payload, { polling: false });
    await device.ask();
    await pause(50);
    assert.deepEqual([device.far.asked.length, device.statuses().at(-1).text], [before + 2, 'status.paused']);
    assert.deepEqual((await device.ask({ action: 'resume' })).payload, { polling: true });
    await until(() => device.far.asked.length > before + 4);
    assert.equal(device.statuses().at(-1).text, 'status.online');
  });

  it('take one unit of a list, or all', async () => {
    const device = await boiler({ interval: 5, unitId: '1-2' }, [1, 2]);
    await device.ask({ action: 'pause', unitId: 1 });
    const before = device.data.length;
    await until(() => device.data.length > before + 4);
    assert.ok(device.data.slice(before).every(({ unitId }) => unitId === 2));
    await device.ask({ action: 'pause' });
    assert.equal(device.statuses().at(-1).text, 'status.paused');
  });

  it('leave an IEC 101 line silent, and interrogate afterwards', async () => {
    const { device, monitor } = await deploy([
      SIMULATED,
      { id: 'device', type: 'iec101-slave-poll', connection: 'line', interval: 5 },
      { id: 'monitor', type: 'bus-monitor', connection: 'line' },
    ]);
    const interrogations = () => device.data.filter(({ asdu }) => asdu?.type === 3 && asdu.cause === 20).length;
    await until(() => interrogations() === 1);
    assert.deepEqual((await device.ask({ action: 'pause' })).payload, { polling: false });
    await device.ask({ action: 'test' });
    await pause(50);
    const frames = monitor.data.length;
    await pause(50);
    assert.equal(monitor.data.length, frames);
    assert.deepEqual((await device.ask({ action: 'resume' })).payload, { polling: true });
    await until(() => interrogations() === 2);
  });
});
