import assert from 'node:assert/strict';
import http from 'node:http';
import { FieldError } from '../../lib/base/errors';
import { expired } from '../../lib/base/time-limit';
import { SimulatedAlcobarrier } from '../../lib/breathalysers/alcobarrier/simulator/device';
import { moduleListener } from '../../lib/breathalysers/alcobarrier/simulator/server';
import { Pulses } from '../../lib/operations/pulse';
import { listenOn } from '../alcobarrier/rig';
import { iFrame, STARTED, withCause } from '../iec104/rig';
import { deploy } from '../support/flow';
import { cleanUp, pause, until } from '../support/scope';
import { fakeClock, freePort, listen, settle } from '../support/wire';

/** A relay on a fake clock. `fail(on)` may give the error that a write ends with. */
function relay(name, fail = (_on) => undefined) {
  const [writes, events] = [[], []];
  const pulses = new Pulses({
    ...{ connection: {}, name, deviceOf: () => 'relay', check: () => undefined },
    emit: ({ event }) => events.push(event),
    async write(_route, _point, on) {
      writes.push([performance.now(), on]);
      const error = fail(on);
      if (error) throw error;
    },
  });
  const pulse = (ms, deadline = undefined) => pulses.action({}, deadline).run({ point: 'gate', ms }, {});
  return { writes, events, pulses, pulse };
}
const SILENT = new FieldError('TIMEOUT', 'It did not answer.');

describe('pulse', () => {
  it('is extended by a second one, and never shortened', async () => {
    const clock = fakeClock();
    const { pulse, writes } = relay('extended');
    const first = pulse(3000);
    await clock.tickAsync(2300);
    const replies = await settle(clock, Promise.all([first, pulse(3000), pulse(10)]));
    assert.deepEqual(writes.flat(), [0, true, 5300, false]);
    assert.deepEqual(replies[1], { point: 'gate', ms: 3000 });
  });

  it('is refused when 1000 are under way, which still end', async () => {
    const clock = fakeClock();
    const { pulse, writes } = relay('crowded');
    const running = Array.from({ length: 1000 }, () => pulse(100));
    await assert.rejects(settle(clock, pulse(100)), { code: 'QUEUE_FULL' });
    await settle(clock, Promise.all(running));
    assert.equal(writes.at(-1)[1], false);
  });

  it('repeats the off until it is confirmed, and tells of it once', async () => {
    const clock = fakeClock();
    const { pulse, writes, events } = relay('stuck', (on) => !on && performance.now() < 60_000 && SILENT);
    await assert.rejects(settle(clock, pulse(100)), { code: 'TIMEOUT', message: /gate MAY STILL BE ON/ });
    await clock.tickAsync(120_000);
    assert.deepEqual(events, ['pulseStuck', 'pulseEnded']);
    assert.ok(writes.at(-1)[0] >= 60_000 && writes.at(-1)[0] <= 61_000);
  });

  it('switches off after an on that failed, whatever the error says, unless it is known to be unsent', async () => {
    const clock = fakeClock();
    for (const [error, deadline, sent] of [
      [SILENT, undefined, [true, false]],
      [new FieldError('REJECTED', 'The proxy answered 504.'), undefined, [true, false]],
      [new FieldError('OFFLINE', 'The socket was lost.'), undefined, [true, false]],
      [new FieldError('TIMEOUT', '“Reports were not sent” did not answer.'), undefined, [true, false]],
      [expired(undefined, 'OFFLINE', 'It was away.'), undefined, [true]],
      [undefined, Date.now() - 1, []],
    ]) {
      const { pulse, writes } = relay('unconfirmed', (on) => on && error);
      await assert.rejects(settle(clock, pulse(100, deadline)));
      await clock.tickAsync(1000);
      assert.deepEqual(
        writes.map(([, on]) => on),
        sent,
      );
    }
  });

  it('leaves an off that a closing node could not deliver to the next node', async () => {
    const clock = fakeClock();
    const old = relay('handed over', (on) => !on && SILENT);
    const ended = assert.rejects(old.pulse(60_000), { message: /MAY (STILL BE|BE LEFT) ON/ });
    await clock.tickAsync(10);
    await settle(clock, Promise.all([old.pulses.close(), ended]));
    const next = relay('handed over');
    await clock.tickAsync(10);
    assert.deepEqual([next.writes.map(([, on]) => on), next.events, clock.countTimers()], [[false], ['pulseEnded'], 0]);
  });
});

describe('pulse on a device node', () => {
  const profile = (section) => ({
    id: 'p',
    type: 'device-profile',
    source: 'text',
    text: JSON.stringify({ format: 1, id: 'relay', title: 'Relay', ...section }),
  });
  const COILS = {
    gate: { table: 'coil', address: 0, writable: true },
    level: { table: 'holding', address: 0, writable: true },
    sensor: { table: 'coil', address: 1 },
    erase: { table: 'coil', address: 2, writable: true, confirm: true },
  };

  /** A Modbus TCP relay that confirms function 5, unless `drops` says that the socket breaks instead. */
  async function modbusRelay(drops = (_writes) => false) {
    const writes = [];
    const { port } = await listen((socket) =>
      socket.on('data', (request) => {
        writes.push(request[10] === 0xff);
        if (drops(writes)) socket.destroy();
        else socket.write(request);
      }),
    );
    const { node, unload } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port },
      profile({ modbus: { points: COILS } }),
      { id: 'node', type: 'modbus-device', connection: 'line', profile: 'p', interval: 0 },
    ]);
    return { node, unload, writes };
  }

  it('closes a Modbus relay whose socket drops at the off', async () => {
    const { node, writes } = await modbusRelay(({ length }) => length === 2);
    assert.deepEqual((await node.ask({ action: 'pulse', payload: { point: 'gate', ms: 20 } })).payload, {
      point: 'gate',
      ms: 20,
    });
    assert.deepEqual(writes, [true, false, false]);
    for (const payload of [{ point: 'level', ms: 20 }, { point: 'gate' }, { point: 'gate', ms: 20, sec: 1 }]) {
      await assert.rejects(node.ask({ action: 'pulse', payload }), { code: 'BAD_INPUT' });
    }
  });

  it('sends nothing to a point that is read-only, or that needs msg.confirm and lacks it', async () => {
    const { node, writes } = await modbusRelay();
    const pulse = (point, confirm?) => node.ask({ action: 'pulse', payload: { point, ms: 20 }, confirm });
    await assert.rejects(pulse('sensor', true), { code: 'BAD_INPUT' });
    await assert.rejects(pulse('erase'), { message: /msg.confirm/ });
    assert.deepEqual(writes, []);
    await pulse('erase', true);
    assert.deepEqual(writes, [true, false]);
  });

  it('closes a Modbus relay when the flow is deployed during the opening', async () => {
    const { node, unload, writes } = await modbusRelay();
    node.node.receive({ action: 'pulse', payload: { point: 'gate', ms: 60_000 } });
    await until(() => writes.length > 0);
    await unload();
    assert.deepEqual([writes, node.endings[0].error.code], [[true, false], 'CLOSED']);
  });

  it('stops switching off a coil that the relay does not have, but not one that a gateway can’t reach', async () => {
    const [writes, exceptions] = [[], [2, 2, 11, 11, 11]];
    const { port } = await listen((socket) =>
      socket.on('data', (request) => {
        writes.push(request[10] === 0xff);
        const exception = exceptions.shift();
        socket.write(exception ? Buffer.of(...request.subarray(0, 5), 3, 1, 0x85, exception) : request);
      }),
    );
    const { node } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port },
      profile({ modbus: { points: COILS } }),
      { id: 'node', type: 'modbus-device', connection: 'line', profile: 'p', interval: 0, retries: 0 },
    ]);
    const pulse = () => assert.rejects(node.ask({ action: 'pulse', payload: { point: 'gate', ms: 20 } }));
    await pulse();
    await pause(250);
    await until(() => writes.length > 1);
    assert.deepEqual(writes.splice(0), [true, false]);
    await pulse();
    await until(() => writes.length === 4);
    assert.deepEqual(writes, [true, false, false, false]);
  });

  it('has nothing to switch off when the device could not be connected to', async () => {
    const port = await freePort();
    const { relay, tester } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port },
      profile({ modbus: { points: COILS } }),
      { id: 'relay', type: 'modbus-device', connection: 'line', profile: 'p', interval: 0 },
      { id: 'module', type: 'alcobarrier-connection', url: `http://127.0.0.1:${port}` },
      { id: 'tester', type: 'alcobarrier', connection: 'module' },
    ]);
    const unsent = { code: 'OFFLINE', message: /^(?!.*switched off)/ };
    await assert.rejects(relay.ask({ action: 'pulse', payload: { point: 'gate', ms: 20 } }), unsent);
    await assert.rejects(tester.ask({ action: 'pulse', payload: { point: 'output1', ms: 20 } }), unsent);
  });

  it('closes an IEC 104 point whose socket drops at the on, at the off, and that is on at a deploy', async () => {
    const commands = [];
    const { port } = await listen((socket) => {
      let [sent, received] = [0, 0];
      socket.on('data', (chunk) => {
        for (let at = 0; at < chunk.length; at += chunk[at + 1] + 2) {
          const asdu = chunk.subarray(at + 6, at + chunk[at + 1] + 2);
          if (chunk[at + 2] === 0x07) socket.write(STARTED);
          if (asdu.length === 0) continue;
          received++;
          if (asdu[0] === 45 && [1, 4].includes(commands.push(asdu[9] & 1))) return socket.destroy();
          for (const cause of [7, 10]) socket.write(iFrame(sent++, received, withCause(asdu, cause)));
        }
      });
    });
    const { node, unload } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port },
      profile({ iec101: { points: { gate: { address: 1, type: 'single', writable: true } } } }),
      { id: 'node', type: 'field-iec104-client', connection: 'line', profile: 'p' },
    ]);
    await assert.rejects(node.ask({ action: 'pulse', payload: { point: 'gate', ms: 20 } }));
    await until(() => commands.length === 2);
    await node.ask({ action: 'pulse', payload: { point: 'gate', ms: 20 } });
    node.node.receive({ action: 'pulse', payload: { point: 'gate', ms: 60_000 } });
    await until(() => commands.length === 6);
    await unload();
    assert.deepEqual(commands, [1, 0, 1, 0, 0, 1, 0]);
  });

  it('sends an IEC 101 point on and off, and only on where the station has the timer', async () => {
    const point = (address, more = {}) => ({ address, type: 'single', writable: true, ...more });
    const { node } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'simulated' },
      profile({ iec101: { points: { gate: point(1), lock: point(2, { pulse: 'short' }) } } }),
      { id: 'node', type: 'iec101-slave-poll', connection: 'line', profile: 'p', interval: 20 },
    ]);
    await node.ask({ action: 'pulse', payload: { point: 'gate', ms: 20 } });
    await node.ask({ action: 'pulse', payload: { point: 'lock', ms: 20 } });
    assert.ok(node.data.some(({ payload }) => payload.gate === true));
    // The simulator has no timer, so it shows the last command.
    assert.deepEqual((await node.ask()).payload, { gate: false, lock: true });
  });

  it('closes an Alcobarrier’s output after Busy, past a cancel, and at a deploy', async () => {
    const device = new SimulatedAlcobarrier();
    cleanUp(() => device.close());
    const obey = device.obey.bind(device);
    let refusals = 2;
    device.obey = (command) => (command.OUT1 === 'Off' && refusals-- > 0 ? { OUT1: 'Busy' } : obey(command));
    const url = `http://127.0.0.1:${await listenOn(http.createServer(moduleListener(device)))}`;
    const { node, unload } = await deploy([
      { id: 'module', type: 'alcobarrier-connection', url },
      { id: 'node', type: 'alcobarrier', connection: 'module' },
    ]);
    const pulsing = node.ask({ action: 'pulse', payload: { point: 'output1', ms: 20 } });
    const writing = node.ask({ action: 'write', payload: { output2: true } });
    assert.deepEqual((await node.ask({ action: 'cancel' })).payload, { cancelled: 0 });
    await Promise.all([pulsing, writing]);
    assert.deepEqual([device.status.OUT1, device.status.OUT2, refusals], ['Off', 'On', -1]);
    node.node.receive({ action: 'pulse', payload: { point: 'output1', ms: 60_000 } });
    await until(() => device.status.OUT1 === 'On');
    await unload();
    assert.equal(device.status.OUT1, 'Off');
  });
});
