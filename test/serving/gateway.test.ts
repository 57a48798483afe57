// A server and a bridge in front of a device that the test plays.
import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { mayHaveRun } from '../../nodes/common/write-routes';
import { deploy } from '../support/flow';
import { bytes, until } from '../support/scope';
import { listen } from '../support/wire';
import { deployServing, layout, mbapFrame, modbusClient, pdu, serverNode } from './modbus-rig';

const setting = (address) => ({ table: 'holding', address, writable: true });
const [SILENT, REFUSES, GATEWAY_SILENT, HANGS_UP] = [1, 2, 3, 4];

/** The value that is written says what the device does. */
async function gateway() {
  const written = [];
  const far = await listen((socket) =>
    socket.on('data', (frame) => {
      const [code, value] = [frame[7], frame.at(-1)];
      const answer = (text) => socket.write(mbapFrame(text, frame[6], frame.readUInt16BE()));
      if (code === 3) return answer('03 02 002A');
      written.push(value);
      if (value === HANGS_UP) socket.destroy();
      else if (value === REFUSES) answer(hex(Buffer.of(code | 0x80, 4)));
      else if (value === GATEWAY_SILENT) answer(hex(Buffer.of(code | 0x80, 11)));
      else if (value !== SILENT) answer(hex(frame.subarray(7, 12)));
    }),
  );
  const flow = await deployServing([
    { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port: far.port },
    layout({ points: { a: setting(0), b: setting(1) } }),
    layout({ points: { a: { ...setting(0), max: 100 }, b: setting(9) } }, 'model'),
    { id: 'device', type: 'modbus-device', connection: 'line', profile: 'model', interval: 0, timeout: 500 },
    serverNode({ writes: 'forward' }),
    { id: 'bridge', type: 'field-modbus-bridge', listener: 'port', connection: 'line', units: '2', readOnly: false },
  ]);
  const { server, device } = flow;
  const client = await modbusClient(flow.port);
  async function write(request) {
    const count = server.data.length;
    client.send(request);
    device.node.receive(await until(() => server.data[count]));
    server.node.receive(await until(() => device.replies.shift() ?? device.errors.shift()));
    return (await client.next()).pdu;
  }
  return { ...flow, far, client, write, written };
}

describe('a gateway', () => {
  it('tells a client that its write has failed only when that is certain', async () => {
    const { write, written } = await gateway();
    assert.equal(await write('06 0000 0009'), pdu('06 0000 0009'));
    assert.equal(await write('06 0000 00FF'), '86 04');
    assert.equal(await write(`06 0000 000${REFUSES}`), '86 04');
    assert.equal(await write(`10 0000 0002 04 0009 000${REFUSES}`), '90 0B');
    for (const value of [GATEWAY_SILENT, SILENT, HANGS_UP]) assert.equal(await write(`06 0000 000${value}`), '86 0B');
    assert.deepEqual(written, [9, REFUSES, 9, REFUSES, GATEWAY_SILENT, SILENT, HANGS_UP]);
  });

  it('says that a write has failed which could not be sent', async () => {
    const { write, far } = await gateway();
    await far.close();
    for (let count = 0; count < 2; count++) assert.equal(await write('06 0000 0009'), '86 04');
  });

  for (const type of ['field-iec104-client', 'iec101-slave-poll']) {
    it(`knows that a command has failed which ${type} could not send`, async () => {
      const far = await listen((socket) => socket.destroy());
      await far.close();
      const iec101 = { points: { relay: { address: 1, type: 'single', writable: true } } };
      const { station } = await deploy([
        { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port: far.port },
        { id: 'model', type: 'device-profile', source: 'text', text: JSON.stringify({ format: 1, id: 'rtu', iec101 }) },
        { id: 'station', type, connection: 'line', profile: 'model' },
      ]);
      station.node.receive({ action: 'write', payload: { relay: true }, _write: { id: 'x' } });
      const reply = await until(() => station.errors[0]);
      assert.deepEqual([reply.error.code, mayHaveRun(reply)], ['OFFLINE', false]);
    });
  }

  it('makes no error of an error that a Catch node brings, as two servers would multiply those', async () => {
    const { server } = await deploy([serverNode({ profile: 'missing' })]);
    server.node.receive({ payload: { a: 1 } });
    server.node.receive(await until(() => server.errors[0]));
    await until(() => server.endings.length === 2);
    assert.equal(server.endings[1].error, undefined);
  });

  it('answers a client that closes its side behind its requests, and then hangs up', async () => {
    const { client, written } = await gateway();
    const many = Array(200).fill(mbapFrame('07', 3));
    client.socket.end(Buffer.concat([...many, mbapFrame('06 0000 0009', 2, 2), mbapFrame('03 0000 0001', 2, 3)]));
    await client.hungUp();
    const answers = [mbapFrame('06 0000 0009', 2, 2), mbapFrame('03 02 002A', 2, 3)];
    assert.deepEqual(client.unread().subarray(200 * 9), Buffer.concat(answers));
    assert.deepEqual([client.unread().subarray(7, 9), written], [bytes('87 0A'), [9]]);
  });
});
