import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { deployBoiler, onPort, simulatedBoilers } from '../support/boiler';
import { deploy } from '../support/flow';
import { describeWith, PYTHON, start } from '../support/programs';
import { bytes, cleanUp, until } from '../support/scope';

const overUdp = (port) => onPort(port, { transport: 'udp' });

async function bound() {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  let closing;
  const close = () => (closing ??= once(socket.close(), 'close'));
  cleanUp(close);
  return { socket, port: socket.address().port, close };
}

/** A boiler whose nth answer meets the nth of `fates`: `(answer, send, sender) => …`. The rest are simply sent. */
async function boilerWith(fates, properties = {}) {
  const { socket, port } = await bound();
  const asked = [];
  socket.on('message', (request, sender) => {
    const send = (datagram) => socket.send(datagram, sender.port, '127.0.0.1');
    const fate = fates[asked.push(request) - 1] ?? send;
    factory((answer) => (fate === send ? send(answer) : fate(answer, send, sender))).receive(request);
  });
  const factory = simulatedBoilers([1], properties.framing);
  const device = await deployBoiler({ timeout: 300, retries: 3, ...properties }, overUdp(port));
  const read = async (address) =>
    (await device.ask({ action: 'readRegisters', payload: { address } })).payload.values[0];
  return { ...device, asked, read };
}

const withValue = (answer, hex) => Buffer.concat([answer.subarray(0, -2), bytes(hex)]);

describe('Modbus over UDP', () => {
  it('asks again for a lost read, and never for a lost write', async () => {
    const lose = () => undefined;
    const device = await boilerWith([lose, lose]);
    const write = device.ask({ action: 'write', payload: { limit: 1 } });
    await assert.rejects(write, { code: 'TIMEOUT', message: /\(UDP\).*may have been carried out/ });
    assert.equal(device.asked.length, 1);
    await device.read(10).catch(() => undefined);
    assert.equal(await device.read(10), 600);
    const lossy = await device.unload().then(() => boilerWith([lose]));
    assert.equal(await lossy.read(10), 600);
  });

  for (const framing of ['tcp', 'rtu']) {
    it(`takes no doubled answer for the next, in ${framing} framing`, async () => {
      let first;
      const fates = [
        (answer, send) => send((first = answer)),
        (answer, send) => [first, answer].forEach((each) => send(each)),
      ];
      const device = await boilerWith(fates, { framing });
      assert.deepEqual([await device.read(10), await device.read(13)], [600, 95]);
    });
  }

  it('takes no late answer for the retry’s', async () => {
    let late;
    const fates = [
      (answer) => (late = withValue(answer, '0BAD')),
      (answer, send) => send(answer),
      (answer, send) => [late, answer].forEach((each) => send(each)),
    ];
    const device = await boilerWith(fates);
    assert.deepEqual([await device.read(10), await device.read(13)], [600, 95]);
  });

  it('fills no cut answer up from the next datagram, and finds none inside another', async () => {
    const fate = (answer, send) => {
      const nested = Buffer.concat([bytes('FFFF 0000 000E 01 03 0B'), withValue(answer, '0BAD')]);
      for (const each of [answer.subarray(0, -2), bytes('0BAD'), Buffer.alloc(0), nested, answer]) send(each);
    };
    assert.equal(await (await boilerWith([fate])).read(10), 600);
  });

  it('hears nothing from another port', async () => {
    const { socket: stranger } = await bound();
    const fate = (answer, send, { port }) =>
      stranger.send(withValue(answer, '0BAD'), port, '127.0.0.1', () => send(answer));
    assert.equal(await (await boilerWith([fate])).read(10), 600);
  });

  it('says that nothing listens, and is online once something does', async () => {
    const { port, close } = await bound();
    await close();
    const device = await deployBoiler({ interval: 20 }, overUdp(port));
    assert.match((await until(() => device.events[0])).payload.message, /nothing listens/);
    const socket = createSocket('udp4').bind(port, '127.0.0.1');
    cleanUp(() => socket.close());
    const factory = simulatedBoilers();
    socket.on('message', (request, from) =>
      factory((answer) => socket.send(answer, from.port, '127.0.0.1')).receive(request),
    );
    await until(() => device.data.length > 0);
    assert.deepEqual(
      device.events.map(({ event }) => event),
      ['offline', 'online'],
    );
  });
});

describeWith(['pymodbus'], 'Modbus over UDP, to pymodbus', () => {
  for (const [framing, given] of Object.entries({ tcp: '', rtu: 'rtu' })) {
    it(`reads and writes in ${framing} framing`, async () => {
      const { port, close } = await bound();
      await close();
      const { output } = start(PYTHON, [
        require.resolve('../support/pymodbus_server.py'),
        framing,
        'udp',
        String(port),
      ]);
      await until(() => output().includes('ready')).catch(() => assert.fail(output()));
      const { device } = await deploy([
        { id: 'line', type: 'field-connection', ...overUdp(port) },
        { id: 'device', type: 'modbus-device', connection: 'line', framing: given, timeout: 10_000 },
      ]);
      await device.ask({ action: 'writeRegisters', payload: { address: 108, values: [1, 2] } });
      const { payload } = await device.ask({ action: 'readRegisters', payload: { address: 107, count: 3 } });
      assert.deepEqual(payload.values, [555, 1, 2]);
    });
  }
});
