// The expected keys, classes and payloads are those of Home Assistant's MQTT integration.
import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { mqttClient, plainBroker } from './support/brokers';
import { readExample } from './support/examples';
import { startNodeRed } from './support/node-red';
import { describeWith } from './support/programs';
import { until } from './support/scope';
import { edited, inject, tapOf, withTap } from './support/tap';

const BASE = 'instruments/site1';

describeWith(['mosquitto'], 'the Home Assistant example', function () {
  this.timeout(90_000);

  it('announces each point, takes only fresh and sound commands, and shows nothing old or untrusted', async () => {
    const broker = await plainBroker();
    const home = await mqttClient(broker.port, '#');
    await home.publish(`${BASE}/plc/set/digitalOutput1`, 'ON', { retain: true });
    await home.publish(`${BASE}/removed/state`, 'online', { retain: true });
    await home.publish(`${BASE}/plc/value/removed`, '3.9', { retain: true });
    const flow = edited(readExample('Home Assistant.json', broker.port), {
      'fl-ha-meters': { unitId: '1=kitchen, 2=цех', interval: 60_000 },
      'fl-ha-plc': { interval: 100, onChange: true },
    });
    const source = { id: 'source', type: 'inject', z: 'fl-ha', x: 0, y: 0, wires: [['fl-ha-values']] };
    const settings = { mqttReconnectTime: 200 };
    const red = await startNodeRed([...withTap(flow, 'fl-ha-command'), source], { settings });
    const shows = (topic, text) => until(() => home.last[`${BASE}/${topic}`] === text);
    const configs = () =>
      Object.entries(home.last)
        .filter(([topic]) => topic.startsWith('homeassistant/'))
        .map(([topic, text]) => ({ topic, ...JSON.parse(text as string) }));
    const entity = (device, name) => configs().find((each) => each.device.name === device && each.name === name);
    await shows('plc/state', 'online');
    await until(() => entity('meters/цех', 'Voltage') && home.last[entity('meters/цех', 'Voltage').state_topic] > 200);

    assert.deepEqual(entity('meters/kitchen', 'Imported energy'), {
      topic: 'homeassistant/sensor/instruments-site1-meters-kitchen/importEnergy/config',
      name: 'Imported energy',
      unique_id: 'instruments-site1-meters-kitchen.importEnergy',
      state_topic: `${BASE}/meters-kitchen/value/importEnergy`,
      device_class: 'energy',
      state_class: 'total_increasing',
      unit_of_measurement: 'kWh',
      availability: [{ topic: `${BASE}/state` }, { topic: `${BASE}/meters-kitchen/state` }],
      availability_mode: 'all',
      device: {
        identifiers: ['instruments-site1-meters-kitchen'],
        name: 'meters/kitchen',
        manufacturer: 'Eastron',
        model: 'SDM120 and SDM230 single-phase meters',
      },
      origin: { name: 'Fieldline' },
    });
    const classes = ['Voltage', 'Reactive power', 'Power factor', 'Imported reactive energy']
      .map((name) => entity('meters/цех', name))
      .map((each) => [each.device_class, each.state_class, each.unit_of_measurement]);
    assert.deepEqual(classes, [
      ['voltage', 'measurement', 'V'],
      ['reactive_power', 'measurement', 'var'],
      ['power_factor', 'measurement', undefined],
      [undefined, 'total_increasing', 'kvarh'],
    ]);
    for (const { topic } of configs()) assert.match(topic, /^homeassistant\/\w+\/[\w-]+\/[\w-]+\/config$/);
    assert.equal(new Set(configs().map((each) => each.unique_id)).size, configs().length);
    const [output, level] = [entity('plc', 'Digital output DO0'), entity('plc', 'Analogue output AO0')];
    assert.deepEqual(
      configs().flatMap(({ topic, command_topic }) => (command_topic ? topic.split('/')[1] : [])),
      ['switch', 'number'],
    );
    assert.deepEqual([level.min, level.max], [0, 10]);
    await shows('removed/state', 'offline');
    await shows('plc/value/removed', 'None');

    await home.publish(output.command_topic, 'ON', { retain: true });
    await home.publish(output.command_topic, 'maybe');
    await home.publish(level.command_topic, '');
    await home.publish(`${BASE}/plc/set/resetSafeTimer`, 'ON');
    await home.publish(level.command_topic, '2.5');
    await shows('plc/value/analogOutput1', '2.5');
    assert.equal(home.last[output.state_topic], 'OFF');
    await home.publish(output.command_topic, 'ON');
    await shows('plc/value/digitalOutput1', 'ON');
    assert.deepEqual(
      tapOf(red.output, 'fl-ha-command')().map(({ payload }) => payload),
      [{ analogOutput1: 2.5 }, { digitalOutput1: true }],
    );

    const topic = 'meters/kitchen';
    await inject(red.url, 'source', { topic, payload: { voltage: null }, quality: { voltage: 'invalid' } });
    await shows('meters-kitchen/value/voltage', 'None');
    await inject(red.url, 'source', { topic, event: 'offline' });
    await shows('meters-kitchen/state', 'offline');
    assert.equal(home.last[entity('meters/цех', 'Voltage').availability[1].topic], 'online');

    // This broker saves nothing, so it comes back empty.
    const count = configs().length;
    await broker.stop();
    for (const each of Object.keys(home.last)) delete home.last[each];
    await broker.start();
    await shows('plc/value/analogOutput1', '2.5');
    await until(() => configs().length === count);

    await shows('state', 'online');
    red.child.kill('SIGKILL');
    await shows('state', 'offline');
  });
});

describe('the Home Assistant example’s classes', () => {
  it('add up a flow meter’s volumes, and not what a battery holds', () => {
    const { func } = readExample('Home Assistant.json', 0).find(({ id }) => id === 'fl-ha-announce');
    const classesOf = (name, unit) => {
      const payload = { topic: 'a', points: { [name]: { type: 'number', unit, polled: true } } };
      const scope = { env: { get: () => 'x' }, flow: { get: () => ({}) }, msg: { action: 'describe', payload } };
      const [, [{ payload: config }]] = runInNewContext(`(() => {${func}})()`, scope);
      return [config.device_class, config.state_class];
    };
    assert.deepEqual(classesOf('totalVolume', 'm³')[1], 'total');
    assert.deepEqual(classesOf('batteryCapacity', 'kWh'), ['energy_storage', 'measurement']);
    assert.deepEqual(classesOf('batteryConsumed', 'Ah'), [undefined, 'measurement']);
  });
});
