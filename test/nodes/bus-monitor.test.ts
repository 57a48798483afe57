import assert from 'node:assert/strict';
import { BusLog } from '../../lib/line/monitoring/bus-log';
import { modbusClient, serving } from '../serving/modbus-rig';
import { deploy } from '../support/flow';
import { modbusProfile, modbusRig } from '../support/modbus';
import { bytes, until } from '../support/scope';
import { listen } from '../support/wire';

describe('bus-monitor', () => {
  it('shows each frame in hex and in words, and counts for each device', async () => {
    const { device, monitor } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'simulated' },
      { id: 'profile', type: 'device-profile', model: 'reference-plc' },
      {
        id: 'device',
        type: 'modbus-device',
        connection: 'line',
        profile: 'profile',
        interval: 0,
        timeout: 300,
        retries: 0,
      },
      { id: 'monitor', type: 'bus-monitor', connection: 'line' },
    ]);
    await assert.rejects(device.ask({ action: 'request', payload: { function: 4, data: '0101 0001' } }));
    await assert.rejects(device.ask({ unitId: 2, points: ['yearMade'] }));
    await until(() => monitor.data.length === 4);
    assert.deepEqual(
      monitor.data.slice(0, 2).map(({ payload }) => payload),
      [
        { direction: 'tx', hex: '01 04 01 01 00 01 61 F6', summary: 'Modbus unit 1: read input registers 257' },
        { direction: 'rx', hex: '01 84 02 C2 C1', summary: 'Modbus unit 1: exception 2: illegal data address' },
      ],
    );
    const { devices, bytesSent, load } = (await monitor.ask()).payload;
    assert.deepEqual([bytesSent, devices['Modbus unit 1'].exceptions, devices['Modbus unit 2'].timeouts], [16, 1, 1]);
    assert.ok(load > 0 && load <= 1);
  });

  it('shows a device that hangs and a connection that is lost or refused, in its frames and its status', async () => {
    let hangs = true;
    const script = (socket) =>
      socket.on(
        'data',
        (request) => hangs || socket.write(Buffer.concat([request.subarray(0, 4), bytes('0003 01 83 02')])),
      );
    const server = await listen(script);
    const { device, monitor } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port: server.port },
      { id: 'device', type: 'modbus-device', connection: 'line', timeout: 500, retries: 0 },
      { id: 'monitor', type: 'bus-monitor', connection: 'line', interval: 0 },
    ]);
    const ask = () => device.ask({ action: 'request', payload: { function: 3, data: '0000 0001' } });
    const events = () => monitor.data.map(({ payload }) => payload).filter(({ event }) => event);
    const fill = () => monitor.statuses().at(-1).fill;

    await assert.rejects(ask(), { code: 'TIMEOUT' });
    assert.match((await until(() => events()[0])).summary, /unit 1 .* did not answer "read holding registers 0"/);
    assert.equal(fill(), 'yellow');
    hangs = false;
    await assert.rejects(ask(), { code: 'EXCEPTION' });
    assert.equal(fill(), undefined);
    await server.close();
    assert.match((await until(() => events()[2])).summary, /ECONNREFUSED/);
    assert.equal(fill(), 'red');
    await listen(script, server.port);
    await until(() => events()[3]);
    assert.deepEqual(
      events().map(({ event }) => event),
      ['timeout', 'connectionLost', 'connectionDown', 'connected'],
    );
    assert.equal(fill(), undefined);
    assert.equal((await monitor.ask()).payload.lostConnections, 1);
  });

  function logged(points) {
    const rig = modbusRig(modbusProfile({ points }));
    const frames = [];
    const log = new BusLog((frame) => frames.push(frame));
    rig.wire.line.watch((traffic) => log.add(traffic));
    return { rig, frames };
  }

  it('shows no byte of a password, not even in a doubled answer', async () => {
    const { rig, frames } = logged({ password: { table: 'holding', address: 0, writable: true, role: 'password' } });
    await rig.write({ password: 0xabcd });
    rig.tamper = (_, answer) => Buffer.concat([answer, answer.subarray(0, 7)]);
    assert.deepEqual(await rig.write({ password: 0xabcd }), {});
    await rig.clock.tickAsync(100);
    assert.deepEqual(
      frames.map(({ hex }) => hex),
      ['', '', '', '', ''],
    );
  });

  it('gathers bytes that come unasked into frames', async () => {
    const { rig, frames } = logged({});
    ['$WA', 'IT\r\n'].forEach((piece, index) => rig.wire.send(Buffer.from(piece), 1 + index));
    ['00', 'FF'].forEach((piece, index) => rig.wire.send(bytes(piece), 10 + index));
    await rig.clock.tickAsync(100);
    assert.deepEqual(
      frames.map(({ summary }) => summary),
      ['text: $WAIT', 'bytes that answer no request'],
    );
    assert.equal(frames[1].hex, '00 FF');
  });

  it('counts each period anew, and shows the load again once a silent device is no longer asked', async () => {
    const { port } = await listen((socket) => socket.resume());
    const { device, monitor } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port },
      { id: 'device', type: 'modbus-device', connection: 'line', timeout: 20, retries: 0 },
      { id: 'monitor', type: 'bus-monitor', connection: 'line', interval: 50, frames: false },
    ]);
    await assert.rejects(device.ask({ action: 'request', payload: { function: 3, data: '0000 0001' } }));
    const { length } = monitor.replies;
    await until(() => monitor.replies.length > length + 2);
    const figures = monitor.replies.map(({ payload }) => payload);
    const sum = (part) => figures.reduce((total, each) => total + (part(each) ?? 0), 0);
    assert.deepEqual([sum((each) => each.bytesSent), sum((each) => each.devices['Modbus unit 1']?.timeouts)], [12, 1]);
    assert.ok(monitor.statuses().some(({ fill }) => fill === 'yellow'));
    assert.deepEqual([monitor.statuses().at(-1), monitor.data], [{ fill: 'green', shape: 'dot', text: '0 %' }, []]);
  });

  it('counts a listener’s frames and stray bytes, and tells of its clients', async () => {
    const others = [{ id: 'monitor', type: 'bus-monitor', listener: 'port', interval: 50 }];
    const { port, monitor } = await serving({}, { others });
    const client = await modbusClient(port);
    await client.ask('03 0003 0001');
    client.socket.write('GET / HTTP/1.1\r\n');
    const events = () => monitor.data.flatMap(({ payload }) => payload.event ?? []);
    await until(() => events().includes('clientDisconnected'));
    const { length } = monitor.replies;
    await until(() => monitor.replies.length > length + 1);
    const sum = (name) => monitor.replies.reduce((total, { payload }) => total + payload[name], 0);
    const names = ['connections', 'framesReceived', 'framesSent', 'bytesReceived', 'bytesSent', 'strayBytes'];
    assert.deepEqual(names.map(sum), [1, 1, 1, 12 + 16, 11, 16]);
    assert.deepEqual(events(), ['clientConnected', 'clientDisconnected']);
  });
});
