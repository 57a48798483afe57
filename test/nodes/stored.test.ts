// What users have stored must open in every later release, so these fixtures never change.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { profileFromFile } from '../../lib/loading/load';
import backup from '../fixtures/stored-v1/backup.json';
import flows from '../fixtures/stored-v1/flows.json';
import credentials from '../fixtures/stored-v1/flows_cred.json';
import { deploy, helper } from '../support/flow';
import { until } from '../support/scope';

const open = () => deploy(flows.slice(1), structuredClone(credentials));

describe('what was stored in format 1', () => {
  it('reads through its own profile, and restores its backup', async () => {
    const { meter } = await open();
    const { payload, quality, topic } = await meter.ask();
    assert.deepEqual(payload, {
      energy: 104.2,
      power: 52.1,
      serial: '№17',
      errors: ['pipe2'],
      mode: 'auto',
      pump: false,
      temperature1: 70.5,
      temperature2: null,
    });
    assert.deepEqual([topic, quality.temperature2], ['heat-meter/5', 'sensorFault']);
    assert.deepEqual((await meter.ask({ action: 'restore', payload: backup, confirm: true })).payload.written, [
      'mode',
    ]);
    assert.equal(profileFromFile(join(__dirname, '..', 'fixtures', 'stored-v1', 'profile.yaml')).line.baudRate, 19200);
  });

  it('runs every other node, with its credentials', async () => {
    const { mapped, relay, panel, station, dingo, barrier, monitor } = await open();
    assert.equal((await mapped.ask()).point, 'supplyVoltage');
    assert.deepEqual((await relay.ask()).units, { frequency: 'Hz' });
    assert.equal((await panel.ask()).quality.value1, 'good');
    assert.equal((await station.ask()).quality[12], 'good');
    assert.ok((await monitor.ask()).payload.bytesSent > 0);
    for (const tester of [dingo, barrier]) await until(() => tester.events.some(({ event }) => event === 'online'));
    await Promise.all([dingo, barrier].map((tester) => tester.ask({ action: 'startTest', card: 7 })));
    for (const tester of [dingo, barrier]) {
      const { payload, card } = await until(() => tester.data[0]);
      assert.deepEqual([payload.passed, card], [true, 7]);
    }
    assert.equal(relay.node.credentials.password, '00112345');
    assert.equal(helper.getNode('barrier-line').credentials.username, 'gate');
  });
});
