import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readExample } from './support/examples';
import { startNodeRed } from './support/node-red';
import { describeWith, start, tempDir } from './support/programs';
import { until } from './support/scope';
import { freePort } from './support/wire';

describeWith(['mosquitto'], 'the MQTT examples', function () {
  this.timeout(90_000);

  it('collect from two instances, write to one, and show one that dies as offline', async () => {
    const port = await freePort();
    const config = join(tempDir(), 'mosquitto.conf');
    writeFileSync(config, `listener ${port} 127.0.0.1\nallow_anonymous true\n`);
    const broker = start('mosquitto', ['-c', config], { env: { PATH: `${process.env.PATH}:/usr/sbin` } });
    await until(() => broker.output().includes('running'));

    const site = (name) =>
      JSON.parse(JSON.stringify(readExample('MQTT site.json', port)).replace('"site1"', `"${name}"`));
    const remote = await startNodeRed(site('site1'));
    // The collector starts later, so it can only learn the first site's state from the retained messages.
    const { url } = await startNodeRed([...site('site2'), ...readExample('MQTT collector.json', port)]);
    const devices = async () => {
      const { msg } = await (await fetch(`${url}/context/flow/fl-collector/devices`)).json();
      return msg?.startsWith('{') ? JSON.parse(msg) : {};
    };
    const outputs = async () => Object.values(await devices()).map(({ values }) => values?.digitalOutput1);
    await until(async () => (await outputs()).join() === 'false,false');

    await fetch(`${url}/inject/fl-collector-write`, { method: 'POST' });
    await until(async () => (await devices())['site1/plc'].values.digitalOutput1);
    assert.equal((await devices())['site2/plc'].values.digitalOutput1, false);

    remote.child.kill('SIGKILL');
    await once(remote.child, 'exit');
    await until(async () => !(await devices())['site1/plc'].online);
    assert.deepEqual((await devices())['site1/plc'], { online: false });
    assert.equal((await devices())['site2/plc'].online, true);
  });
});
