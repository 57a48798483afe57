import assert from 'node:assert/strict';
import { Socket } from 'node:net';
import sinon from 'sinon';
import { Client } from '../../lib/line/listener/client';
import { SerialTransport } from '../../lib/line/streams/serial';
import { readSerialSettings } from '../../lib/line/streams/serial-settings';
import { listenerStatus } from '../../nodes/common/listener-status';
import { createListener } from '../../nodes/field-listener/create-listener';
import { describeWith, serialPair } from '../support/programs';
import { cleanUp, pause, until } from '../support/scope';
import { freePort, listen } from '../support/wire';
import { dial } from './raw-client';

const echo = (client) => ({ receive: (chunk) => client.write(chunk) });
const protocolOf = (accept, name = 'Echo') => ({ name, usualPort: 7, create: () => ({ accept }) });

function started(config, accept = echo) {
  const listener = createListener(config, 'test');
  const events = [];
  listener.observe((event) => events.push(event));
  cleanUp(() => listener.close());
  return { listener, events, membership: listener.join(protocolOf(accept)) };
}

async function opened(config = {}, accept = echo) {
  const port = await freePort();
  const rig = started({ port, ...config }, accept);
  await until(() => rig.listener.isOpen);
  return { ...rig, port };
}

async function assertEchoes(client) {
  client.socket.write('ping');
  assert.equal(String(await client.take(4)), 'ping');
}

describe('a listener', () => {
  it('listens on loopback unless told otherwise, and shows its clients', async () => {
    const { listener, port } = await opened();
    assert.equal(listener.name, `127.0.0.1:${port}`);
    assert.equal(listenerStatus(listener).text, 'status.noClients');
    for (const from of ['127.0.0.1', '127.0.0.2', '127.0.0.1']) await assertEchoes(await dial(port, from));
    assert.equal(listenerStatus(listener).text, '2 × 127.0.0.1, 127.0.0.2');
  });

  it('names a busy port once, and takes it when it is free', async () => {
    const other = await listen(() => undefined);
    const { listener, events } = started({ port: other.port });
    await until(() => listener.error);
    assert.match(listener.error.message, /Cannot listen on 127.0.0.1:\d+ \(EADDRINUSE\). The port is in use/);
    await pause(400);
    await other.close();
    await until(() => listener.isOpen);
    await assertEchoes(await dial(other.port));
    assert.deepEqual(
      events.map(({ event }) => event),
      ['listenerDown', 'listening', 'clientConnected'],
    );
  });

  it('refuses an address outside its list, and tells of it once', async () => {
    const { listener, port, events } = await opened({ allow: '127.0.0.2/31' });
    for (let count = 0; count < 3; count++) await (await dial(port)).hungUp();
    await assertEchoes(await dial(port, '127.0.0.3'));
    assert.equal(events.filter(({ event }) => event === 'clientRefused').length, 1);
    assert.equal([...listener.clients][0].peer.mayWrite, true);
  });

  it('without a list, lets a client from the network read but not write', async () => {
    const { listener, port } = await opened();
    const address = sinon.stub(Socket.prototype, '_getpeername').returns({ address: '::ffff:192.0.2.7', port: 1 });
    cleanUp(() => address.restore());
    await assertEchoes(await dial(port));
    address.restore();
    await assertEchoes(await dial(port));
    assert.deepEqual(
      [...listener.clients].map(({ peer }) => `${peer.host} ${peer.mayWrite}`),
      ['192.0.2.7 false', '127.0.0.1 true'],
    );
  });

  it('refuses one client too many, unless another has long been silent', async () => {
    const { listener, port } = await opened({ maxClients: 2 });
    const [silent, busy] = [await dial(port), await dial(port)];
    await (await dial(port)).hungUp();
    for (const client of listener.clients) client.heardAt -= 60_000;
    await assertEchoes(busy);
    await assertEchoes(await dial(port));
    await silent.hungUp();
    await assertEchoes(busy);
  });

  it('keeps its clients until its last member leaves, and then frees the port', async () => {
    const { listener, port, membership } = await opened();
    const second = listener.join(protocolOf(undefined));
    assert.equal(second.service, membership.service);
    assert.throws(() => listener.join(protocolOf(echo, 'Other')), /serves Echo already/);
    const client = await dial(port);
    await membership.leave();
    await assertEchoes(client);
    await second.leave();
    await client.hungUp();
    await listen(() => undefined, port);
  });

  it('stops reading a client that floods and never reads, and serves the others', async () => {
    let taken = 0;
    const { port } = await opened({}, (client) => ({
      receive(chunk) {
        taken += chunk.length;
        client.write(chunk.length === 4 ? chunk : Buffer.alloc(100 * chunk.length));
      },
    }));
    const flooder = await dial(port);
    flooder.socket.pause().write(Buffer.alloc(8 << 20));
    await until(async () => {
      const before = taken;
      await pause(50);
      return before > 0 && taken === before;
    });
    await assertEchoes(await dial(port));
    assert.ok(taken < 1 << 20, `${taken} bytes were taken`);
  });

  it('drops a client to which too much is unsent, and one whose handler throws', async () => {
    const { port, events } = await opened({}, (client) => ({
      receive(chunk) {
        if (String(chunk) === 'bad') throw new Error('oops');
        for (let count = 0; count < 64; count++) client.write(Buffer.alloc(1 << 20));
      },
    }));
    const reasons = () => events.flatMap(({ reason }) => reason ?? []);
    for (const [index, text] of ['more', 'bad'].entries()) {
      (await dial(port)).socket.pause().write(text);
      await until(() => reasons().length > index);
    }
    assert.deepEqual(reasons(), ['it stopped reading', 'a fault in Fieldline: oops']);
  });

  it('gives a flood to its handler a kilobyte in each turn, whole and in order', async () => {
    const client = new Client({ host: '', name: '', mayWrite: false }, { throttle() {}, close() {} });
    const [sent, slices] = [Buffer.from(Array.from({ length: 5000 }, (_, index) => index % 251)), []];
    client.start({ receive: (slice) => slices.push(slice) });
    client.received(sent.subarray(0, 4990));
    client.received(sent.subarray(4990));
    await new Promise(setImmediate);
    assert.equal(Buffer.concat(slices).length, 1024);
    await until(() => Buffer.concat(slices).equals(sent));
  });
});

describeWith(['socat'], 'a listener on a serial port', () => {
  it('serves again when the port is plugged back in', async () => {
    const first = await serialPair();
    const { listener } = started({ transport: 'serial', path: first.near });
    await until(() => listener.isOpen);
    await first.unplug();
    await until(() => listener.error && listener.clients.size === 0);
    const { far } = await serialPair(first.folder);
    await until(() => listener.isOpen);
    let heard = '';
    const events = { data: (chunk) => (heard += chunk), lost() {} };
    const master = await new SerialTransport(far, readSerialSettings({}), 'master').open(events);
    cleanUp(() => master.close());
    master.write(Buffer.from('ping'));
    await until(() => heard === 'ping');
  });
});
