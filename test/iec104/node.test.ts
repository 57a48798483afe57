import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { hex } from '../../lib/base/bytes';
import { simulateIec104, station104 } from '../../lib/protocols/iec60870/link104/link';
import { Channel } from '../../lib/line/channel';
import { formDevice } from '../../nodes/field-iec104-client/form-device';
import { deploy } from '../support/flow';
import { describeWith, PYTHON } from '../support/programs';
import { until } from '../support/scope';
import { serve, settle } from '../support/wire';
import { event, eventsIn, rig104, TESTFR } from './rig';

const SIMULATED = { id: 'line', type: 'field-connection', transport: 'simulated' };
const tcp = (port) => ({ id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port });
const client = (properties = {}) => ({ id: 'rtu', type: 'field-iec104-client', connection: 'line', ...properties });

describe('the field-iec104-client node', () => {
  it('works with nothing set but its connection, and shows its frames in the bus monitor', async () => {
    const { rtu, monitor } = await deploy([
      SIMULATED,
      client(),
      { id: 'monitor', type: 'bus-monitor', connection: 'line' },
    ]);
    const msg = await until(() => rtu.data.find(({ asdu }) => asdu.type === 3));
    assert.deepEqual([msg.topic, msg.payload, rtu.events[0].event], ['iec104/1', { 2: 'on' }, 'online']);
    const reply = await rtu.ask({ action: 'command', payload: { address: 2, type: 59, value: 'off', select: true } });
    assert.deepEqual([reply.payload.terminated, (await rtu.ask()).payload[2]], [true, 'off']);
    assert.deepEqual((await rtu.ask({ action: 'test' })).payload, { type: 107, passed: true });
    const shown = monitor.data.map(({ payload }) => `${payload.direction} ${payload.summary.replace(/.*?: /, '')}`);
    assert.equal(
      shown[shown.indexOf('rx STARTDT con') + 1],
      'tx I, N(S) 0, N(R) 0: interrogation (100), activation, object 0',
    );
  });

  it('writes by a profile’s names, and keeps its password from the monitor', async () => {
    const { rtu, monitor } = await deploy([
      SIMULATED,
      { id: 'relay', type: 'device-profile', source: 'builtin', model: 'uachr-12' },
      client({ profile: 'relay' }),
      { id: 'monitor', type: 'bus-monitor', connection: 'line' },
    ]);
    await rtu.ask({ action: 'write', payload: { activeGroup: 3 } });
    const { payload } = await rtu.ask();
    assert.deepEqual([payload.activeGroup, payload.inService], [3, true]);
    const frames = monitor.data.filter((msg) => msg.payload.summary.includes('(51)')).map((msg) => msg.payload.hex);
    assert.deepEqual(frames, Array(6).fill(''));
  });

  it('goes on with the next event after a redeploy in the middle of a flood', async () => {
    const station = station104();
    for (let count = 0; count < 3000; count++) station.queue(event(count));
    const { port } = await serve(simulateIec104(new Set([station])));
    const got = [];
    while (got.length < 3000) {
      const { rtu, unload } = await deploy([tcp(port), client()]);
      const send = rtu.node.send.bind(rtu.node);
      const before = got.length;
      rtu.node.send = (messages) => (messages[0] ? got.push(...eventsIn([messages[0]])) : send(messages));
      await until(() => got.length >= Math.min(before + 500, 3000));
      await unload();
    }
    assert.deepEqual(got, [...Array(3000).keys()]);
  });

  it('says why it is offline, and interrogates again when the station is back', async () => {
    const factory = simulateIec104(new Set([station104()]));
    const server = await serve(factory);
    const { rtu } = await deploy([tcp(server.port), client()]);
    const interrogations = () => rtu.data.filter(({ asdu }) => asdu.type === 3).length;
    await until(() => interrogations() === 1);
    await server.close();
    await until(() => rtu.events.length === 2);
    assert.match(rtu.events[1].payload.message, /closed by the other side|ECONNRESET/);
    await assert.rejects(rtu.ask({ action: 'test' }), { code: 'OFFLINE' });
    await serve(factory, server.port);
    await until(() => interrogations() === 2);
  });

  it('names a bad property, and a connection that another protocol has', async () => {
    const other = { id: 'other', type: 'iec101-slave-poll', connection: 'line', balanced: true };
    const flow = await deploy([SIMULATED, client({ id: 'bad', k: 0 }), client(), other]);
    await assert.rejects(flow.bad.ask(), /k must be a whole number from 1/);
    await assert.rejects(flow.other.ask(), /IEC 104 station has .* to itself/);
  });

  it('lets the editor read over a deployed node’s connection, which stays open', async () => {
    const rig = await rig104();
    const form = formDevice.open({}, new Channel(rig.wire.line), undefined);
    rig.give(event(7));
    assert.deepEqual((await settle(rig.clock, form.read())).payload, { 100: 7 });
    form.close();
    await rig.clock.tickAsync(1000);
    assert.deepEqual([eventsIn(rig.data), rig.wire.opens, rig.states], [[7], 1, ['online']]);
  });
});

describeWith(['tshark', 'scapy'], 'IEC 104 frames as other programs read them', function () {
  this.timeout(120_000);
  let frames;
  beforeEach(async () => {
    const rig = await rig104({ commonAddress: 513, originatorAddress: 9 });
    await rig.act('command', { address: 0x030201, type: 50, value: 7.5 });
    rig.wire.send(TESTFR);
    await rig.clock.tickAsync(10);
    await settle(rig.clock, rig.master.close());
    frames = rig.frames();
  });

  it('have the right fields in tshark', () => {
    const input = frames.map((frame) => `0000 ${hex(frame)}\n`).join('');
    const fields = ['104.utype', '104.tx', '104.rx', 'asdu.typeid', 'asdu.oa', 'asdu.addr', 'asdu.ioa', 'asdu.float'];
    const command = `text2pcap -q -T 50000,2404 - - | tshark -n -r - -T fields -e iec60870_${fields.join(' -e iec60870_')}`;
    const lines = String(execFileSync('sh', ['-c', command], { input, stdio: 'pipe' })).split('\n');
    assert.deepEqual(
      lines.slice(0, -1).map((line) => line.split('\t').filter(Boolean).map(Number)),
      [[0x01], [0, 0, 100, 9, 513, 0], [1, 2, 50, 9, 513, 0x030201, 7.5], [0x20], [4], [0x04]],
    );
  });

  it('have the right fields in scapy', () => {
    const script = `
import sys
from scapy.contrib.scada.iec104 import iec104_decode
start, _, command, tested, ack, stop = (iec104_decode(bytes.fromhex(each)) for each in sys.argv[1:])
print(start.startdt_act, command.tx_seq_num, command.rx_seq_num, command.type_id, command.origin_address,
      command.common_asdu_address, command.io[0].information_object_address, tested.testfr_con, ack.rx_seq_num, stop.stopdt_act)`;
    const output = execFileSync(PYTHON, ['-c', script, ...frames.map((frame) => frame.toString('hex'))], {
      stdio: 'pipe',
    });
    assert.equal(String(output).trim(), `1 1 2 50 9 513 ${0x030201} 1 4 1`);
  });
});
