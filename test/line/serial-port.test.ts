import assert from 'node:assert/strict';
import { SerialTransport } from '../../lib/line/streams/serial';
import { readSerialSettings } from '../../lib/line/streams/serial-settings';
import { describeWith, serialPair } from '../support/programs';
import { cleanUp, until } from '../support/scope';

async function open(path) {
  const [heard, losses] = [[], []];
  const events = { data: (chunk) => heard.push(chunk), lost: (reason) => losses.push(reason) };
  const stream = await new SerialTransport(path, readSerialSettings({}), 'test').open(events);
  cleanUp(() => stream.close());
  return { stream, losses, heard: () => Buffer.concat(heard) };
}

describeWith(['socat'], 'a serial port that takes bytes more slowly than they come', () => {
  it('sends them all, in order', async () => {
    const pair = await serialPair();
    const [near, far] = [await open(pair.near), await open(pair.far)];
    const frames = Array.from({ length: 240 }, (_, index) => Buffer.alloc(256, index));
    for (const frame of frames) near.stream.write(frame);
    await until(() => far.heard().length >= 240 * 256);
    assert.ok(far.heard().equals(Buffer.concat(frames)));
    assert.deepEqual(near.losses, []);
  });

  it('is lost once 64 KB wait', async () => {
    const { stream, losses } = await open((await serialPair()).near);
    stream.write(Buffer.alloc(1 << 20));
    assert.deepEqual(losses, ['it takes no more bytes']);
  });
});
