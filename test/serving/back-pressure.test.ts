import assert from 'node:assert/strict';
import { Client } from '../../lib/line/listener/client';
import { numbersIn } from '../iec104/scada';
import { range, server } from '../iec104/server-rig';
import { helper } from '../support/flow';
import { until } from '../support/scope';
import { fakeClock } from '../support/wire';

/** A client whose far end has stopped reading while `stream.isFull` is set. It echoes. */
function echoing() {
  const stream = { isFull: true, isThrottled: false, written: [], closed: [] };
  const client = new Client(
    { host: 'far', name: 'far', mayWrite: true },
    {
      write: (chunk) => (stream.written.push(chunk), !stream.isFull),
      throttle: (isThrottled) => (stream.isThrottled = isThrottled),
      close: (reason) => stream.closed.push(reason),
    },
  );
  client.start({ receive: (chunk) => client.write(chunk), ended: () => undefined });
  return { client, stream };
}

describe('a client that is behind with reading', () => {
  it('is not listened to, and is then answered in full and in order', async () => {
    const { client, stream } = echoing();
    const sent = Buffer.from(range(1, 20_000));
    client.received(sent.subarray(0, 10));
    client.received(sent.subarray(10));
    await new Promise(setImmediate);
    assert.deepEqual([stream.written.length, stream.isThrottled], [1, true]);
    stream.isFull = false;
    client.drained();
    await until(() => Buffer.concat(stream.written).length >= sent.length);
    assert.deepEqual([Buffer.concat(stream.written), stream.isThrottled], [sent, false]);
  });

  it('is closed once 256 KB of its requests wait', () => {
    const { client, stream } = echoing();
    for (const size of [1, 256 * 1024]) client.received(Buffer.alloc(size));
    assert.deepEqual(stream.closed, []);
    client.received(Buffer.alloc(1));
    assert.match(stream.closed.join(), /faster than it can be answered/);
  });

  it('is kept for 30 s after it has closed its side', () => {
    const clock = fakeClock();
    const { client } = echoing();
    client.receivedEnd();
    clock.tick(29_999);
    assert.equal(client.closed, false);
    clock.tick(1);
    assert.equal(client.closed, true);
  });

  it('gets every IEC 104 event once it has caught up', async () => {
    const { connect, count } = await server();
    const scada = await connect();
    const [client] = helper.getNode('port').provided.clients;
    const { write } = client.stream;
    client.stream.write = (frame) => (write(frame), false);
    count(1, 100);
    await scada.next();
    assert.ok(numbersIn(scada.asdus).length < 100);
    client.stream.write = write;
    client.drained();
    await until(() => numbersIn(scada.asdus).length >= 100);
    assert.deepEqual(numbersIn(scada.asdus), range(1, 100));
  });
});
