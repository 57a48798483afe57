import assert from 'node:assert/strict';
import { once } from 'node:events';
import { plainBroker } from './support/brokers';
import { readExample, readReleasedExample } from './support/examples';
import { startNodeRed } from './support/node-red';
import { describeWith } from './support/programs';
import { until } from './support/scope';
import { inject } from './support/tap';

describeWith(['mosquitto'], 'the MQTT examples', function () {
  this.timeout(90_000);

  it('collect from a new and a released site, write to each, and show one that dies as offline', async () => {
    const { port } = await plainBroker();
    const site = (name, read = readExample) =>
      JSON.parse(JSON.stringify(read('MQTT site.json', port)).replace('"site1"', `"${name}"`));
    const remote = await startNodeRed(site('site1'));
    // The collector starts later, so it can only learn the first site's state from the retained messages.
    const { url } = await startNodeRed([
      ...site('site2', readReleasedExample),
      ...readExample('MQTT collector.json', port),
    ]);
    const devices = async () => {
      const { msg } = await (await fetch(`${url}/context/flow/fl-collector/devices`)).json();
      return msg?.startsWith('{') ? JSON.parse(msg) : {};
    };
    const outputs = async () => Object.values(await devices()).map(({ values }) => values?.digitalOutput1);
    await until(async () => (await outputs()).join() === 'false,false');

    await fetch(`${url}/inject/fl-collector-write`, { method: 'POST' });
    await until(async () => (await devices())['site1/plc'].values.digitalOutput1);
    assert.equal((await devices())['site2/plc'].values.digitalOutput1, false);
    const payload = { id: 2, values: { digitalOutput1: true } };
    await inject(url, 'fl-collector-write', { topic: 'fieldline/site2/plc/write', payload });
    await until(async () => (await devices())['site2/plc'].values.digitalOutput1);

    remote.child.kill('SIGKILL');
    await once(remote.child, 'exit');
    await until(async () => !(await devices())['site1/plc'].online);
    assert.deepEqual((await devices())['site1/plc'], { online: false });
    assert.equal((await devices())['site2/plc'].online, true);
  });
});
