import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { Channel } from '../../lib/line/channel';
import { timingOf } from '../../lib/line/options';
import { Poller } from '../../lib/line/poller';
import { SERIAL } from '../../lib/line/streams/serial';
import { readSerialSettings } from '../../lib/line/streams/serial-settings';
import { Bridge } from '../../lib/protocols/modbus/bridge/bridge';
import { mbap } from '../../lib/protocols/modbus/frames/mbap';
import { rtu } from '../../lib/protocols/modbus/frames/rtu';
import { modbusIn } from '../../lib/protocols/modbus/server/modbus-service';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { deploy, helper } from '../support/flow';
import { deviceOn, deviceOptions, modbusProfile } from '../support/modbus';
import { bytes, cleanUp } from '../support/scope';
import { fakeClock, freePort, scriptedLine, settle } from '../support/wire';
import { deployServing, mbapFrame, modbusClient, pdu } from './modbus-rig';

const PROFILE = modbusProfile({
  points: {
    level: { table: 'holding', address: 0, simulate: 5 },
    range: { table: 'holding', address: 1, writable: true, poll: 'once', simulate: 10 },
    key: { table: 'holding', address: 2, writable: true, role: 'password' },
  },
});

/** Units 1 and 2 on a serial line, which answer in 10 ms. Unit 2 also has the maker's function 65. */
function bridged(options = {}, clientFraming = 'tcp') {
  const clock = fakeClock();
  let reply;
  const units = simulateModbus(deviceOptions(PROFILE), [1, 2])((frame) => reply(frame, 10));
  const wire = scriptedLine(
    (request, send) => {
      reply = send;
      if (request[1] !== 65) units.receive(request);
      else if (request[0] === 2) send(rtu.encode({ unitId: 2, pdu: bytes('41 CAFE00') }), 10);
    },
    { capabilities: { ...SERIAL, drivesWire: false }, timing: timingOf(readSerialSettings({ baudRate: 115_200 })) },
  );
  const events = [];
  const settings = { framing: 'rtu', timeoutMs: 500, readOnly: false, tell: (event) => events.push(event), ...options };
  const service = modbusIn(clientFraming).create();
  const handler = new Bridge(new Channel(wire.line), settings);
  service.add({ handler, unitIds: undefined, isDevice: false });

  function client(mayWrite = true) {
    const framing = clientFraming === 'tcp' ? mbap : rtu;
    const answers = [];
    const waiting = new Map();
    let lastTag = 0;
    const session = service.accept({
      peer: { name: 'client', mayWrite },
      write(frame) {
        const answer = framing.decode(frame);
        answers.push(hex(answer.pdu));
        waiting.get(answer.tag || lastTag)?.(hex(answer.pdu));
      },
    });
    const send = (request, unitId = 1, tag = ++lastTag) =>
      new Promise((resolve) => {
        waiting.set(tag, resolve);
        session.receive(framing.tagged ? mbapFrame(request, unitId, tag) : rtu.encode({ unitId, pdu: bytes(request) }));
      });
    return { answers, send, ask: (...args) => settle(clock, send(...args)), hangUp: () => session.close() };
  }
  const sent = () => wire.sent.map(({ request }) => hex(request.subarray(0, -2)));
  return { clock, wire, events, client, sent };
}

describe('a Modbus bridge', () => {
  it('passes on any function, and the unit’s exceptions', async () => {
    const { ask } = bridged().client();
    assert.equal(await ask('03 0000 0002'), pdu('03 04 0005 000A'));
    assert.equal(await ask('03 0009 0001', 2), '83 02');
    assert.equal(await ask('03 0000 FFFF', 2), '83 03');
    assert.equal(await ask('41 01', 2), pdu('41 CAFE00'));
  });

  it('passes only standard reads while it is read-only, or for a client that may only read', async () => {
    for (const [readOnly, mayWrite] of [
      [true, true],
      [false, false],
    ]) {
      const { client, sent, events, clock } = bridged({ readOnly });
      const { ask, send } = client(mayWrite);
      const changing = ['05 0000 FF00', '06 0001 0001', '0F 0000 0001 01 01', '10 0001 0001 02 0001', '41 01'];
      changing.push('16 0001 0000 0001', '17 0000 0001 0001 0001 02 0001', '08 0004 0000', '2B 0D 00 00', '14 02 0102');
      for (const request of changing) assert.equal(await ask(request), hex(Buffer.of(bytes(request)[0] | 0x80, 1)));
      void send('06 0001 0001', 0);
      assert.equal(await ask('08 0000 1234'), pdu('08 0000 1234'));
      assert.deepEqual([sent(), events.length], [[pdu('01 08 0000 1234')], changing.length + 1]);
      clock.restore();
    }
  });

  it('passes the reads of files, queues and counters while it is read-only, and not what clears or silences', async () => {
    const { client, sent } = bridged({ readOnly: true });
    const { ask } = client();
    // The standard's sub-functions 1, 3, 4, 10 and 20 restart, change, silence or clear, and 19 is reserved.
    for (const sub of ['01', '03', '04', '0A', '13', '14']) assert.equal(await ask(`08 00${sub} 0000`), '88 01');
    assert.equal(await ask('15 09 06 0004 0007 0001 06AF'), '95 01');
    const reads = ['14 07 06 0004 0001 0002', '18 04DE', '08 0002 0000', '08 000B 0000', '08 0012 0000'];
    for (const request of reads) await ask(request);
    assert.deepEqual(
      sent(),
      reads.map((request) => pdu(`01 ${request}`)),
    );
  });

  it('passes on an RTU client’s broadcast once and unanswered, if that client may write', async () => {
    const { client, sent, clock } = bridged({}, 'rtu');
    const [reader, writer] = [client(false), client()];
    void reader.send('06 0001 0001', 0);
    void writer.send('06 0001 0002', 0);
    await clock.tickAsync(5000);
    assert.deepEqual([sent(), reader.answers, writer.answers], [[pdu('00 06 0001 0002')], [], []]);
  });

  it('says 10 to a read that the connection was lost behind', async () => {
    const { client, wire, clock } = bridged();
    const answer = client().send('03 0000 0001', 9);
    await clock.tickAsync(50);
    wire.lose();
    assert.equal(await settle(clock, answer), '83 0A');
  });

  it('sends a write once to a silent unit, and says 11; and says 10 while the connection is down', async () => {
    const { client, sent, wire, clock } = bridged();
    const { ask } = client();
    assert.equal(await ask('06 0001 0001', 9), '86 0B');
    await clock.tickAsync(5000);
    wire.refusal = 'unplugged';
    wire.lose();
    assert.equal(await ask('06 0001 0002'), '86 0A');
    assert.equal(await ask('03 0000 0001'), '83 0A');
    wire.refusal = undefined;
    await clock.tickAsync(5000);
    assert.deepEqual(sent(), [pdu('09 06 0001 0001')]);
  });

  it('does not send a write again after the connection was lost behind it', async () => {
    const { client, sent, wire, clock } = bridged();
    const answer = client().send('06 0001 0001', 9);
    await clock.tickAsync(50);
    wire.lose();
    assert.equal(await settle(clock, answer), '86 0B');
    await clock.tickAsync(5000);
    assert.equal(sent().length, 1);
  });

  it('drops a waiting write whose client has gone, has asked again, or has waited too long', async () => {
    const { client, sent, clock } = bridged();
    const [blocker, gone, retrying, patient] = [client(), client(), client(), client()];
    for (const unitId of [8, 9]) void client().send('03 0000 0001', unitId);
    void blocker.send('03 0000 0001', 7);
    void gone.send('06 0001 0001');
    void gone.send('06 0001 0002', 2);
    void retrying.send('06 0001 0003', 1, 77);
    void patient.send('06 0001 0004');
    void patient.send('06 0001 0005');
    await clock.tickAsync(100);
    gone.hangUp();
    void retrying.send('03 0001 0001', 1, 77);
    await clock.tickAsync(5000);
    assert.deepEqual(
      sent().filter((request) => request.slice(3, 5) === '06'),
      [],
    );
    assert.deepEqual([gone.answers, retrying.answers, patient.answers], [[], ['03 02 00 0A'], ['86 06', '86 06']]);
  });

  it('takes an RTU client’s next request as giving up the last', async () => {
    const { client, sent, clock } = bridged({}, 'rtu');
    const { send, answers } = client();
    void send('03 0000 0001', 9);
    await clock.tickAsync(200);
    void send('06 0001 0001');
    await clock.tickAsync(200);
    void send('03 0001 0001');
    await clock.tickAsync(5000);
    assert.deepEqual([sent(), answers], [[pdu('09 03 0000 0001'), pdu('01 03 0001 0001')], ['03 02 00 0A']]);
  });

  it('sends a broadcast once, and goes on without an answer', async () => {
    const { client, sent } = bridged();
    const { send, ask, answers } = client();
    void send('06 0001 0063', 0);
    const start = performance.now();
    for (const unitId of [1, 2]) await ask('03 0001 0001', unitId);
    assert.ok(performance.now() - start < 500);
    assert.equal(await ask('03 0001 0001', 0), '83 0A');
    assert.deepEqual([answers.slice(0, 2), sent().length], [['03 02 00 63', '03 02 00 63'], 3]);
  });

  it('makes the flow read again what it remembers, after a write or a broadcast but not a read', async () => {
    const { client, wire, clock } = bridged();
    const device = deviceOn(wire.line, PROFILE);
    const poll = async () => (await settle(clock, device.read(device.select(), 'poll'))).payload.range;
    const { ask, send } = client();
    assert.equal(await poll(), 10);
    const mark = device.cache.mark();
    await ask('03 0001 0001');
    assert.equal(device.cache.isStale(mark), false);
    await ask('06 0001 0014');
    assert.equal(await poll(), 20);
    void send('06 0001 001E', 0);
    await clock.tickAsync(200);
    assert.equal(await poll(), 30);
  });

  it('hides a password that the flow’s profile knows of', async () => {
    const { client, wire } = bridged();
    deviceOn(wire.line, PROFILE);
    const secrets = [];
    wire.line.watch(({ kind, secret }) => kind === 'request' && secrets.push(secret));
    for (const request of ['06 0001 0001', '06 0002 1234']) await client().ask(request);
    assert.deepEqual(secrets, [false, true]);
  });

  for (const [trouble, request, unitId, share, seconds = 30] of [
    ['a greedy client', '03 0000 0001', 2, 0.9, 4],
    ['a greedy writer', '06 0001 0001', 2, 0.9, 4],
    ['a client that hammers a dead unit', '03 0000 0001', 9, 0.8],
    ['a client that hammers a function which the polled unit ignores', '41 01', 1, 0.6],
  ]) {
    it(`keeps the flow’s polls and another client going beside ${trouble}`, async () => {
      const { client, wire, clock } = bridged();
      const device = deviceOn(wire.line, PROFILE);
      const counts = { polls: 0, failed: 0, reads: 0 };
      const poll = () =>
        device.read(device.select(), 'poll').then(
          () => void counts.polls++,
          () => void counts.failed++,
        );
      const poller = new Poller(wire.line, device.state, 200, poll);
      cleanUp(() => poller.stop());
      const [greedy, modest] = [client(), client()];
      const loop = (send, pauseMs) => void send().then(() => setTimeout(() => loop(send, pauseMs), pauseMs));
      for (let count = 0; count < 20; count++) loop(() => greedy.send(request, unitId), 100);
      setInterval(() => {
        const askedAt = performance.now();
        void modest.send('03 0000 0001').then(() => performance.now() - askedAt < 200 && counts.reads++);
      }, 200);
      await clock.tickAsync(seconds * 1000);
      assert.ok(counts.polls >= 5 * seconds * share && counts.reads >= 5 * seconds * share, JSON.stringify(counts));
      assert.equal(counts.failed, 0);
    });
  }
});

describe('field-modbus-bridge', () => {
  const NODES = [
    { id: 'line', type: 'field-connection', transport: 'simulated' },
    { id: 'model', type: 'device-profile', model: 'reference-plc' },
    { id: 'plc', type: 'modbus-device', connection: 'line', profile: 'model', interval: 0 },
  ];
  const bridge = (more) => ({
    id: 'bridge',
    type: 'field-modbus-bridge',
    listener: 'port',
    connection: 'line',
    ...more,
  });

  it('by default only reads, and passes only its listed units', async () => {
    const flow = await deployServing([...NODES, bridge({ units: '1, 5-6', timeout: 300 })]);
    const { ask } = await modbusClient(flow.port);
    assert.equal(await ask('04 0016 0001'), pdu('04 02 07E5'));
    assert.equal(await ask('06 03E8 0001'), '86 01');
    assert.deepEqual([await ask('04 0016 0001', 2), await ask('04 0016 0001', 5)], ['84 0A', '84 0B']);
    assert.deepEqual(flow.bridge.data.map(({ event }) => event).slice(-2), ['clientConnected', 'writeRefused']);
    assert.equal(flow.bridge.statuses().at(-1).text, '127.0.0.1');
  });

  it('names a bad list of units, and leaves the port closed', async () => {
    const port = await freePort();
    const flow = await deploy([{ id: 'port', type: 'field-listener', port }, ...NODES, bridge({ units: '9-1' })]);
    assert.match(flow.bridge.logged()[0], /^units must be/);
    assert.equal(helper.getNode('port').provided.isOpen, false);
  });
});
