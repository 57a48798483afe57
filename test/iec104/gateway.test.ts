// Modbus devices handed up over IEC 104 in a whole Node-RED, with our own client as the SCADA.
import assert from 'node:assert/strict';
import { profileFromText } from '../../lib/loading/load';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { deploy } from '../support/flow';
import { deviceOptions } from '../support/modbus';
import { startNodeRed } from '../support/node-red';
import { until } from '../support/scope';
import { freePort, serve } from '../support/wire';

const GATE = `
format: 1
id: gate
modbus:
  points:
    level: {table: holding, address: 0, scale: 0.1, writable: true, max: 50, simulate: 21.5}
    open: {table: coil, address: 0, writable: true, simulate: false}
`;
const layout = (sources) => {
  const points = Object.entries(sources).map(([name, topic], index) => [
    [`${name}Level`, { address: 10 + index, type: 'float', source: `${topic}/level`, writable: true }],
    [`${name}Open`, { address: 20 + index, type: 'single', source: `${topic}/open`, writable: true, select: true }],
  ]);
  return JSON.stringify({ format: 1, id: 'site', iec101: { points: Object.fromEntries(points.flat()) } });
};
const SITE = layout({ north: 'north', east: 'yard/east', west: 'yard/west' });

describe('a gateway from Modbus to IEC 104', function () {
  this.timeout(120_000);

  it('follows its devices through faults and deploys, and leads each command to its own', async () => {
    const simulator = simulateModbus(deviceOptions(profileFromText(GATE, {}), { framing: 'tcp' }));
    const far = await serve(simulator);
    const port = await freePort();
    const polling = { type: 'modbus-device', profile: 'gate', interval: 50, onChange: true };
    const placed = [
      { id: 'north', name: 'north', ...polling, connection: 'wire', output: 'points', wires: [['out'], ['server']] },
      { id: 'out', type: 'link out', links: ['in'], wires: [] },
      { id: 'in', type: 'link in', wires: [['change', 'switch']] },
      { id: 'change', type: 'change', rules: [{ t: 'delete', p: 'payload', pt: 'msg' }], wires: [[]] },
      { id: 'switch', type: 'switch', property: 'topic', rules: [{ t: 'nnull' }], wires: [['delay']] },
      {
        id: 'delay',
        type: 'delay',
        pauseType: 'delay',
        timeout: 20,
        timeoutUnits: 'milliseconds',
        wires: [['server']],
      },
      {
        ...{ id: 'yard', name: 'yard', ...polling, connection: 'bus', unitId: '1=east, 2=west' },
        ...{ keepAction: false, wires: [['server'], ['server']] },
      },
      { id: 'catch', type: 'catch', scope: ['north', 'yard'], wires: [['server']] },
      {
        ...{ id: 'server', type: 'field-iec104-server', listener: 'port', profile: 'site', writes: 'forward' },
        wires: [['north', 'yard'], []],
      },
      // It keeps the port open while the other is redeployed.
      { id: 'second', type: 'field-iec104-server', listener: 'port', profile: 'site', commonAddress: 2, wires: [] },
    ];
    const flowWith = (changes = {}) => [
      { id: 'tab', type: 'tab' },
      { id: 'wire', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port: far.port },
      { id: 'bus', type: 'field-connection', transport: 'simulated' },
      { id: 'gate', type: 'device-profile', source: 'text', text: GATE },
      { id: 'site', type: 'device-profile', source: 'text', text: SITE },
      { id: 'port', type: 'field-listener', port },
      ...placed.map((node) => ({ ...node, z: 'tab', x: 0, y: 0, ...changes[node.id] })),
    ];
    const red = await startNodeRed(flowWith());
    const redeploy = async (changes, type = 'nodes') => {
      const headers = { 'Content-Type': 'application/json', 'Node-RED-Deployment-Type': type };
      const body = JSON.stringify(flowWith(changes));
      assert.equal((await fetch(`${red.url}/flows`, { method: 'POST', headers, body })).status, 204);
    };
    const { scada } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port },
      { id: 'site', type: 'device-profile', source: 'text', text: SITE },
      { id: 'scada', type: 'field-iec104-client', connection: 'line', profile: 'site', commandTimeout: 15_000 },
    ]);
    const shows = async (expected) => {
      const image = () => Object.assign({}, ...scada.data.map(({ payload }) => payload));
      const shown = () => Object.fromEntries(Object.keys(expected).map((name) => [name, image()[name]]));
      await until(() => JSON.stringify(shown()) === JSON.stringify(expected)).catch(() => undefined);
      assert.deepEqual(shown(), expected);
    };
    const write = (payload) => scada.ask({ action: 'write', payload });
    const all = { northLevel: 21.5, westLevel: 21.5, northOpen: false, eastOpen: false, westOpen: false };
    await shows(all);
    // The port may not have been open yet at the client's first try.
    scada.events.length = 0;

    await write({ westOpen: true });
    await write({ northLevel: 30 });
    await assert.rejects(write({ westLevel: 51 }), { code: 'REJECTED' });
    await shows(Object.assign(all, { northLevel: 30, eastLevel: 21.5, westOpen: true }));

    await far.close();
    await shows({ ...all, northLevel: null, northOpen: null });
    await assert.rejects(write({ northOpen: true }), { code: 'REJECTED' });
    await serve(simulator, far.port);
    await shows({ northOpen: false });

    scada.data.length = 0;
    await redeploy({ server: { name: 'renamed' } });
    await until(() => scada.events.some(({ event }) => event === 'initialised'));
    await shows({ northOpen: false, westOpen: true });
    await redeploy({ server: { name: 'renamed' }, yard: { d: true } });
    await shows({ northOpen: false, eastOpen: null, westOpen: null });
    await redeploy({ server: { d: true } });
    await shows({ northOpen: null });
    assert.deepEqual(
      scada.events.filter(({ event }) => event === 'offline'),
      [],
    );

    await redeploy({}, 'full');
    await shows({ northOpen: false, eastOpen: false });
    assert.doesNotMatch(red.output(), /\[error\]/);
  });
});
