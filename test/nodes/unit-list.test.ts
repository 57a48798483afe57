import assert from 'node:assert/strict';
import { readUnitList } from '../../lib/base/input';
import { simulatorOf } from '../../lib/cli/simulators';
import { deployBoiler, onPort, simulatedBoilers } from '../support/boiler';
import { bytes, until } from '../support/scope';
import { freePort, listen, serve } from '../support/wire';

const listOf = (value) => readUnitList('unitId', value, { min: 0, max: 255 })?.map(({ id, label }) => `${id}:${label}`);

describe('a list of units', () => {
  it('is read as people write it', () => {
    assert.deepEqual(listOf(' 1-3, 0x10;7 = котёл 2 ,'), ['1:1', '2:2', '3:3', '16:16', '7:котёл 2']);
    assert.deepEqual(listOf([4, '5–6']), ['4:4', '5:5', '6:6']);
    for (const single of [7, '7', '0x10', '', undefined]) assert.equal(listOf(single), undefined);
  });

  it('is refused with the entry at fault', () => {
    const faults = { '1-256': /"1-256"/, '5-3': /"5-3"/, '1 2': /"1 2"/, '1-3,2': /unit 2 twice/, ',': /a list like/ };
    const names = { '1=a,2=a': /"a" twice/, '1=2': /not a number/, '1=a/b': /no \//, '1=': /A name/, '1-2=a': /1-2=a/ };
    for (const [list, message] of Object.entries({ ...faults, ...names })) assert.throws(() => listOf(list), message);
  });

  it('gives each unit its own data, topic and events', async () => {
    const device = await deployBoiler({ name: 'heat', unitId: '1=kitchen, 2', interval: 60_000 });
    await until(() => device.data.length === 2);
    const expected = [
      ['heat/kitchen', 1],
      ['heat/2', 2],
    ];
    for (const messages of [device.data, device.events])
      assert.deepEqual(
        messages.map(({ topic, unitId }) => [topic, unitId]),
        expected,
      );
    assert.deepEqual(device.statuses().at(-1), { fill: 'green', shape: 'dot', text: '2/2 ✓' });
  });

  it('asks all units in one packet where requests may overlap, and gives each answer an id of its own', async () => {
    const sizes = [];
    const { port } = await listen((socket) => {
      const simulator = simulatedBoilers([1, 2, 3, 4])((data) => socket.write(data));
      socket.on('data', (chunk) => (sizes.push(chunk.length), simulator.receive(chunk)));
    });
    const properties = { unitId: '1-4', points: ['temperature'], interval: 60_000 };
    const device = await deployBoiler(properties, onPort(port, { maxInFlight: 4 }));
    await until(() => device.data.length === 4);
    // A Modbus TCP read is 12 bytes.
    assert.deepEqual(sizes, [48]);
    const ids = device.data.map(({ _msgid }) => _msgid).filter((id) => /^[\da-f]{16}$/.test(id));
    assert.equal(new Set(ids).size, 4);
  });

  it('writes only to the unit that is named, and to none without one', async () => {
    const device = await deployBoiler({ unitId: '1=kitchen, 2=garage', output: 'points', points: ['setpoint'] });
    for (const [action, payload] of Object.entries({ write: { setpoint: 9 }, pulse: { point: 'pump', ms: 1 } }))
      await assert.rejects(device.ask({ action, payload }), { code: 'BAD_INPUT', message: /needs msg.unitId/ });
    await assert.rejects(device.ask({ unitId: 'garag' }), /no unit "garag"/);
    const reply = await device.ask({ action: 'write', payload: { setpoint: 30 }, unitId: 'garage' });
    assert.deepEqual([reply.topic, reply.unitId], ['boiler/garage', 2]);
    await device.ask({ card: 7 });
    await until(() => device.data.length === 2);
    assert.deepEqual(
      device.data.map(({ topic, unitId, payload, card }) => [topic, unitId, payload, card]),
      [
        ['boiler/kitchen/setpoint', 1, 60, 7],
        ['boiler/garage/setpoint', 2, 30, 7],
      ],
    );
  });

  it('reads the others before a silent unit, and names that one in the error and the status', async () => {
    const { port } = await serve(simulatedBoilers([2, 3]));
    const device = await deployBoiler({ unitId: '1=attic, 2-3', timeout: 400, retries: 0 }, onPort(port));
    await assert.rejects(device.ask({ topic: 'all' }), { code: 'TIMEOUT', message: /1 of 3 units .*: attic\./ });
    await until(() => device.data.length === 2);
    assert.deepEqual(
      device.data.map(({ topic }) => topic),
      ['all/2', 'all/3'],
    );
    assert.equal(device.statuses().at(-1).text, '2/3 ✓  ✗ attic');
    assert.equal(device.events.find(({ event }) => event === 'offline').unitId, 1);

    const asked = [];
    const line = device.node._flow.getNode('line').provided;
    line.watch(({ kind, bytes }) => kind === 'request' && asked.push(bytes[6]));
    await assert.rejects(device.ask({ points: ['setpoint'] }), { code: 'TIMEOUT' });
    assert.deepEqual(asked, [2, 3, 1]);
  });

  it('reads more units than the queue holds', async () => {
    const device = await deployBoiler({ unitId: '1-40' }, { transport: 'simulated', queueLimit: 2 });
    await device.ask();
    await until(() => device.data.length === 40);
    assert.equal(device.endings.length, 1);
  });

  it('logs a connection that is down once, and tells it for each unit', async () => {
    const device = await deployBoiler({ unitId: '1-5', interval: 1000 }, onPort(await freePort()));
    await until(() => device.events.length === 5);
    assert.equal(device.logged().length, 1);
    assert.equal(device.statuses().at(-1).text, 'status.offline.OFFLINE');
  });

  it('scans without a unit, and reaches a unit outside the list', async () => {
    const { port } = await serve(simulatedBoilers([1, 2, 9]));
    const device = await deployBoiler({ name: 'heat', unitId: '1-2' }, onPort(port));
    const scan = await device.ask({ action: 'scan', payload: { from: 9, to: 9 } });
    assert.deepEqual([scan.topic, scan.unitId, scan.payload[0].unitId], ['heat', undefined, 9]);
    const other = await device.ask({ unitId: 9 });
    assert.deepEqual([other.topic, other.unitId], ['heat/9', 9]);
  });

  it('has no broadcast among its units', async () => {
    const device = await deployBoiler({ unitId: '0-3' });
    await assert.rejects(device.ask(), /0 in its list/);
  });

  it('is served by fieldline simulate, one answer to a request', () => {
    const answers = [];
    const { factory } = simulatorOf('reference-plc', { address: '3-4,9' });
    const simulator = factory((answer) => answers.push(answer[6]));
    for (const unit of ['03', '04', '05', '09', 'ff']) simulator.receive(bytes(`0001 0000 0006 ${unit} 03 0000 0001`));
    assert.deepEqual(answers, [3, 4, 9, 255]);
  });
});
