import assert from 'node:assert/strict';
import { until } from '../support/scope';
import { plain } from './scada';
import { server, THEN_TAG } from './server-rig';

const text = `
format: 1
id: site
timeZone: UTC
iec101:
  points:
    breaker: {address: 1, type: double}
    hertz: {address: 2}
    starts: {address: 3, type: starts}
    trips: {address: 4, type: trips}
    tap: {address: 5, type: step, writable: true}
    key: {address: 6, command: 51, writable: true, role: password}
`;

async function connected(properties = {}, others = []) {
  const rig = await server(properties, { text, others });
  const client = await rig.connect();
  const eventOf = async (payload, more?) => (rig.feed(payload, more), (await client.next())[0]);
  return { ...rig, client, eventOf };
}

const event = (type, object) => plain(`${type} 01 03 00 0100 ${object} ${THEN_TAG}`)[0];

describe('an IEC 104 server’s objects', () => {
  it('take a double point as a boolean, or as its code on the wire', async () => {
    const { eventOf } = await connected();
    for (const [breaker, state] of [
      [true, '02'],
      [false, '01'],
      [2, '02'],
      [0, '00'],
      [1, '01'],
    ]) {
      assert.equal(await eventOf({ breaker }), event('1f', `010000 ${state}`));
    }
  });

  it('carry NT, BL and SB as they came', async () => {
    const { eventOf } = await connected();
    await eventOf({ hertz: 50 });
    for (const [hertz, flags] of [
      ['notTopical', '40'],
      ['blocked', '10'],
      ['substituted', '20'],
    ]) {
      assert.equal(await eventOf({ hertz: 50 }, { quality: { hertz } }), event('24', `020000 00004842 ${flags}`));
    }
  });

  it('pack a protection’s starts and trips, with the elapsed time marked invalid', async () => {
    const { eventOf } = await connected();
    assert.equal(await eventOf({ starts: ['general', 'phase2', 'earth'] }), event('27', '030000 15 08 0000'));
    assert.equal(await eventOf({ trips: ['general', 'phase3'] }), event('28', '040000 09 08 0000'));
    // A name that is no phase leaves the last value, as invalid.
    assert.equal(await eventOf({ trips: ['phase4'] }), event('28', '040000 09 88 0000'));
  });

  it('hand a regulating step to the flow as lower or higher', async () => {
    const { client, writes, node } = await connected({ writes: 'forward' });
    for (const [index, code] of ['01', '02'].entries()) {
      client.send(`2f 01 06 00 0100 050000 ${code}`);
      node.receive(await until(() => writes[index]));
      await client.next(2);
    }
    assert.deepEqual(
      writes.map(({ payload }) => payload),
      [{ tap: 'lower' }, { tap: 'higher' }],
    );
  });

  it('show a password neither to a monitor nor in an event', async () => {
    const { client, flow, told } = await connected({}, [{ id: 'monitor', type: 'bus-monitor', listener: 'port' }]);
    await client.ask('33 01 06 00 0100 060000 29090b00');
    await client.ask('66 01 05 00 0100 020000');
    const shown = () => JSON.stringify([flow.monitor.data.map(({ payload }) => payload), told('writeRefused')]);
    await until(() => shown().includes('66 01 05 00 01 00 02 00 00') && told('writeRefused').length > 0);
    assert.doesNotMatch(shown(), /29 ?09 ?0b|0b0929|723241/i);
  });
});
