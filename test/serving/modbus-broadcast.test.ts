import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { rtu } from '../../lib/protocols/modbus/frames/rtu';
import { onPort } from '../support/boiler';
import { bytes, until } from '../support/scope';
import { listen } from '../support/wire';
import { pdu, serverNode, serving } from './modbus-rig';
import { dial } from './raw-client';

const frame = (unitId, text) => rtu.encode({ unitId, pdu: bytes(text) });
const SET_TO_42 = '06 0003 002A';

/** The setpoint's answer, which also shows that nothing else was sent before it. */
async function setpointOf(client, unitId) {
  client.socket.write(frame(unitId, '03 0003 0001'));
  return hex((await client.take(7)).subarray(0, -2));
}

describe('a broadcast to a listener in RTU framing', () => {
  it('is carried out by each server, and answered by none', async () => {
    const accepting = { framing: 'rtu', writes: 'accept' };
    const others = [serverNode({ id: 'second', unitId: 2, ...accepting })];
    const { port, writes, second } = await serving(accepting, { others });
    const client = await dial(port);
    client.socket.write(frame(0, SET_TO_42));
    await until(() => writes.length > 0 && second.data.length > 0);
    assert.deepEqual(
      [...writes, ...second.data].map(({ payload }) => payload),
      [{ setpoint: 42 }, { setpoint: 42 }],
    );
    assert.equal(await setpointOf(client, 1), pdu('01 03 02 002A'));
    assert.equal(await setpointOf(client, 2), pdu('02 03 02 002A'));
  });

  for (const [units, passed] of [
    ['0, 5', [`00 ${SET_TO_42}`, '05 03 0000 0001']],
    ['5', ['05 03 0000 0001']],
  ]) {
    it(`crosses a bridge only if that has unit 0: units ${units}`, async () => {
      let heard = Buffer.alloc(0);
      const far = await listen((socket) => socket.on('data', (chunk) => (heard = Buffer.concat([heard, chunk]))));
      const bridge = { type: 'field-modbus-bridge', listener: 'port', connection: 'line', readOnly: false, units };
      const others = [
        { id: 'line', type: 'field-connection', ...onPort(far.port) },
        { id: 'bridge', ...bridge, clientFraming: 'rtu', framing: 'rtu', timeout: 10_000 },
      ];
      const { port, writes } = await serving({ framing: 'rtu', writes: 'accept' }, { others });
      await until(() => far.sockets.size > 0);
      const client = await dial(port);
      client.socket.write(frame(0, SET_TO_42));
      await until(() => writes.length > 0 && heard.length >= 8 * (passed.length - 1));
      client.socket.write(frame(5, '03 0000 0001'));
      await until(() => heard.length >= 8 * passed.length);
      assert.deepEqual(
        hex(heard)
          .match(/(\w\w ?){8}/g)
          .map((each) => each.slice(0, 17)),
        passed.map(pdu),
      );
    });
  }
});
