// The example "Gateway to SCADA" in a whole Node-RED, with an IEC 104 client and a Modbus client on its ports.
import assert from 'node:assert/strict';
import { builtinProfile } from '../lib/devices/catalogue';
import { simulateModbus } from '../lib/protocols/modbus/server/simulate';
import { modbusClient, pdu } from './serving/modbus-rig';
import { readExample } from './support/examples';
import { deploy } from './support/flow';
import { deviceOptions } from './support/modbus';
import { redeploy, startNodeRed } from './support/node-red';
import { bytes, until } from './support/scope';
import { inject } from './support/tap';
import { freePort, serve } from './support/wire';

describe('the example Gateway to SCADA', function () {
  this.timeout(120_000);

  it('serves both protocols through a dead transducer, a refused command and a redeploy', async () => {
    const example = readExample('Gateway to SCADA.json', 0);
    const nodeOf = (name) => example.find(({ id }) => id === `fl-gateway-${name}`);
    const profile = builtinProfile('aet', nodeOf('transducerModel').settings);
    const simulator = simulateModbus(deviceOptions(profile, { framing: 'tcp' }));
    const transducer = await serve(simulator);
    const [iecPort, modbusPort] = [await freePort(), await freePort()];
    Object.assign(nodeOf('transducerLine'), { transport: 'tcp', host: '127.0.0.1', port: transducer.port });
    Object.assign(nodeOf('transducer'), { interval: 100 });
    Object.assign(nodeOf('trip'), { payload: '{"duration": 600000}' });
    nodeOf('iec104Port').port = iecPort;
    nodeOf('modbusPort').port = modbusPort;
    const red = await startNodeRed(example);
    const { scada } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port: iecPort },
      { id: 'signals', type: 'device-profile', source: 'text', text: nodeOf('signals').text },
      { id: 'scada', type: 'field-iec104-client', connection: 'line', profile: 'signals', commandTimeout: 15_000 },
    ]);
    const image = () => Object.assign({}, ...scada.data.map(({ payload }) => payload));
    const write = (payload) => scada.ask({ action: 'write', payload });
    const isMains = (volts) => volts > 225 && volts < 235;
    await until(() => isMains(image().voltage) && image().loadOffRelay === false);
    let plc = await modbusClient(modbusPort);
    const floatAt = async (address) => bytes(await plc.ask(`04 000${address} 0002`)).readFloatBE(2);
    const hasBits = (bits) => until(async () => (await plc.ask('02 0000 0002')) === pdu(`02 01 ${bits}`));
    assert.ok(isMains(await floatAt(2)));

    await write({ loadOff: true });
    await hasBits('02');
    assert.equal(await plc.ask('05 0001 FF00'), pdu('05 0001 FF00'));
    await hasBits('00');
    await until(() => image().loadOffRelay === false);

    await transducer.close();
    await until(() => image().voltage === null && image().current === null);
    assert.equal(await floatAt(2), NaN);
    assert.equal(Math.round(await floatAt(0)), 50);
    await serve(simulator, transducer.port);
    await until(() => isMains(image().voltage));

    await inject(red.url, 'fl-gateway-trip');
    await until(() => image().tripped && image().loadOffRelay && image().frequency === 48.5);
    await assert.rejects(write({ loadOn: true }), { code: 'REJECTED' });
    assert.equal(await plc.ask('05 0001 FF00'), pdu('85 04'));
    await hasBits('03');

    // The relay runs on and has no change to report, so the new servers must ask for its state.
    nodeOf('iec104').name = nodeOf('modbus').name = 'renamed';
    await redeploy(red.url, example, 'nodes');
    await plc.hungUp();
    scada.data.length = 0;
    await until(() => image().tripped && image().loadOffRelay && isMains(image().voltage));
    plc = await modbusClient(modbusPort);
    await hasBits('03');

    // A full deploy makes a new simulated relay, and no old command or state may come back.
    await redeploy(red.url, example, 'full');
    await until(() => image().tripped === false && image().loadOffRelay === false);
    await write({ loadOff: true });
    await until(() => image().loadOffRelay);
  });
});
