import assert from 'node:assert/strict';
import { readAddressList } from '../../lib/base/address-list';
import { Channel } from '../../lib/line/channel';
import { HostChoosingLine, MAX_FAR_ENDS } from '../../lib/line/host-choosing-line';
import { DEFAULT_OPTIONS } from '../../lib/line/options';
import { TCP } from '../../lib/line/streams/tcp';
import { deployBoiler, onPort, servedBoilers, simulatedBoilers } from '../support/boiler';
import { deploy } from '../support/flow';
import { cleanUp, until } from '../support/scope';
import { fakeClock, serve } from '../support/wire';

const LOCAL = { allowHosts: '127.0.0.1/32, LocalHost' };
const write = { action: 'write', payload: { limit: 1 } };

describe('allowHosts', () => {
  it('lets an input choose the far end for reads, writes and pulses', async () => {
    const [own, other] = [await servedBoilers(), await servedBoilers()];
    const device = await deployBoiler({}, onPort(own.port, LOCAL));
    const there = { host: '127.0.0.1', port: other.port };
    await device.ask({ ...write, ...there, deadline: Date.now() + 60_000 });
    await device.ask({ action: 'pulse', payload: { point: 'pump', ms: 1 }, host: `127.0.0.1:${other.port}` });
    const [far, near] = [await device.ask({ port: String(other.port) }), await device.ask({ host: '127.0.0.1' })];
    assert.deepEqual([far.topic, far.payload.limit], [`boiler/127.0.0.1:${other.port}/1`, 1]);
    assert.deepEqual([near.topic, near.payload.limit], ['boiler/1', 95]);
    assert.deepEqual([own.writes().length, other.writes().length], [0, 3]);
  });

  it('refuses a host outside the list, however it is written', async () => {
    const own = await servedBoilers();
    const device = await deployBoiler({}, onPort(own.port, { allowHosts: '127.0.0.2' }));
    for (const host of ['127.0.0.1', 'localhost', '127.1', '::ffff:127.0.0.1', 2_130_706_433, ['127.0.0.1']])
      await assert.rejects(device.ask({ ...write, host }), { code: 'BAD_INPUT' }, String(host));
    await assert.rejects(device.ask({ port: own.port }), { code: 'BAD_INPUT', message: /allowHosts/ });
    assert.deepEqual(own.asked, []);
  });

  it('is needed for msg.host to mean anything', async () => {
    const [own, other] = [await servedBoilers(), await servedBoilers()];
    await (await deployBoiler({}, onPort(own.port))).ask({ ...write, host: '127.0.0.1', port: other.port });
    assert.deepEqual([own.asked.length, other.asked.length], [1, 0]);
  });

  it('needs no host of its own, reads a list, and closes its sockets when idle and at a deploy', async () => {
    const { port, sockets } = await serve(simulatedBoilers([1, 2]));
    for (const closeWhenIdle of [20, 600_000]) {
      const device = await deployBoiler({ unitId: '1=a, 2=b' }, { transport: 'tcp', closeWhenIdle, ...LOCAL });
      await assert.rejects(device.ask(), /no host of its own/);
      await device.ask({ host: 'localhost', port });
      await until(() => device.data.length === 2);
      assert.deepEqual([device.data[1].topic, device.data[1].unitId], [`boiler/localhost:${port}/b`, 2]);
      if (closeWhenIdle === 20) await until(() => sockets.size === 0);
      else assert.equal(sockets.size, 1);
      await device.unload();
      await until(() => sockets.size === 0);
    }
  });

  it('keeps a station’s command for another host from its own', async () => {
    const [own, other] = [await servedBoilers(), await servedBoilers()];
    const { rtu } = await deploy([
      { id: 'line', type: 'field-connection', ...onPort(own.port, LOCAL) },
      { id: 'rtu', type: 'iec101-slave-poll', connection: 'line', interval: 0 },
    ]);
    const command = { action: 'command', payload: { address: 1, type: 45, value: true }, port: other.port };
    await assert.rejects(rtu.ask(command), { code: 'BAD_INPUT', message: /own host/ });
  });

  it('gives up the longest unused line for a new one, and refuses one more when all are busy', async () => {
    const clock = fakeClock();
    let open = 0;
    const stream = { write: () => undefined, close: async () => void open-- };
    const transportTo = () => ({ capabilities: TCP, name: 'memory', open: async () => (open++, stream) });
    const allowed = readAddressList('allowHosts', '127.0.0.1');
    const line = new HostChoosingLine(DEFAULT_OPTIONS, { allowed, host: undefined, port: 1, transportTo });
    cleanUp(() => void line.close());
    const user = new Channel(line);
    const ask = (port) => {
      const channel = line.channelTo({ host: '127.0.0.1', port }, user);
      const session = channel.session(channel.line.device({ key: 'a', label: 'a' }), 'request');
      return session.exchange({ request: Buffer.of(1), timeoutMs: 100, answerBytes: 0 });
    };
    const all = Promise.all(Array.from({ length: MAX_FAR_ENDS }, (_, index) => ask(index + 1)));
    assert.throws(() => ask(1000), { code: 'QUEUE_FULL' });
    await Promise.all([all, clock.tickAsync(200)]);
    await Promise.all([ask(1000), clock.tickAsync(200)]);
    assert.equal(open, MAX_FAR_ENDS);
    await clock.tickAsync(10_000);
    assert.equal(open, 0);
  });
});
