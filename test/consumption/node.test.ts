import assert from 'node:assert/strict';
import consumptionNode from '../../nodes/field-consumption/field-consumption';
import { deploy, helper } from '../support/flow';
import { startNodeRed } from '../support/node-red';
import { stop } from '../support/programs';
import { cleanUp, until } from '../support/scope';

const NOON = Date.parse('2025-06-02T12:00Z');
const at = (minutes) => NOON + minutes * 60_000;
const NODE = { id: 'c', type: 'field-consumption', timeZone: 'UTC' };

async function periodsOf(config, messages) {
  const { c, unload } = await deploy([{ ...NODE, ...config }]);
  for (const msg of messages) c.node.receive(msg);
  await until(() => c.endings.length === messages.length);
  await new Promise(setImmediate);
  await unload();
  const errors = c.endings.flatMap(({ error }) => error ?? []);
  return { periods: c.data.map(({ _msgid, ...period }) => period), errors };
}

describe('field-consumption', () => {
  const data = (topic, minutes, energy, quality = 'good') => ({
    topic,
    timestamp: at(minutes),
    payload: { energy, voltage: 230 },
    quality: { energy: quality, voltage: 'good' },
    units: { energy: 'kWh', voltage: 'V' },
  });
  const period = (topic, energy) => ({
    topic,
    timestamp: at(15),
    from: at(0),
    to: at(15),
    payload: { energy },
    quality: { energy: 'good' },
    units: { energy: 'kWh' },
  });

  it('counts each topic on its own, from trusted readings of what can be a counter', async () => {
    const { periods, errors } = await periodsOf({}, [
      data('a', 0, 10),
      data('b', 0, 500),
      data('a', 5, null, 'invalid'),
      data('a', 6, 9000, 'notTopical'),
      { topic: 'a', event: 'offline', payload: { code: 'TIMEOUT' } },
      data('b', 15, 500.1),
      data('a', 15, 11.25),
    ]);
    assert.deepEqual([periods, errors], [[period('b', 0.1), period('a', 1.25)], []]);
  });

  it('does not bill the step from a simulated meter to the real one', async () => {
    const simulated = { ...data('a', -5, 10), simulated: true };
    const { periods } = await periodsOf({}, [simulated, data('a', 0, 45_000), data('a', 15, 45_001)]);
    assert.deepEqual(periods, [period('a', 1)]);
  });

  it('gives the same for a message for each point', async () => {
    const point = (point, minutes, payload, unit) => ({
      ...{ topic: `a/${point}`, timestamp: at(minutes) },
      ...{ point, payload, quality: 'good', unit },
    });
    const { periods } = await periodsOf({ points: 'energy' }, [
      point('energy', 0, 10, 'kWh'),
      point('starts', 0, 1),
      point('energy', 15, 11.25, 'kWh'),
      point('starts', 15, 2),
    ]);
    assert.deepEqual(periods, [period('a', 1.25)]);
  });

  it('takes the twenty meters of one device node', async () => {
    const { meters, c } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'simulated' },
      { id: 'p', type: 'device-profile', model: 'eastron-sdm120' },
      {
        id: 'meters',
        type: 'modbus-device',
        connection: 'line',
        profile: 'p',
        unitId: '1-20',
        interval: 200,
        align: true,
        points: 'importEnergy',
      },
      { ...NODE, period: 200 },
    ]);
    meters.node.updateWires([['c'], [], []]);
    await until(() => new Set(c.data.map(({ topic }) => topic)).size === 20);
    const { topic, payload, units, simulated } = c.data.find(({ unitId }) => unitId === 7);
    assert.deepEqual(
      [topic, typeof payload.importEnergy, units, simulated],
      ['eastron-sdm120/7', 'number', { importEnergy: 'kWh' }, true],
    );
  });

  it('forgets a topic on reset, and names what is wrong with an input or a property', async () => {
    const messages = [data('a', 0, 1), { action: 'reset', topic: 'a' }, data('a', 15, 2), data('a', 20, 'many')];
    const { periods, errors } = await periodsOf({ points: ['energy'] }, messages);
    assert.deepEqual(periods, []);
    assert.match(errors[0].message, /energy must be a counter’s number, not "many"/);
    const faulty = await periodsOf({ period: 'week' }, [data('a', 0, 1)]);
    assert.match(faulty.errors[0].message, /period, unless it is day or month, must be/);
  });

  /** Gives the periods that reach the next node, when a reading that ends one comes just as a deploy stops the nodes. */
  async function periodsThrough(deployType) {
    const periods = [];
    const collector = (RED) =>
      RED.nodes.registerType('collector', function (config) {
        RED.nodes.createNode(this, config);
        this.on('input', ({ _msgid, ...period }) => periods.push(period));
        this.on('close', (_removed, done) => setTimeout(done, 20));
      });
    const place = { z: 'tab', x: 0, y: 0 };
    const flow = (name) => [
      { id: 'tab', type: 'tab' },
      { ...NODE, ...place, wires: [['next']] },
      { id: 'next', type: 'collector', name, ...place },
    ];
    cleanUp(() => helper.unload());
    await helper.load([consumptionNode, collector], flow('old'));
    const node = helper.getNode('c');
    node.receive(data('a', 0, 10));
    await new Promise(setImmediate);
    helper._events.once('flows:stopping', () => queueMicrotask(() => node.receive(data('a', 15, 11.5))));
    await helper.setFlows(flow('new'), deployType);
    helper.getNode('c').receive(data('a', 16, 11.6));
    helper.getNode('c').receive(data('a', 30, 13));
    await until(() => periods.at(-1)?.to === at(30));
    return periods.map(({ from, payload, quality }) => [from, payload.energy, quality.energy]);
  }

  for (const deployType of ['full', 'nodes']) {
    it(`loses no period in a deploy of type ${deployType}, with no context store set up`, async () => {
      assert.deepEqual(await periodsThrough(deployType), [
        [at(0), 1.5, 'good'],
        [at(15), 1.5, 'good'],
      ]);
    });
  }

  it('goes on after a redeploy, and after a restart with its store in a file', async function () {
    this.timeout(120_000);
    const place = { z: 'tab', x: 0, y: 0 };
    const log = 'node.log(`gained ${msg.payload.energy} ${msg.quality.energy}`)';
    const flow = [
      { id: 'tab', type: 'tab' },
      { id: 'in', type: 'inject', ...place, props: [], wires: [['c']] },
      { id: 'done', type: 'complete', ...place, scope: ['c'], wires: [['taken']] },
      { id: 'taken', type: 'function', ...place, func: 'node.log(`took ${msg.payload.energy}`)', wires: [] },
      { ...NODE, ...place, store: 'file', wires: [['log']] },
      { id: 'log', type: 'function', ...place, func: log, wires: [] },
    ];
    const file = { module: 'localfilesystem', config: { cache: false } };
    const settings = { contextStorage: { default: { module: 'memory' }, file } };
    let red = await startNodeRed(flow, { settings });
    const post = (path, body) =>
      fetch(`${red.url}/${path}`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
      });
    const send = async (minutes, energy) => {
      const props = Object.entries(data('a', minutes, energy)).map(([p, v]) => ({
        p,
        v: JSON.stringify(v),
        vt: 'json',
      }));
      await post('inject/in', { __user_inject_props__: props });
      await until(() => red.output().includes(`took ${energy}`));
    };
    await send(0, 10);
    await post('flows', flow);
    await until(() => red.output().split('Started flows').length === 3);
    await send(10, 11);
    await stop(red.child);
    red = await startNodeRed(flow, { settings, userDir: red.userDir, linked: false });
    await send(20, 12);
    assert.equal((await until(() => /gained .*/.exec(red.output())))[0], 'gained 1.5 good');
  });
});
