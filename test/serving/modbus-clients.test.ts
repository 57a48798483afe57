// The server and the bridge, as programs that others wrote see them.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { join } from 'node:path';
import { describeWith, PYTHON, serialPair, start } from '../support/programs';
import { freePort } from '../support/wire';
import { serving } from './modbus-rig';

async function run(command, args) {
  const { child, output } = start(command, args.map(String));
  await once(child, 'close');
  return output();
}

/** A server that accepts writes, and the port or path at which it is reached. */
async function serverAt(framing, way) {
  const more = { framing, writes: 'accept' };
  if (way === 'a socket') return (await serving(more)).port;
  const { near, far } = await serialPair();
  const place = { transport: 'serial', path: near };
  const port = await freePort();
  const bridge = [
    { id: 'front', type: 'field-listener', port },
    { id: 'bus', type: 'field-connection', path: far },
    { id: 'bridge', type: 'field-modbus-bridge', listener: 'front', connection: 'bus', readOnly: false, timeout: 4000 },
  ];
  await serving(more, { place, others: way === 'a bridge' ? bridge : [] });
  return way === 'a bridge' ? port : far;
}

describeWith(['pymodbus', 'socat'], 'pymodbus’s client', () => {
  for (const [framing, way] of [
    ['tcp', 'a socket'],
    ['rtu', 'a socket'],
    ['ascii', 'a socket'],
    ['rtu', 'a serial line'],
    ['ascii', 'a serial line'],
    ['rtu', 'a bridge'],
  ]) {
    it(`uses every function in ${framing} over ${way}`, async () => {
      const place = await serverAt(framing, way);
      const output = await run(PYTHON, [
        join(__dirname, 'pymodbus_client.py'),
        way === 'a bridge' ? 'tcp' : framing,
        place,
      ]);
      assert.match(output, /^\{/);
      assert.deepEqual(JSON.parse(output), {
        holding: [0x4366, 0x8000, 65_536 - 123, 7, 1, 70_000 - 65_536, 1],
        input: [1, 100_000 - 65_536],
        discrete: true,
        writeFailed: [false, false, false, false, false],
        coils: [false, true, false],
        written: [999, 2, 3, 3],
        exception: 2,
        product: 'plant',
      });
    });
  }
});

describeWith(['mbpoll', 'socat'], 'mbpoll', () => {
  for (const [framing, way] of [
    ['tcp', 'a socket'],
    ['rtu', 'a serial line'],
    ['rtu', 'a bridge'],
  ]) {
    it(`reads and writes in ${framing} over ${way}`, async () => {
      const place = await serverAt(framing, way);
      const where =
        way === 'a serial line'
          ? ['-m', 'rtu', '-b', 9600, '-P', 'none', place]
          : ['-m', 'tcp', '-p', place, '127.0.0.1'];
      const mbpoll = (options, ...values) =>
        run('mbpoll', ['-1', '-0', '-B', '-o', 5, ...options, ...where, ...values]);
      assert.match(await mbpoll(['-r', 0, '-t', '4:float']), /\[0\]:\s+230.5\n/);
      assert.match(await mbpoll(['-r', 4, '-t', '4:int'], 123_456), /Written 1/);
      assert.match(await mbpoll(['-r', 4, '-t', '4:int']), /\[4\]:\s+123456\n/);
      assert.match(await mbpoll(['-r', 0, '-c', 3, '-t', 0]), /\[0\]:\s+1\n\[1\]:\s+0\n\[2\]:\s+1\n/);
      assert.match(await mbpoll(['-r', 7, '-t', 4]), /Illegal data address/);
    });
  }
});
