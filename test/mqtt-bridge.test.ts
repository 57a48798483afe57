import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { bridgedBrokers, COLLECTOR, mqttClient } from './support/brokers';
import { readExample, readReleasedExample } from './support/examples';
import { startNodeRed } from './support/node-red';
import { describeWith, stop } from './support/programs';
import { pause, until } from './support/scope';
import { edited, inject, tapOf, withTap } from './support/tap';

const settings = { mqttReconnectTime: 200 };
const credentials = { user: COLLECTOR.username, password: COLLECTOR.password };
const WRITE = 'fieldline/site1/plc/write';

function siteFlow(port) {
  return withTap(edited(readExample('MQTT site.json', port), { 'fl-site-plc': { interval: 100 } }), 'fl-site-plc');
}

function collectorFlow(port, env = {}) {
  const changes = { 'fl-collector': { env }, 'fl-collector-broker': { credentials } };
  const flow = edited(readExample('MQTT collector.json', port), changes);
  return [0, 1, 2].reduce((tapping, output) => withTap(tapping, 'fl-collector-collect', output), flow);
}

describeWith(['mosquitto', 'openssl'], 'the MQTT examples on bridged brokers', function () {
  this.timeout(180_000);

  it('deliver every record through a cut uplink and a restart of each broker and the collector', async () => {
    const { centre, site, uplink } = await bridgedBrokers();
    const collectors = [await startNodeRed(collectorFlow(centre.port), { settings })];
    await until(() => collectors[0].output().includes('Connected to broker'));
    const plant = await startNodeRed(siteFlow(site.port), { settings });
    const read = tapOf(plant.output, 'fl-site-plc');
    const records = tapOf(() => collectors.map(({ output }) => output()).join(''), 'fl-collector-collect', 2);
    const readMore = async () => {
      const count = read().length;
      await until(() => read().length >= count + 4);
    };
    const allArrive = async () => {
      await readMore();
      const expected = read();
      const missing = () => {
        const arrived = new Map(records().map((each) => [`${each.topic} ${each.timestamp}`, each.payload]));
        const isSame = ({ timestamp, payload }) =>
          JSON.stringify(arrived.get(`site1/plc ${timestamp}`)) === JSON.stringify(payload);
        return expected.filter((each) => !isSame(each)).map(({ timestamp }) => timestamp);
      };
      await until(() => pause(50).then(() => missing().length === 0), 2500).catch(() =>
        assert.deepEqual(missing(), []),
      );
    };
    await allArrive();

    uplink.cut();
    // More than the 1000 that Mosquitto queues by default.
    const local = await mqttClient(site.port, 'nothing');
    const backlog = Array.from({ length: 1200 }, (_, index) => ({ timestamp: index + 1, values: { energy: index } }));
    await Promise.all(backlog.map((record) => local.publish('fieldline/site1/meter/data', record)));
    await site.stop();
    await readMore();
    await site.start();
    await stop(collectors[0].child);
    uplink.mend();
    // The centre dies with no chance to save, once its own timer has saved the backlog for the collector.
    await until(() => readFileSync(centre.saved).includes('{"energy":1199}'));
    uplink.cut();
    await pause(100);
    await mqttClient(centre.port, 'nothing', COLLECTOR).then((client) =>
      client.publish(WRITE, 'mark', { retain: true }),
    );
    await until(() => readFileSync(centre.saved).includes('mark'));
    await centre.stop('SIGKILL');
    await centre.start();
    collectors.push(await startNodeRed(collectorFlow(centre.port), { settings }));
    uplink.mend();
    await allArrive();

    await centre.stop();
    await readMore();
    await centre.start();
    await allArrive();
    const meter = records().filter(({ topic }) => topic === 'site1/meter');
    assert.deepEqual(
      [...new Set(meter.map(({ timestamp, payload }) => `${timestamp} ${payload.energy}`))],
      backlog.map(({ timestamp, values }) => `${timestamp} ${values.energy}`),
    );
  });

  it('show nothing old as live, also in the released collector, and carry out no write late', async () => {
    const { centre, site, uplink } = await bridgedBrokers();
    const released = JSON.parse(
      JSON.stringify(readReleasedExample('MQTT collector.json', centre.port)).replaceAll('fl-collector', 'old'),
    );
    const flow = [
      ...siteFlow(site.port),
      ...collectorFlow(centre.port, { STALE_AFTER: '1500', WRITE_WITHIN: '1000' }),
      ...withTap(edited(released, { 'old-broker': { credentials } }), 'old-collect'),
    ];
    const { url, output } = await startNodeRed(flow, { settings });
    const pictures = { 'fl-collector': tapOf(output, 'fl-collector-collect'), old: tapOf(output, 'old-collect') };
    const replies = tapOf(output, 'fl-collector-collect', 1);
    const shown = (id) => pictures[id]().flatMap(({ payload }) => payload['site1/plc'] ?? []);
    const bothShow = (online) =>
      until(() => ['fl-collector', 'old'].every((id) => shown(id).at(-1)?.online === online));
    const replyTo = (id) => until(() => replies().find(({ payload }) => payload.id === id)?.payload);
    const write = (id, values) => inject(url, 'fl-collector-write', { topic: WRITE, payload: { id, values } });
    const other = await mqttClient(centre.port, 'nothing', COLLECTOR);
    await bothShow(true);

    // Neither broker notices a short stall, so only the record's age and the write's deadline can tell.
    uplink.stall();
    await write('stalled', { digitalOutput1: true });
    await until(() => shown('fl-collector').at(-1).online === false);
    await pause(1000);
    uplink.mend();
    assert.equal((await replyTo('stalled')).code, 'TIMEOUT');
    await bothShow(true);

    uplink.cut();
    await bothShow(false);
    await other.publish(WRITE, { id: 'queued', values: { digitalOutput1: true } }, { qos: 2 });
    await other.publish(WRITE, { id: 'retained', values: { digitalOutput1: true } }, { retain: true });
    await pause(500);
    const [mendedAt, seen] = [Date.now(), { 'fl-collector': shown('fl-collector').length, old: shown('old').length }];
    uplink.mend();
    await bothShow(true);
    for (const [id, count] of Object.entries(seen)) {
      const live = shown(id).filter(({ online }, index) => index >= count && online);
      assert.ok(live[0].timestamp > mendedAt - 400, `${id} showed the backlog as live`);
    }

    await other.publish(WRITE, { id: 'plain', values: { analogOutput1: 4 } });
    assert.deepEqual(await replyTo('plain'), { id: 'plain', written: { analogOutput1: 4 } });
    await until(() => shown('fl-collector').at(-1).values?.analogOutput1 === 4);
    assert.ok(tapOf(output, 'fl-site-plc')().every(({ payload }) => payload.digitalOutput1 === false));
  });
});
